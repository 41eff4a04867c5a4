"""When a stable design is too near instability or too slow to be used, and what would help."""

from collections.abc import Callable, Sequence

import numpy as np

from tuning.analysis import Robustness
from tuning.basics import Alert, Finding, Remedy
from tuning.designs.defaults.policy import has_robust_default
from tuning.designs.results import LoopResult, is_fragile, ms_digits, worst_ms
from tuning.designs.tuner import TunedLoop
from tuning.plant import Plant, Process
from tuning.rules import rounded

FOR_A_PUBLISHED_METHOD = Remedy.EQUAL_ROBUSTNESS, Remedy.ANOTHER_DESIGN
FOR_AN_UNSTABLE_PLANT = Remedy.RESET_FOR_THE_LOWEST, Remedy.COMPARE_STRUCTURES
# A plant settles in about four times the sum of its lags and dead time. The most cautious tuning
# in common use, a λ of three times that sum, takes three times as long, and so stays clear.
SLUGGISH = 5 * 4


def fragility(
    whole: Robustness, loops: Sequence[LoopResult], model: Plant, real: Plant
) -> Finding | None:
    """Warn of a design whose worst Ms is over 2."""
    worst = worst_ms(whole, loops)
    if worst is None or not is_fragile(worst):
        return None
    at_fault = [
        each for each in loops if each.robustness.ms and is_fragile(each.robustness.ms.value)
    ]
    # Where no loop is fragile alone, the outermost is too fast for those inside it.
    culprit = at_fault[0] if at_fault else loops[-1]
    is_published = any(each.loop.rule.recommends == "published" for each in loops)
    loop, rule = culprit.loop, culprit.loop.rule
    if not has_robust_default(model):
        remedies = FOR_A_PUBLISHED_METHOD if is_published else FOR_AN_UNSTABLE_PLANT
    else:
        other = Remedy.ANOTHER_RULE if is_published else Remedy.RESET
        other = Remedy.COMPARE_WITH_A_RULE if loop.tuned.typed else other
        gentler = _gentler(loop, culprit.robustness if at_fault else whole)
        remedies = gentler, other if real == model else Remedy.CORRECT_THE_MODEL
    return Alert.FRAGILE.of(
        *remedies,
        ms=worst,
        decimals=ms_digits(worst) - 1,
        whose=f"the {loop.kind.role} loop's" if len(loops) > 1 else "the",
        knob=loop.kind.symbol(rule.key(rule.speed)) if rule.speed else "",
    )


def _gentler(loop: TunedLoop, robustness: Robustness) -> Remedy:
    if loop.rule.targets() and "solved" in loop.tuned.settings:
        return Remedy.LOWER_TARGET
    if loop.rule.speed:
        return Remedy.LOWER_KNOB if loop.rule.is_rate else Remedy.RAISE_KNOB
    assert robustness.ms
    # At the peak, less gain either draws the loop back from −1 or lets it sink towards it.
    at_peak = (
        robustness.loop(np.array([robustness.ms.omega]))[0]
        if 0 < robustness.ms.omega < np.inf
        else 0
    )
    if (at_peak * np.conj(1 + at_peak)).real <= 0:
        return Remedy.LOWER_GAINS
    return Remedy.LOWER_INTEGRAL_GAIN if loop.tuned.controller.ki else Remedy.RAISE_GAINS


def sluggishness(
    robustness: Robustness, path: Process, settling_time: Callable[[], float | None], unit: str
) -> Finding | None:
    """Warn if the set-point response settles far later than the plant does.

    Only a plant that settles by itself gives a time to judge by.
    """
    own = path.delay + sum(-1 / pole.real for pole in path.poles) if path.is_stable else 0.0
    # A loop settles in about four radians of its crossover, so a quick one need not be simulated.
    if (
        not (own and robustness.stable and robustness.crossovers)
        or robustness.crossovers[0] * own > 0.5
    ):
        return None
    time = settling_time()
    if time and time > SLUGGISH * own:
        return Alert.SLUGGISH.of(time=rounded(time), unit=unit)
    return None
