"""Tune one loop of a design from its written-out keys, given the loops inside it."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Decline, DesignError, Finding, Recent, between_pieces
from tuning.plant import Plant
from tuning.rules import Rule, Settings, Task, Tuned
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

    def task(self, inside: Sequence[TunedLoop], given: Settings) -> Task:
        structure, model, position = self.structure, self.model, len(inside)
        place, tuned = self.places[position], [loop.tuned for loop in inside]
        inner = None if place.around is None else inside[place.around]

        def on(plant: Plant) -> Task:
            # An internal model is the same at every operating point.
            is_own = plant is not model and structure.is_plain_feedback
            return Task(
                (structure.loops(plant.as_controlled)[position] if is_own else place).own,
                plant.as_controlled,
                lambda trial: structure.diagram(model, plant, [*tuned, trial]),
                (place.cut, structure.cut),
                (inner.rule.task, inner.tuned) if inner else None,
                place.parallel,
                place.ends,
                given.get("pv_filter", 0.0),
            )

        return replace(on(model), others=(*map(on, model.other_points),))

    def rule(self, task: Task, position: int, given: Settings) -> tuple[str, Rule]:
        """Set up a loop's rule. With none named, SIMC hands over to synthesis where it declines."""
        kind = self.kinds[position]
        settings = {x.name: x.default for x in kind.extras if x.default is not None} | given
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
            (around, fixed), lambda: self.rule(self.task(inside, given), position, given)
        )
        targets = {metric: given[metric] for metric in rule.targets() if metric in given}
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
