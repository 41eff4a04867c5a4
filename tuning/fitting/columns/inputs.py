"""Guess which signal was the test's input, or ask."""

import numpy as np

from tuning.basics import StudyError
from tuning.fitting.columns.kinship import is_formula
from tuning.fitting.columns.responses import RESPONDS, can_fit, rough_fit
from tuning.fitting.columns.roles import Roles
from tuning.recordings import STEPPED, Hint, Signal

# What a name adds to a signal's `step_score`, which is from 0 to 1.
NAME_SCORES = {
    Hint.OP: 1.5,
    Hint.MV: 0.6,
    Hint.ACTUATOR: 0.6,
    Hint.EITHER: 0.1,
    Hint.LOAD: -0.4,
    Hint.SET_POINT: -0.5,
    Hint.PARAMETER: -0.5,
    Hint.QUANTITY: -0.6,
    Hint.PV: -1.0,
    Hint.COMPUTED: -1.5,
}
ANSWERING_SCORE, TRACKED_SCORE = 0.6, -1.5
CLOSE = 0.3  # scores nearer than this are settled by fits
CLEARLY_BETTER = 3  # in the variance left unexplained
MAX_RIVALS = 4


def guess_input(roles: Roles, outputs: list[Signal]) -> Signal:
    """`outputs` are those that the user named, if any."""
    # A drive's speed reference or a heater's status may be all that goes into the plant.
    unlikely = [
        each
        for each in roles.of(Hint.SET_POINT, Hint.PARAMETER)
        if not each.is_still and not _is_followed(each, roles)
    ]
    candidates = [each for each in (*roles.of_plant, *unlikely) if each not in outputs]
    if len(candidates) < (1 if outputs else 2):
        raise _no_input(roles, outputs)

    def score(signal: Signal) -> float:
        return (
            signal.step_score
            + NAME_SCORES.get(roles.hints[signal], 0)
            + (ANSWERING_SCORE if signal in roles.answering else 0)
            + (TRACKED_SCORE if signal in roles.tracked else 0)
        )

    candidates.sort(key=score, reverse=True)
    moving = [each for each in candidates if not each.is_still]
    still = [each for each in candidates if each.is_still]
    if not moving:
        return still[0]
    best = moving[0]
    if still and best.step_score < STEPPED and score(best) < STEPPED:
        is_lone = len(moving) + len(outputs) < 2
        if is_lone or (roles.hints[still[0]] is Hint.OP and roles.hints[best] is not Hint.LOAD):
            return still[0]
    rivals = [best]
    for each in moving[1:MAX_RIVALS]:
        if score(each) > score(best) - CLOSE and not is_formula(each, [best]):
            rivals.append(each)
    if len(rivals) > 1:
        best = _by_fits(rivals, outputs or moving)
    for each in moving:
        # The same moves on another scale give another gain.
        is_rescaled = is_formula(each, [best]) and not np.isclose(
            np.ptp(each.values), np.ptp(best.values), rtol=0.01
        )
        if is_rescaled and roles.hints[each] is roles.hints[best]:
            raise _which(best, each)
    return best


def _which(one: Signal, other: Signal) -> StudyError:
    return StudyError(f"Either {one.name} or {other.name} may be the input. Say which.", "input")


def _no_input(roles: Roles, outputs: list[Signal]) -> StudyError:
    if set_points := [each for each in roles.set_points if each not in outputs]:
        return StudyError(
            f"{set_points[0].name} looks like a set point, and a fit from it would be of the "
            "closed loop. Export the controller's output too, or name the input.",
            "input",
        )
    return StudyError("A test needs a column for the input, and another for the output.", "input")


def _is_followed(signal: Signal, roles: Roles) -> bool:
    """Whether it is a set point beside a controller's PV, or in a measurement's own range."""
    return signal in roles.set_points and any(
        roles.hints[each] is Hint.PV
        or abs(np.mean(each.values) - np.mean(signal.values)) < np.ptp(signal.values)
        for each in roles.of_plant
    )


def _by_fits(rivals: list[Signal], outputs: list[Signal]) -> Signal:
    """The one that explains an output clearly better than the others explain any."""

    def left_over(source: Signal) -> float:
        others = [
            each for each in outputs if each.step_score < 0.9 and not is_formula(each, [source])
        ]
        tried = [each for each in others[-2 * MAX_RIVALS :] if can_fit(source, each)]
        return 1 - max((rough_fit(source, each).explained for each in tried), default=0)

    left = {each: left_over(each) for each in rivals}
    first, second, *_ = sorted(rivals, key=left.__getitem__)
    if left[first] < 1 - RESPONDS and CLEARLY_BETTER * left[first] < left[second]:
        return first
    raise _which(first, second)
