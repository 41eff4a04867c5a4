"""Choose the speed of each loop that has none, and its rule if none is named.

Textbook values stay if the whole design keeps the promise with them. Otherwise the loops are
chosen from the inside out, each leaving room for those round it.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from tuning.basics import DeclinedError, DesignError
from tuning.designs.defaults.limits import Sensitivity, fastest_crossover, sensitivity
from tuning.designs.defaults.loop import LoopChoice
from tuning.designs.tuner import TunedLoop, Tuner, in_loop
from tuning.rules import DEFAULT_MS, FRAGILE_MS, TARGETS, Settings
from tuning.structures import LoopKind
from tuning.study import rules_for

# The whole design's Ms, as slowed to: with a loop still to come, and with the last.
INNER_WHOLE_MS, LAST_WHOLE_MS = 1.85, 1.95
GENTLE_MS = 1.4  # for the inner loops, where the usual leaves the last no room
KEPT_ABOVE_AIM = 1.03
ROOM = 1.08


def is_open(given: Settings, kind: LoopKind) -> bool:
    """Whether a loop leaves its speed to a default that must keep the promise."""
    rule = kind.rules[rules_for(given, kind)[0]]
    is_set = not rule.speed or given.keys() & {rule.speed, *TARGETS}
    return not is_set and rule.recommends != "published"


def with_defaults(tuner: Tuner, given: Sequence[Settings]) -> list[TunedLoop]:
    with suppress(DesignError):
        if loops := _by_the_book(tuner, given):
            return loops
    try:
        return _one_by_one(tuner, given, DEFAULT_MS)
    except DeclinedError as error:
        if any(map(is_open, given[: error.loop], tuner.kinds)):
            with suppress(DesignError):
                return _one_by_one(tuner, given, GENTLE_MS)
        raise


def _by_the_book(tuner: Tuner, given: Sequence[Settings]) -> list[TunedLoop] | None:
    done: list[TunedLoop] = []
    for position, (settings, kind) in enumerate(zip(given, tuner.kinds, strict=False)):
        with in_loop(position):
            if is_open(settings, kind):
                name, rule = tuner.rule(tuner.task(done), position, settings)
                if rule.recommends != "textbook":
                    return None
                speed = rule.recommended()
                pinned = {rule.speed: speed} | settings
                done.append(tuner.at_speed(position, name, rule, pinned, speed))
            else:
                done.append(tuner.tune(done, settings))
    for position, loop in reversed([*enumerate(done)]):
        with in_loop(position):
            found = sensitivity(loop.rule, loop.tuned)
        if (found.worst if loop is done[-1] else found.own) > FRAGILE_MS:
            return None
    return done


def _one_by_one(tuner: Tuner, given: Sequence[Settings], inner_ms: float) -> list[TunedLoop]:
    are_open = [*map(is_open, given, tuner.kinds)]
    done: list[TunedLoop] = []
    inside = Sensitivity(1.0, 1.0)
    for position, settings in enumerate(given):
        is_last = not any(are_open[position + 1 :])
        with in_loop(position):
            if are_open[position]:
                task = tuner.task(done)
                # An outer loop cannot take back what the loops inside it have spent.
                whole = max(LAST_WHOLE_MS if is_last else INNER_WHOLE_MS, ROOM * inside.whole)
                if all(are_open[:position]) and inside.whole < FRAGILE_MS:
                    whole = min(whole, max(LAST_WHOLE_MS, (inside.whole + FRAGILE_MS) / 2))
                crossover = fastest_crossover(tuner.structure, task, inside)
                aim = Sensitivity(DEFAULT_MS if is_last else inner_ms, whole, crossover)
                kept = _kept(aim, is_last=is_last)
                loop, inside = LoopChoice(tuner, position, task, settings, aim, kept).best()
            else:
                loop = tuner.tune(done, settings)
                inside = inside if is_last else sensitivity(loop.rule, loop.tuned)
        done.append(loop)
    return done


def _kept(aim: Sensitivity, *, is_last: bool) -> Sensitivity:
    """The bound within which a textbook value stays."""
    if is_last:
        return Sensitivity(FRAGILE_MS, max(FRAGILE_MS, aim.whole), math.inf)
    whole = max(KEPT_ABOVE_AIM * INNER_WHOLE_MS, aim.whole)
    return Sensitivity(KEPT_ABOVE_AIM * aim.own, whole, math.inf)
