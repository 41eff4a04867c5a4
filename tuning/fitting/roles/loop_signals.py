"""Find a loop's other signals: its set point, its mode, and what may be a measured load."""

from itertools import islice

import numpy as np

from tuning.basics import Floats
from tuning.fitting.roles.derived import distance, is_formula, share_noise, trackers
from tuning.fitting.roles.hints import MAX_COMPARED, Roles
from tuning.fitting.roles.responses import RESPONDS, rough_fit
from tuning.fitting.series import unexplained
from tuning.recordings import Hint, Signal, is_readback, same_loop

MAX_LOADS = 4  # each takes a fit
MAY_BE_LOADS = (Hint.LOAD, Hint.OP, Hint.MV, Hint.ACTUATOR, Hint.QUANTITY, Hint.PV, Hint.NONE)


def guess_set_point(roles: Roles, source: Signal, outputs: list[Signal]) -> Signal | None:
    others = [each for each in roles.hints if each is not source and each not in outputs]
    named = [each for each in others if roles.hints[each] is Hint.SET_POINT]
    own = [each for each in named if same_loop(each.column.name, source.column.name)]
    near = own or [each for each in named if any(_is_near(each, y) for y in outputs)]
    if near:
        return min(near, key=lambda each: min(distance(each, output) for output in outputs))
    unnamed = [each for each in others if roles.hints[each] in (Hint.NONE, Hint.QUANTITY)]
    found = (each for each in unnamed[:MAX_COMPARED] for y in outputs if _is_aim(each, source, y))
    return next(found, None)


def _is_near(set_point: Signal, output: Signal) -> bool:
    """Whether it is within their swings. A sticky valve or a P controller leaves an error."""
    return bool(distance(set_point, output) < np.ptp(output.values) + np.ptp(set_point.values))


def _is_aim(signal: Signal, source: Signal, output: Signal) -> bool:
    """Whether the measurement stays near it, and it halves what a PI law leaves of the input."""
    if not source.is_busy or share_noise(signal, output) or not trackers(signal, [output]):
        return False
    t, y = source.t, output.at(source.t)

    def left(error: Floats) -> float:
        return unexplained(np.diff(source.values), [np.diff(y), error[1:], error[:-1]])

    return not np.ptp(signal.values) or left(signal.at(t) - y) < left(y) / 2


def guess_mode(roles: Roles, source: Signal, taken: list[Signal]) -> Signal | None:
    """Return the mode of the input's own loop, where the file holds several."""
    modes = [each for each in roles.of(Hint.MODE) if each not in taken]
    own = [each for each in modes if same_loop(each.column.name, source.column.name)]
    untagged = [each for each in modes if not same_loop(each.column.name, each.column.name)]
    return next(iter(own or untagged or (modes if len(roles.set_points) < 2 else [])), None)


def possible_loads(roles: Roles, source: Signal, loop: list[Signal]) -> list[Signal]:
    """Return those that move by themselves and are not made of the loop's own signals."""

    def follows_the_test(signal: Signal) -> bool:
        if signal.is_stepped or roles.hints[signal] is Hint.LOAD:
            return False
        if is_readback(signal.column.name):
            return True
        return not source.is_busy and rough_fit(source, signal).explained > RESPONDS

    others = [each for each in roles.of(*MAY_BE_LOADS) if each not in loop and not each.is_still]
    others.sort(key=lambda each: (roles.hints[each] is not Hint.LOAD, not each.is_stepped))
    found = (
        each
        for each in others[:MAX_COMPARED]
        if not each.is_noise
        and not is_formula(each, loop)
        and not any(share_noise(each, own) for own in loop)
        and not follows_the_test(each)
    )
    return list(islice(found, MAX_LOADS))
