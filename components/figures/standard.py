"""The four plots of a comparison, by name."""

from collections.abc import Iterable

from components.figures.base import Figure
from components.figures.bode import bode_figure
from components.figures.frequency import level_shown
from components.figures.nyquist import nyquist_figure
from components.figures.steps import step_figure
from components.state.scene import Scene
from components.words.signals import step_name
from components.words.wording import LEVELS

PLOTS = {"setpoint": "Set-point step", "load": "Load step", "bode": "Bode", "nyquist": "Nyquist"}


def plots(scene: Scene, names: Iterable[str]) -> dict[str, Figure]:
    draw = {
        "setpoint": lambda: step_figure(scene, "setpoint"),
        "load": lambda: step_figure(scene, scene.evaluated.load),
        "bode": lambda: bode_figure(scene),
        "nyquist": lambda: nyquist_figure(scene),
    }
    return {name: draw[name]() for name in names}


def plot_title(scene: Scene, name: str) -> str:
    """Return a title for a plot that has no menu beside it to say what it shows."""
    if name in ("setpoint", "load"):
        return step_name(scene.evaluated, scene.evaluated.load if name == "load" else name)
    return f"{PLOTS[name]}, {LEVELS[level_shown(scene)]}"
