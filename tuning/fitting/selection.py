"""The selection stage: the candidate with the lowest BIC, of forms, of valves and of wirings."""

import math
from dataclasses import dataclass

import numpy as np

from tuning.fitting.estimation import Estimation
from tuning.fitting.estimator import PARAMETERS, Candidates, PemFit, StickyValve
from tuning.fitting.segments import Segments, grain
from tuning.fitting.series import VERY_STRONG

# A square or triangular load can pass for a sticky valve, but the input then leaks past it. This
# is the most leak, as a share of the evidence, and is set by benchmarks/valves.py.
LEAKY = 0.2
# Every real valve ignores the smallest moves, so a narrow band needs this much evidence.
NARROW = 40


@dataclass(frozen=True)
class Selection:
    """`first` has the candidates of the first output, behind the sticky `valve` if that won.

    It `is_sure` if it won clearly, in two stalls or more. `second` has the second output's
    candidates in each wiring.
    """

    first: Candidates | None
    second: dict[str, Candidates]
    wiring: str
    valve: StickyValve | None = None
    is_sure: bool = False


def select(estimation: Estimation, segments: Segments) -> Selection:
    """Choose the wiring and the valve. A parallel plant is rare, so it needs strong evidence."""
    free, valve, sticky = estimation.free, estimation.valve, estimation.sticky
    scores = {
        wiring: each.best.score + VERY_STRONG * (wiring == "parallel")
        for wiring, each in estimation.second.items()
    }
    wiring = min(scores, key=scores.__getitem__, default="series")
    if free and valve and sticky:
        evidence = free.best.bic - sticky.best.bic - PARAMETERS * math.log(len(free.best.sample.t))
        is_tight = valve.leak - VERY_STRONG < LEAKY * evidence
        needed = VERY_STRONG if valve.is_wide else NARROW
        is_sure = is_tight and valve.stalls > 1 and evidence > needed
        # A wide band would spoil the model, so after a test it is named unless it is ruled out.
        is_possible = valve.is_wide and segments.is_excited and evidence > -VERY_STRONG
        if (is_sure or is_possible) and _is_plausible(valve, sticky.best, segments):
            return Selection(sticky, estimation.second, wiring, valve, is_sure)
    return Selection(free, estimation.second, wiring)


def _is_plausible(valve: StickyValve, fit: PemFit, segments: Segments) -> bool:
    """Whether the controller could hold that plant, and it is not a coarse sensor that sticks.

    A long dead time lets a valve keep time with a cycle that it does not cause.
    """
    sample = fit.sample
    is_prompt = fit.paths[0].times[-1] <= sample.response_time + sample.step
    is_seen = np.ptp(sample.y) * min(valve.share, 1 / 2) > 2 * grain(sample.y)
    return bool(fit.gains[0] * segments.action >= 0 and is_prompt and is_seen)
