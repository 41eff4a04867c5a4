"""The default for a loop whose speed or rule is left out.

The steps are numbered as in docs/methods.md, under Defaults:

1. Textbook values stay if the whole design's worst Ms is at most 2 with them.
2. Otherwise the loops are chosen from the inside out, each leaving room for those round it.
3. A loop with no dead time has a limit on its crossover.
4. A tuning is needlessly slow if it falls far behind the MIGO controller.
5. With no rule named, the first that is robust and not needlessly slow is taken.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from tuning.basics import Alert, Decline, DeclinedError, DesignError, UnsuitedError, cached_property
from tuning.designs.defaults.detuning import Detuning
from tuning.designs.defaults.migo import PI, PID, Migo
from tuning.designs.defaults.sensitivity import Sensitivity, sensitivity
from tuning.designs.tuner import TunedLoop, Tuner, guarded, in_loop
from tuning.pid_forms import Controller
from tuning.plant import Plant, Process
from tuning.rules import DEFAULT_MS, FRAGILE_MS, TARGETS, Rule, Search, Settings, Task, rounded
from tuning.structures import LoopKind, Structure
from tuning.study import rules_for

# Step 2. The whole design's Ms is slowed to these: with a loop still to come, and with the last.
INNER_WHOLE_MS, LAST_WHOLE_MS = 1.85, 1.95
GENTLE_MS = 1.4  # for the inner loops, where the usual leaves the last no room
KEPT_ABOVE_AIM = 1.03  # an inner loop's textbook value is not changed for less than this
INSIDE_THE_BOUND = 0.95  # a textbook value that must move goes to 1.9, a little inside 2
ROOM = 1.08  # what an outer loop may add to an Ms that the loops inside have already spent
# Step 4.
NEEDLESSLY_SLOW = 2.5  # times the MIGO controller's load error
AT_THE_LIMIT = 2  # the further allowance for a loop that is as fast as step 3 lets it be
# Step 5.
AUTOMATIC_RULES = ("simc", "synthesis")  # SIMC is the simpler, and synthesis takes unstable plants
MOST_EASING = 100  # the most by which the MIGO controller's gains are divided


def is_stable_or_integrating(process: Process) -> bool:
    """Whether it is stable but for two integrators at most, so that a gentle PID is robust."""
    return process.integrators <= 2 and all(pole.real < 0 for pole in process.poles if pole)


def has_robust_default(plant: Plant) -> bool:
    """Whether a default must have a worst Ms of at most 2 on this plant."""
    return all(map(is_stable_or_integrating, (plant.path_to_y, *plant.processes)))


def is_open(given: Settings, kind: LoopKind) -> bool:
    """Whether a loop leaves its speed to a default that must be robust."""
    rule = kind.rules[rules_for(given, kind)[0]]
    is_set = not rule.speed or given.keys() & {rule.speed, *TARGETS}
    return not is_set and rule.recommends not in ("published", "limit")


def with_defaults(tuner: Tuner, given: Sequence[Settings]) -> list[TunedLoop]:
    with suppress(DesignError):
        if loops := _textbook_values(tuner, given):
            return loops
    try:
        return _inside_out(tuner, given, DEFAULT_MS)
    except DeclinedError as error:
        if any(map(is_open, given[: error.loop], tuner.kinds)):
            with suppress(DesignError):
                return _inside_out(tuner, given, GENTLE_MS)
        raise


def _textbook_values(tuner: Tuner, given: Sequence[Settings]) -> list[TunedLoop] | None:
    """Step 1: take every textbook value, unless the design is fragile with them."""
    done: list[TunedLoop] = []
    for position, (settings, kind) in enumerate(zip(given, tuner.kinds, strict=False)):
        with in_loop(position):
            if is_open(settings, kind):
                name, rule = tuner.rule(tuner.task(done, settings), position, settings)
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


def _inside_out(tuner: Tuner, given: Sequence[Settings], inner_ms: float) -> list[TunedLoop]:
    """Step 2: choose each loop in turn, with `inner_ms` as the aim of all but the last."""
    are_open = [*map(is_open, given, tuner.kinds)]
    done: list[TunedLoop] = []
    inside = Sensitivity(1.0, 1.0)
    for position, settings in enumerate(given):
        is_last = not any(are_open[position + 1 :])
        with in_loop(position):
            if are_open[position]:
                task = tuner.task(done, settings)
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
    """Return the bound within which a textbook value stays."""
    if is_last:
        return Sensitivity(FRAGILE_MS, max(FRAGILE_MS, aim.whole), math.inf)
    whole = max(KEPT_ABOVE_AIM * INNER_WHOLE_MS, aim.whole)
    return Sensitivity(KEPT_ABOVE_AIM * aim.own, whole, math.inf)


def fastest_crossover(structure: Structure, task: Task, inside: Sensitivity) -> float:
    """Step 3: give the limit that stands in for a dead time, in a loop that has none."""
    if structure.is_plain_feedback:
        is_limited = task.delay > 0
    else:
        is_limited = task.plant.path_to_y.delay > 0 or not has_robust_default(task.plant)
    return math.inf if is_limited else task.fastest_crossover(inside.crossover)


@dataclass(frozen=True)
class _Candidate:
    """A trial default. `why` is what was wrong with the rule's own value, `start`, if anything."""

    loop: TunedLoop
    sensitivity: Sensitivity
    start: float = 0.0
    why: str = ""

    @property
    def has_mixed_signs(self) -> bool:
        return self.loop.tuned.controller.has_mixed_signs


@dataclass
class LoopChoice:
    """Steps 4 and 5: the choice of one loop's default.

    A rule's own value stays if it is within `kept`. Otherwise it is slowed to `aim`.
    """

    tuner: Tuner
    position: int
    task: Task
    given: Settings
    aim: Sensitivity
    kept: Sensitivity

    def __post_init__(self) -> None:
        self.kind = self.tuner.kinds[self.position]
        self.refusals: list[DesignError] = []
        # An infinite aim says that the loops inside are unstable by themselves.
        self.has_robust_default = has_robust_default(self.task.plant) and self.aim.whole < math.inf
        own_keys = self.given.keys() - {extra.name for extra in self.kind.extras}
        self.is_free = (
            self.tuner.structure.is_plain_feedback
            and own_keys <= {"form"}
            and self.given.get("form") != "P"
        )

    def best(self) -> tuple[TunedLoop, Sensitivity]:
        tried: list[_Candidate] = []
        for candidate in self._candidates():
            tried.append(candidate)
            if self._is_sound(candidate) and not candidate.has_mixed_signs:
                return self._explained(candidate, tried[0]), candidate.sensitivity
        sound = [each for each in tried if self._is_robust(each.sensitivity)]
        if sound:
            chosen = min(sound, key=lambda each: (each.has_mixed_signs, self._slowness(each)))
        elif not self.has_robust_default and any(
            each.sensitivity.worst < math.inf for each in tried
        ):
            chosen = min(tried, key=self._risk)
        else:
            raise self._refusal(tried)
        return self._explained(chosen, tried[0]), chosen.sensitivity

    def _is_robust(self, found: Sensitivity) -> bool:
        bound = Sensitivity(FRAGILE_MS, max(FRAGILE_MS, self.kept.whole), math.inf)
        return found.within(bound)

    def _is_sound(self, candidate: _Candidate) -> bool:
        if not self._is_robust(candidate.sensitivity):
            return False
        is_textbook = candidate.loop.rule.recommends == "textbook" and not candidate.why
        return is_textbook or self._slowness(candidate) <= NEEDLESSLY_SLOW

    def _risk(self, candidate: _Candidate) -> float:
        """Return the worst Ms, plus 15% for gains of mixed sign, which few controllers take."""
        return candidate.sensitivity.worst * (1.15 if candidate.has_mixed_signs else 1)

    def _slowness(self, candidate: _Candidate) -> float:
        # Within a fifth of the limit, it is step 3 that holds the loop back, and not its rule.
        is_at_the_limit = candidate.sensitivity.crossover > 0.8 * self.aim.crossover
        if not self.migo_controller:
            return 1.0
        own, best = map(
            self.migo.load_error, (candidate.loop.tuned.controller, self.migo_controller)
        )
        return own / best / (AT_THE_LIMIT if is_at_the_limit else 1)

    @cached_property
    def migo(self) -> Migo:
        return Migo(self.task, self.aim)

    @cached_property
    def migo_controller(self) -> Controller | None:
        # One tuning for several operating points must be slow at most of them.
        is_plain = self.tuner.structure.is_plain_feedback and not self.task.others
        if not (self.has_robust_default and is_plain):
            return None
        found = self.migo.best(PI)
        if found is None and self.given.get("form") != "PI":
            return self.migo.best(PID)
        return found

    def _candidates(self) -> Iterator[_Candidate]:
        names = rules_for(self.given, self.kind)
        names = [name for name in AUTOMATIC_RULES if name in names] if self.is_free else names[:1]
        for name in names:
            yield from self._of_rule(name)
        if self.is_free and self.migo_controller:
            yield self._from_migo_controller(self.migo_controller)

    def _of_rule(self, name: str) -> Iterator[_Candidate]:
        named = {"rule": name} if len(self.kind.rules) > 1 else {}
        options: list[Settings] = [{}]
        for option in options:
            settings = named | option | self.given
            try:
                with guarded():
                    rule = self.tuner.rule(self.task, self.position, settings)[1]
                    candidate = self._detuned(name, rule, settings)
            except UnsuitedError:
                raise
            except DesignError as error:
                self.refusals.append(error)
            else:
                yield candidate
                if not option:
                    # A rule that was named keeps its paper's method while that is sound.
                    keeps = not self.is_free and self._is_sound(candidate)
                    options += rule.alternatives(keeps_method=keeps)

    def _detuned(self, name: str, rule: Rule, settings: Settings) -> _Candidate:
        detuning, why = Detuning(rule), ""
        speed = start = rule.recommended()
        x = rule.slowness(start)
        if rule.recommends == "textbook":
            why = _fault(detuning(x), self.kept, rule.task)
        if why or rule.recommends == "fast end":
            # A textbook value is moved no further than it must be.
            own = max(self.aim.own, INSIDE_THE_BOUND * self.kept.own) if why else self.aim.own
            x = detuning.slowed(
                x, replace(self.aim, own=own), ms_has_minimum=not self.has_robust_default
            )
            speed = rule.slowness(x)
        pinned = {rule.speed: speed} | settings
        loop = self.tuner.at_speed(self.position, name, rule, pinned, speed)
        return _Candidate(loop, detuning(x), start, why)

    def _from_migo_controller(self, controller: Controller) -> _Candidate:
        """Check the MIGO controller, which was found on a grid, and ease it if need be."""
        extras = {key: value for key, value in self.given.items() if key != "form"}

        def eased(factor: float) -> _Candidate:
            gains = {"kp": controller.kp, "ki": controller.ki / factor, "kd": controller.kd}
            settings: Settings = {"rule": "manual"} | extras
            settings |= {key: rounded(gain / factor) for key, gain in gains.items() if gain}
            if controller.kd:
                settings["den"] = [rounded(each) for each in controller.den]
            rule = self.tuner.rule(self.task, self.position, settings)[1]
            loop = self.tuner.at_speed(self.position, "manual", rule, settings, 0.0)
            return _Candidate(loop, sensitivity(rule, loop.tuned))

        search = Search(lambda x: eased(x).sensitivity.ratio_to(self.kept), 1, MOST_EASING)
        return eased(search.fastest_rounded(1) or 1)

    def _explained(self, chosen: _Candidate, first: _Candidate) -> TunedLoop:
        loop, rule = chosen.loop, chosen.loop.rule
        notes = []
        if type(rule) is not type(first.loop.rule) and first.loop.rule.recommends == "textbook":
            could = self._is_robust(first.sensitivity)
            kind = Alert.RULE_TOO_SLOW_ONCE_DETUNED if could else Alert.RULE_DETUNED_IN_VAIN
            notes.append(kind.of(rule=first.loop.rule.title, why=first.why, instead=_source(rule)))
        elif not rule.speed:
            notes.append(Alert.NO_RULE_SUITS.of(instead=_source(rule)))
        elif chosen.why and (speed := loop.pinned[rule.speed]) != chosen.start:
            knob = rule.key(rule.speed)
            notes.append(
                Alert.DETUNED.of(
                    knob=self.kind.symbol(knob), usual=chosen.start, value=speed, why=chosen.why
                )
            )
        if self._is_robust(chosen.sensitivity) and not self._is_sound(chosen):
            slowness = self._slowness(chosen)
            notes.append(Alert.NEEDLESSLY_SLOW.of(times=slowness))
        return loop.noting(*notes)

    def _refusal(self, tried: list[_Candidate]) -> DesignError:
        if not tried:
            return self.refusals[-1 if self.is_free and len(self.refusals) > 1 else 0]
        lowest = min(each.sensitivity.worst for each in tried)
        if not self.is_free:
            kind = Decline.RULE_NEVER_STABLE if lowest == math.inf else Decline.RULE_NEVER_ROBUST
            return DeclinedError(kind.of(rule=tried[0].loop.rule.title), "rule")
        kind = Decline.NO_RULE_STABLE if lowest == math.inf else Decline.NO_RULE_ROBUST
        if "form" in self.given:
            return DeclinedError(kind.of(loop=f"{self.given['form']} loop"), "form")
        return DeclinedError(kind.of(loop="loop"), "rule")


def _fault(found: Sensitivity, kept: Sensitivity, task: Task) -> str:
    """Say why a rule's own value could not stay, or nothing."""
    where = "at one of the operating points" if task.others else "on the full plant"
    if found.worst == math.inf:
        return Alert.USUAL_IS_UNSTABLE.of(where=where).clause()
    if found.own <= kept.own and found.whole <= kept.whole:
        return ""
    kind = Alert.USUAL_IS_FRAGILE if found.worst > FRAGILE_MS else Alert.USUAL_LEAVES_NO_ROOM
    return kind.of(ms=found.worst, where=where).clause()


def _source(rule: Rule) -> str:
    if rule.speed:
        return f"the {rule.title.lower()} rule is used"
    return "these gains were fitted to its frequency response"
