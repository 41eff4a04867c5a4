"""What the Bode and Nyquist plots share: one level of loop, and its frequencies."""

import math
from dataclasses import replace

import numpy as np

from components.figures.base import DECADES, Axis, axis
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from tuning.analysis import (
    FrequencyResponse,
    Margin,
    Robustness,
    band_of_interest,
    frequency_response,
    plot_grid,
)
from tuning.basics import cached


def levels(scene: Scene) -> list[str]:
    present = {
        loop.loop.kind.level for design in scene.evaluated.plotted for loop in design.result.loops
    }
    return ["whole", *(level for level in ("outer", "middle", "inner") if level in present)]


def level_shown(scene: Scene) -> str:
    return scene.view.level if scene.view.level in levels(scene) else levels(scene)[0]


def loops_shown(scene: Scene, designs: list[Shown]) -> list[tuple[Shown, Robustness]]:
    level = level_shown(scene)
    if level == "whole":
        return [(design, design.result.robustness) for design in designs]
    return [
        (design, loop.robustness)
        for design in designs
        for loop in design.result.loops
        if loop.loop.kind.level == level
    ]


def band_shown(scene: Scene) -> Range:
    """Return the ends of the frequency axis, as log₁₀ ω."""
    low, high = scene.held("omega") or scene.steady("omega", _wanted_range(scene), margin=0.04)
    low = min(max(low, -30), 29)
    return low, min(max(high, low + 0.1), 30)


def _wanted_range(scene: Scene) -> Range:
    loops = loops_shown(scene, scene.evaluated.plotted)
    stable = [robustness for design, robustness in loops if design.result.stable]
    bands = [band_of_interest(each) for each in stable or [robustness for _, robustness in loops]]
    decades = np.log10(bands or [(0.01, 10)])
    return float(decades.min()), float(decades.max())


def frequency_grid(robustness: Robustness, band: Range) -> np.ndarray:
    """Return frequencies that run past the axis, for the Nyquist curve and for a drag."""
    return plot_grid(robustness.plotted, 10 ** (band[0] - 1), 10 ** (band[1] + 0.3))


@cached
def response_of(robustness: Robustness, function: str, band: Range) -> FrequencyResponse:
    response = frequency_response(
        robustness.plotted.loop, function, frequency_grid(robustness, band)
    )
    # S is read from its high-frequency end, where it is 1.
    turns = round(response.phase[-1] / 360) if function == "S" else 0
    return replace(response, phase=response.phase - 360 * turns)


def finite_margins(design: Shown, *margins: Margin | None) -> list[Margin]:
    return [m for m in margins if m and m.omega < math.inf and design.result.stable]


def slice_around(wanted: np.ndarray) -> slice:
    """Return the slice from just before the first true element to just after the last."""
    return slice(max(int(wanted.argmax()) - 1, 0), len(wanted) - int(wanted[::-1].argmax()) + 1)


def frequency_axis(scene: Scene, band: Range) -> Axis:
    return axis(scene.look, f"ω (rad/{scene.study.time_unit})", band, **DECADES)
