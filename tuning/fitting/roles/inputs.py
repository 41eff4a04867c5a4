"""Find which signal was the test's input, or ask."""

from operator import itemgetter

import numpy as np

from tuning.basics import StudyError
from tuning.fitting.roles.derived import FORMULA, is_formula
from tuning.fitting.roles.hints import Roles, WhichColumnError
from tuning.fitting.roles.responses import RESPONDS, rough_fit
from tuning.recordings import Hint, Signal

# Votes for a name. Steps have one vote, and answering as a controller does has two.
VOTES = {
    Hint.OP: 3,
    Hint.MV: 1,
    Hint.ACTUATOR: 1,
    Hint.EITHER: 0,
    Hint.NONE: 0,
    Hint.COMPUTED: -3,
    Hint.PV: -2,
}
OTHER_NAMES = -1
CLEARLY_BETTER = 3  # in the variance left unexplained
MOST_FITTED = 6  # candidates, and outputs: each pair of them takes a fit


def guess_input(roles: Roles, outputs: list[Signal]) -> Signal:
    """Choose by names and behaviour, and settle a tie by fits. `outputs` are those named."""
    # A drive's speed reference or a heater's status may be all that goes into the plant.
    unlikely = roles.of(Hint.SET_POINT, Hint.PARAMETER)
    unlikely = [each for each in unlikely if not (each.is_still or _is_followed(each, roles))]
    candidates = [each for each in (*roles.of_plant, *unlikely) if each not in outputs]
    if len(candidates) < (1 if outputs else 2):
        raise _no_input(roles, outputs)

    def votes(signal: Signal) -> int:
        if signal in roles.tracked:
            return VOTES[Hint.PV]
        behaves = 2 if signal in roles.answering else signal.is_stepped
        return VOTES.get(roles.hints[signal], OTHER_NAMES) + behaves

    candidates.sort(key=lambda each: (-votes(each), roles.hints[each] is Hint.NONE))
    moving = [each for each in candidates if not each.is_still]
    still = [each for each in candidates if each.is_still]
    if not moving:
        return still[0]
    best = moving[0]
    if still and not best.is_stepped and votes(best) <= 0:
        is_lone = len(moving) + len(outputs) < 2
        if is_lone or (roles.hints[still[0]] is Hint.OP and roles.hints[best] is not Hint.LOAD):
            return still[0]
    rivals = [best]
    for each in moving[1:]:
        if votes(each) == votes(best) and not any(is_formula(each, [other]) for other in rivals):
            rivals = [*rivals, each][:MOST_FITTED]
    if len(rivals) > 1:
        smooth = [each for each in moving if not each.is_noise]
        measured = [each for each in smooth if roles.hints[each] is not Hint.COMPUTED]
        best = _by_fits(rivals, outputs or (measured if len(measured) > 1 else smooth))
    for each in moving:
        # The same moves on another scale give another gain.
        is_rescaled = not np.isclose(np.ptp(each.values), np.ptp(best.values), rtol=FORMULA)
        if is_rescaled and is_formula(each, [best]) and roles.hints[each] is roles.hints[best]:
            raise WhichColumnError([best, each], "input", "they make the same moves on two scales")
    return best


def check_direction(source: Signal, output: Signal) -> None:
    """Ask if the names have the input and the output one way round, and the moves the other."""
    if source.is_stepped or not output.is_stepped:
        return
    if rough_fit(output, source).explained > max(RESPONDS, rough_fit(source, output).explained):
        why = f"the names point to {source.name}, but it follows the steps of {output.name}"
        raise WhichColumnError([source, output], "input", why)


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
    """Return the one that explains an output clearly better, while no other has one of its own."""

    def best_of(source: Signal) -> tuple[float, Signal | None]:
        others = [each for each in outputs if not is_formula(each, [source])]
        others = sorted(others, key=lambda each: each.step_score)[:MOST_FITTED]
        smooth = [each for each in others if not each.is_stepped] or others
        fits = ((1 - rough_fit(source, each).explained, each) for each in smooth)
        return min(fits, key=itemgetter(0), default=(1.0, None))

    found = {each: best_of(each) for each in rivals}
    ranked = sorted(rivals, key=lambda each: found[each][0])
    (least, output), (left, other) = (found[each] for each in ranked[:2])
    is_alone = other is output or left > 1 - RESPONDS
    if least < 1 - RESPONDS and CLEARLY_BETTER * least < left and is_alone:
        return ranked[0]
    raise WhichColumnError(ranked, "input")
