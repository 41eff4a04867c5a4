"""Tune one loop of a design from its written-out keys, given the loops inside it."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tuning.analysis import Break, LoopGain
from tuning.basics import Decline, DesignError, Finding, Recent, between_pieces
from tuning.plant import Plant
from tuning.rules import TARGETS, Rule, Settings, Task, Tuned
from tuning.structures import Loop, LoopKind, Structure
from tuning.study import rules_for


@dataclass(frozen=True, eq=False)
class TunedLoop:
    """One loop of a design, with its rule and that rule's answer.

    `pinned` is the least that a study must say to get this tuning without a default speed.
    """

    kind: LoopKind
    place: Loop
    rule: Rule
    tuned: Tuned
    pinned: Settings

    def noting(self, *notes: Finding) -> "TunedLoop":
        return replace(self, tuned=replace(self.tuned, warnings=(*notes, *self.tuned.warnings)))


# The defaults chosen so far, for when one design is tuned many times on one plant.
Memo = dict[str, list[TunedLoop]]

# So that a knob's move leaves the loops inside it, and the rule of its own loop, as they were.
_LOOPS: Recent[TunedLoop] = Recent(1024)
_RULES: Recent[tuple[str, Rule]] = Recent(512)


@contextmanager
def guarded() -> Iterator[None]:
    """Turn arithmetic that leaves the range of floating point into a message."""
    between_pieces.get()()
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError):
        raise DesignError(Decline.OVERFLOW.of()) from None


@contextmanager
def in_loop(position: int) -> Iterator[None]:
    """Say in which loop an error arose."""
    try:
        with guarded():
            yield
    except DesignError as error:
        error.loop = position
        raise


class Tuner:
    """One structure on one model. `inside` is always the loops tuned so far, innermost first."""

    def __init__(self, structure: Structure, model: Plant) -> None:
        self.structure, self.model = structure, model
        self.places = structure.loops(model.as_controlled)
        self.kinds = structure.kinds(len(self.places))

    def task(self, inside: Sequence[TunedLoop]) -> Task:
        place, structure, model = self.places[len(inside)], self.structure, self.model
        tuned = [loop.tuned for loop in inside]

        def loop_gain(cut: Break, trial: Tuned) -> LoopGain:
            return structure.diagram(model, model, [*tuned, trial]).loop_gain(cut)

        inner = None if place.around is None else inside[place.around]
        return Task(
            place.own,
            model.as_controlled,
            partial(loop_gain, place.cut),
            partial(loop_gain, structure.cut),
            (inner.rule.task, inner.tuned) if inner else None,
            place.parallel,
            place.ends,
        )

    def rule(self, task: Task, position: int, given: Settings) -> tuple[str, Rule]:
        """Set up a loop's rule. With none named, SIMC hands over to synthesis where it declines."""
        kind = self.kinds[position]
        settings = {key.name: key.default for key in kind.extras} | given
        first, *others = rules_for(given, kind)
        try:
            return first, kind.rule(first, given)(task, settings)
        except DesignError:
            if others[:1] != ["synthesis"]:
                raise
        return others[0], kind.rules[others[0]](task, settings)

    def tune(self, inside: Sequence[TunedLoop], given: Settings) -> TunedLoop:
        """Tune the next loop outwards.

        `given` holds the loop's speed knob or its targets, unless its rule needs no search.
        """
        around = self.structure, self.model, *inside
        with in_loop(len(inside)):
            return _LOOPS.get((around, repr(given)), lambda: self._tuned(inside, given, around))

    def _tuned(self, inside: Sequence[TunedLoop], given: Settings, around: Hashable) -> TunedLoop:
        position, kind = len(inside), self.kinds[len(inside)]
        speed_key = kind.rules[rules_for(given, kind)[0]].speed
        fixed = repr([key if key == speed_key else (key, value) for key, value in given.items()])
        name, rule = _RULES.get(
            (around, fixed), lambda: self.rule(self.task(inside), position, given)
        )
        targets = {metric: given[metric] for metric in TARGETS if metric in given}
        if not targets:
            if rule.speed and rule.speed not in given:
                given = {rule.speed: rule.recommended()} | given
            return self.at_speed(position, name, rule, given, given.get(rule.speed, 0.0))
        speed, warnings = rule.solve(targets)
        loop = self.at_speed(position, name, rule, given, speed).noting(*warnings)
        loop.tuned.settings["solved"] = rule.speed
        return loop

    def at_speed(
        self, position: int, name: str, rule: Rule, given: Settings, speed: float
    ) -> TunedLoop:
        kind, tuned = self.kinds[position], rule.tune(speed)
        if not np.isfinite(np.concatenate(tuned.controller.polynomials)).all():
            raise OverflowError
        named: Settings = {"rule": name} if len(kind.rules) > 1 else {}
        tuned = replace(tuned, settings=named | tuned.settings)
        return TunedLoop(kind, self.places[position], rule, tuned, named | given)
