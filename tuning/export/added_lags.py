"""Return a lag to a derivative that has none. It is the one way in which a sheet leaves the design.

A bare derivative multiplies noise by Td over the scan, which drives a real block to its limits.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tuning.analysis import Robustness
from tuning.basics import DesignError, product
from tuning.designs import TunedLoop, guarded
from tuning.export.sheet import is_typed_in
from tuning.pid_forms import Controller, PidForm
from tuning.plant import Plant
from tuning.rules import rounded
from tuning.structures import Structure

# The lag is a share of the controller's shortest lead: the customary tenth first, then ever less.
LAG_SHARES = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
# A longer lag passes less noise but costs robustness: the worst Ms may rise by this factor.
MS_ALLOWANCE = 1.1


@dataclass(frozen=True)
class LaggedLoops:
    """A design's loops, with a lag on each bare derivative.

    `lags` has the time added to each loop, or 0. If any was, `ms` is the worst Ms with them.
    """

    loops: list[TunedLoop]
    lags: list[float]
    ms: float | None = None


def with_lags(
    structure: Structure,
    model: Plant,
    actual: Plant,
    loops: list[TunedLoop],
    pid_form: PidForm | None = None,
) -> LaggedLoops:
    """Give bare derivatives the longest lags that cost little robustness.

    If no lag is that cheap, the loops are left alone. So is one that was typed in `pid_form`.
    """

    def worst_ms(trial: list[TunedLoop]) -> float:
        diagram = structure.diagram(model, actual, [loop.tuned for loop in trial])
        whole = Robustness(diagram.loop_gain(structure.cut, whole=True))
        parts = (Robustness(diagram.loop_gain(loop.place.cut), whole) for loop in trial)
        return max(x.ms.value for x in (whole, *parts) if x.ms) if whole.stable else math.inf

    leads = [
        _shortest_lead(loop.tuned.controller, model)
        if _lags_missing(loop.tuned.controller) and not (pid_form and is_typed_in(loop, pid_form))
        else 0
        for loop in loops
    ]
    if any(leads):
        with suppress(DesignError), guarded():
            allowed = MS_ALLOWANCE * worst_ms(loops)
            for share in LAG_SHARES:
                lags = [rounded(share * lead, 2) for lead in leads]
                trial = [*map(_lagged, loops, lags)]
                if (ms := worst_ms(trial)) <= allowed:
                    return LaggedLoops(trial, lags, ms)
    return LaggedLoops(loops, [0.0 for _ in loops])


def _lags_missing(controller: Controller) -> int:
    return max(len(controller.num) + bool(controller.kd) - len(controller.den), 0)


def _shortest_lead(controller: Controller, model: Plant) -> float:
    fastest = float(np.abs(np.roots(controller.polynomials[0])).max(initial=0))
    return 1 / fastest if fastest else min(model.time_scales)


def _lagged(loop: TunedLoop, lag: float) -> TunedLoop:
    if not lag:
        return loop
    bare = loop.tuned.controller
    den = product([bare.den, *((lag, 1) for _ in range(_lags_missing(bare)))])
    own = bare.own and replace(bare.own, derivative_lag=lag)
    controller = replace(bare, den=(*den.tolist(),), own=own)
    return replace(loop, tuned=replace(loop.tuned, controller=controller, typed=None))
