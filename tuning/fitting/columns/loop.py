"""Guess a loop's other signals: its set point, its mode, and what may be a measured load."""

import numpy as np

from tuning.fitting.columns.kinship import is_formula, share_noise, trackers, unexplained
from tuning.fitting.columns.roles import MAX_COMPARED, Roles
from tuning.recordings import STEPPED, Hint, Signal, is_readback, same_loop

MAX_LOADS = 6
LAWFUL = 0.3  # of the input's moves: what a controller's law may leave unexplained
MAY_BE_LOADS = (Hint.LOAD, Hint.OP, Hint.MV, Hint.ACTUATOR, Hint.QUANTITY, Hint.PV, Hint.NONE)


def guess_set_point(roles: Roles, source: Signal, outputs: list[Signal]) -> Signal | None:
    others = [each for each in roles.hints if each is not source and each not in outputs]
    named = [each for each in others if roles.hints[each] is Hint.SET_POINT]
    own = [each for each in named if same_loop(each.column.name, source.column.name)]
    near = [each for each in own or named if own or any(_is_near(each, y) for y in outputs)]
    if near:
        return min(near, key=lambda each: min(_miss(each, output) for output in outputs))
    unnamed = [each for each in others if roles.hints[each] in (Hint.NONE, Hint.QUANTITY)]
    found = (each for each in unnamed[:MAX_COMPARED] for y in outputs if _is_aim(each, source, y))
    return next(found, None)


def _miss(set_point: Signal, output: Signal) -> float:
    t = output.t[:: len(output.t) // 2000 + 1]
    return float(np.median(np.abs(set_point.at(t) - output.at(t))))


def _is_near(set_point: Signal, output: Signal) -> bool:
    """A valve that sticks, or a controller with no integral, may leave a lasting error."""
    size = np.ptp(output.values) + np.ptp(set_point.values)
    return _miss(set_point, output) < max(size, 0.05 * abs(np.mean(output.values)))


def _is_aim(signal: Signal, source: Signal, output: Signal) -> bool:
    """Whether the measurement stays near it, and the input answers the error from it."""
    if not source.is_busy or not _is_near(signal, output) or share_noise(signal, output):
        return False
    t, y = source.t, output.at(source.t)
    if not np.ptp(signal.values):
        return bool(abs(np.mean(y) - signal.values[0]) < 0.3 * np.std(y))

    def left(error: np.ndarray) -> float:
        return unexplained(np.diff(source.values), [np.diff(y), error[1:], error[:-1]])

    return bool(trackers(signal, [output])) and left(signal.at(t) - y) < LAWFUL * left(y)


def controlled(set_point: Signal | None, outputs: list[Signal]) -> Signal:
    """The output that the set point is for."""
    return min(outputs, key=lambda each: _miss(set_point, each)) if set_point else outputs[0]


def guess_mode(roles: Roles, source: Signal, taken: list[Signal]) -> Signal | None:
    """That of the input's own loop, where the file holds several."""
    modes = [each for each in roles.of(Hint.MODE) if each not in taken]
    own = [each for each in modes if same_loop(each.column.name, source.column.name)]
    untagged = [each for each in modes if not same_loop(each.column.name, each.column.name)]
    return next(iter(own or untagged or (modes if len(roles.set_points) < 2 else [])), None)


def possible_loads(roles: Roles, loop: list[Signal]) -> list[Signal]:
    """Those that move and are not made of the loop's own signals, the likeliest first."""
    others = [each for each in roles.of(*MAY_BE_LOADS) if each not in loop and not each.is_still]
    others.sort(key=lambda each: (roles.hints[each] is not Hint.LOAD, each.step_score < STEPPED))
    found = [
        each
        for each in others[:MAX_COMPARED]
        if not each.is_noise
        and not (is_readback(each.column.name) and each.step_score < STEPPED)
        and not is_formula(each, loop)
        and not any(share_noise(each, own) for own in loop)
    ]
    return found[:MAX_LOADS]
