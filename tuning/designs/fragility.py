"""When a stable design is too near instability to be used, and the way out."""

from collections.abc import Sequence

import numpy as np

from tuning.analysis import Robustness
from tuning.designs.defaults.promise import is_promised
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
    at_fault = [each for each in loops if each.figures.ms and is_fragile(each.figures.ms.value)]
    # Where no loop is fragile alone, the outermost is too fast for those inside it.
    culprit = at_fault[0] if at_fault else loops[-1]
    is_published = any(each.loop.rule.recommends == "published" for each in loops)
    if is_published and not is_promised(model):
        way_out = "This method is not tuned for a low Ms. Use Equal robustness, or another design."
    elif not is_promised(model):
        way_out = "An unstable plant limits it: reset for near the lowest, or compare structures."
    else:
        way_out = _gentler(culprit.loop, culprit.figures if at_fault else whole, len(loops))
        other = "use another rule" if is_published else "reset the design"
        other = "compare it with a rule's" if culprit.loop.tuned.typed else other
        way_out += f", or {other if real == model else 'correct the model'}."
    return f"Fragile: the worst Ms is {worst:.{ms_digits(worst) - 1}f}, over 2. {way_out}"


def _gentler(loop: TunedLoop, figures: Robustness, count: int) -> str:
    rule = loop.rule
    whose = f"the {loop.kind.role} loop's" if count > 1 else "the"
    if rule.speed and "solved" in loop.tuned.settings:
        return f"Lower {whose} target"
    if rule.speed:
        knob = rule.key(rule.speed)
        return f"{'Lower' if rule.is_rate else 'Raise'} {loop.kind.symbol(knob)}"
    assert figures.ms
    # At the peak, less gain either draws the loop back from −1 or lets it sink towards it.
    at_peak = figures.loop(np.array([figures.ms.omega]))[0] if 0 < figures.ms.omega < np.inf else 0
    if (at_peak * np.conj(1 + at_peak)).real <= 0:
        return f"Lower {whose} gains"
    return f"Lower {whose} integral gain" if loop.tuned.controller.ki else f"Raise {whose} gains"
