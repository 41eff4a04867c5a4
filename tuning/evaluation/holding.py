"""Slow a design until it holds over a study's uncertainty, and say what would narrow that."""

import math

from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop, can_be_detuned, fails_within, slowed
from tuning.plant import ErrorBox, Plant, with_errors
from tuning.rules import FRAGILE_MS, Search, Settings
from tuning.study import Study

# On λ or τc: round ones, since the knob is to be read. With no dead time it starts far too fast.
FACTORS = (1.2, *(digit * 10**power for power in range(4) for digit in (1.5, 2, 3, 5, 8, 12)))
# A tuning's own Ms may rise by this factor at the edge of the uncertainty, as it does with a
# quarter more dead time.
ALLOWED_RISE = 1.25


def slowed_to_hold(study: Json, index: int) -> list[Settings] | None:
    """Slow a design's loops until it is stable all over the uncertainty, and robust at its edge.

    Gives None if they need no slowing, or if it is of no use.
    """
    checked = Study(**study | {"designs": [study["designs"][index]], "view": {}})
    if not checked.uncertainty or not (box := checked.uncertainty.box(checked.model)):
        return None
    spec, model = checked.designs[0], checked.model
    try:
        nominal = ClosedLoop(spec, model, model)
    except DesignError:
        return None
    loops, limit = (
        [each.loop for each in nominal.loops],
        max(FRAGILE_MS, ALLOWED_RISE * nominal.worst_ms),
    )
    # No tuning holds if the gain may have either sign, which has a warning of its own.
    is_signed = all(low > -1 for each, (low, _) in box.items() if each.quantity == "gain")

    def ms_at_the_edge(factor: float) -> float:
        trial = spec.model_copy(update={"loops": slowed(loops, factor, 3)}) if factor > 1 else spec
        assert checked.uncertainty
        try:
            peak = max(ClosedLoop(trial, model, each).worst_ms for each in _corners(model, box))
            closed = ClosedLoop(trial, model, model)
        except DesignError:
            return math.inf
        is_unsafe = peak <= limit and is_signed and fails_within(closed, model, checked.uncertainty)
        return math.inf if is_unsafe else peak

    if not can_be_detuned(loops) or ms_at_the_edge(1) <= limit:
        return None
    factor = Search(ms_at_the_edge, FACTORS[0], FACTORS[-1]).first_within(limit, FACTORS)
    return slowed(loops, factor, 3) if factor else None


def better_test(lag: float, delay: float, delay_width: float) -> str:
    """Name the test that would most narrow the intervals of such a process."""
    if 4 * delay_width > max(lag, delay):
        return "A step in manual, logged ten times as often, would narrow that."
    return "A larger step or a longer test would narrow that."


def _corners(model: Plant, box: ErrorBox) -> list[Plant]:
    """Return the plants with the most gain and dead time, and the shortest or the longest lags."""
    return [
        with_errors(
            model, {each: ends[side if each.quantity == "lag" else 1] for each, ends in box.items()}
        )
        for side in (0, 1)
    ]
