"""When a stable design is too near instability to be used, and the way out."""

from collections.abc import Sequence

import numpy as np

from tuning.analysis import Robustness
from tuning.designs.defaults.policy import has_robust_default
from tuning.designs.results import LoopResult, is_fragile, ms_digits, worst_ms
from tuning.designs.tuner import TunedLoop
from tuning.plant import Plant


def fragility(
    whole: Robustness, loops: Sequence[LoopResult], model: Plant, real: Plant
) -> str | None:
    """The warning for a design whose worst Ms is over 2."""
    worst = worst_ms(whole, loops)
    if worst is None or not is_fragile(worst):
        return None
    at_fault = [
        each for each in loops if each.robustness.ms and is_fragile(each.robustness.ms.value)
    ]
    # Where no loop is fragile alone, the outermost is too fast for those inside it.
    culprit = at_fault[0] if at_fault else loops[-1]
    is_published = any(each.loop.rule.recommends == "published" for each in loops)
    if is_published and not has_robust_default(model):
        remedy = "This method is not tuned for a low Ms. Use Equal robustness, or another design."
    elif not has_robust_default(model):
        remedy = "An unstable plant limits it: reset for near the lowest, or compare structures."
    else:
        remedy = _gentler(culprit.loop, culprit.robustness if at_fault else whole, len(loops))
        other = "use another rule" if is_published else "reset the design"
        other = "compare it with a rule's" if culprit.loop.tuned.typed else other
        remedy += f", or {other if real == model else 'correct the model'}."
    return f"Fragile: the worst Ms is {worst:.{ms_digits(worst) - 1}f}, over 2. {remedy}"


def _gentler(loop: TunedLoop, robustness: Robustness, count: int) -> str:
    rule = loop.rule
    whose = f"the {loop.kind.role} loop's" if count > 1 else "the"
    if rule.speed and "solved" in loop.tuned.settings:
        return f"Lower {whose} target"
    if rule.speed:
        knob = rule.key(rule.speed)
        return f"{'Lower' if rule.is_rate else 'Raise'} {loop.kind.symbol(knob)}"
    assert robustness.ms
    # At the peak, less gain either draws the loop back from −1 or lets it sink towards it.
    at_peak = (
        robustness.loop(np.array([robustness.ms.omega]))[0]
        if 0 < robustness.ms.omega < np.inf
        else 0
    )
    if (at_peak * np.conj(1 + at_peak)).real <= 0:
        return f"Lower {whose} gains"
    return f"Lower {whose} integral gain" if loop.tuned.controller.ki else f"Raise {whose} gains"
