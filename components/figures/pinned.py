"""Pinned curves, drawn pale under the present ones."""

from collections.abc import Callable

from components.figures.base import Figure, Trace
from components.figures.frequency import level_shown
from components.state.page import Page
from components.state.scene import Scene

OPACITY = 0.35


def with_pinned(scene: Scene, draw: Callable[[Scene], dict[str, Figure]]) -> dict[str, Figure]:
    """Draw the figures over their pinned curves, which a frame of a drag leaves out."""
    figures = draw(scene)
    if scene.moved is not None or not scene.pinned:
        return figures
    page = Page(study=scene.pinned.data, axes=dict(scene.page.axes))
    then = Scene(page, scene.pinned, scene.look, moved=scene.pinned.plotted)
    pinned = draw(then)
    if level_shown(then) != level_shown(scene):
        pinned = {name: each for name, each in pinned.items() if name not in ("bode", "nyquist")}
    return figures | {
        name: Figure(_ghosts(old, figures[name]) + figures[name].traces, figures[name].layout)
        for name, old in pinned.items()
    }


def _ghosts(old: Figure, new: Figure) -> list[Trace]:
    """Return pale copies of the old curves, matched to axes by title, since rows may change."""
    axes = {title: name for name, title in _titles(new).items()}
    titles = _titles(old)
    return [
        trace
        | {
            "uid": f"{trace['uid']}ghost",
            "name": f"{trace['name']}, pinned",
            "yaxis": axes[title],
            "opacity": OPACITY,
        }
        for trace in old.traces
        if trace.get("hovertemplate") and (title := titles[trace.get("yaxis", "y")]) in axes
    ]


def _titles(figure: Figure) -> dict[str, str]:
    return {
        key.replace("axis", ""): axis["title"]["text"]
        for key, axis in figure.layout.items()
        if key.startswith("yaxis")
    }
