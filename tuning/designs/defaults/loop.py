"""The default of one loop: the first of its rules that is robust and not needlessly slow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tuning.basics import DeclinedError, DesignError, UnsuitedError, cached_property
from tuning.designs.defaults.detuning import Detuning
from tuning.designs.defaults.limits import Sensitivity, has_robust_default, sensitivity
from tuning.designs.defaults.migo import PI, PID, Migo
from tuning.designs.tuner import TunedLoop, Tuner, guarded
from tuning.pid_forms import Controller
from tuning.rules import FRAGILE_MS, Rule, Settings, Task, first_that_holds, rounded
from tuning.study import rules_for

NEEDLESSLY_SLOW = 2.5  # times the yardstick's load error
AT_THE_LIMIT = 2  # the further allowance for a loop that is as fast as a missing dead time lets it
INSIDE_THE_BOUND = 0.95
AUTOMATIC_RULES = ("simc", "synthesis")


@dataclass(frozen=True)
class _Candidate:
    """`why` is what was wrong with the rule's own value, `start`, if that could not stay."""

    loop: TunedLoop
    sensitivity: Sensitivity
    start: float = 0.0
    why: str = ""

    @property
    def has_mixed_signs(self) -> bool:
        return self.loop.tuned.controller.has_mixed_signs


@dataclass
class LoopChoice:
    """A rule's own value stays if it is within `kept`. Otherwise it is slowed to `aim`."""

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
        """Gains of mixed sign must earn their place."""
        return candidate.sensitivity.worst * (1.15 if candidate.has_mixed_signs else 1)

    def _slowness(self, candidate: _Candidate) -> float:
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
        if not (self.has_robust_default and self.tuner.structure.is_plain_feedback):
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
            why = _fault(detuning(x), self.kept)
        if why or rule.recommends == "fast end":
            # A textbook value is moved no further than it must be.
            own = max(self.aim.own, INSIDE_THE_BOUND * self.kept.own) if why else self.aim.own
            x = detuning.slowed(
                x, replace(self.aim, own=own), has_floor=not self.has_robust_default
            )
            speed = rule.slowness(x)
        pinned = {rule.speed: speed} | settings
        loop = self.tuner.at_speed(self.position, name, rule, pinned, speed)
        return _Candidate(loop, detuning(x), start, why)

    def _from_migo_controller(self, controller: Controller) -> _Candidate:
        """It was found on a grid, so it is checked exactly, and eased if need be."""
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

        return eased(
            first_that_holds(lambda x: eased(x).sensitivity.within(self.kept), 1, 100) or 1
        )

    def _explained(self, chosen: _Candidate, first: _Candidate) -> TunedLoop:
        loop, rule = chosen.loop, chosen.loop.rule
        notes = []
        if type(rule) is not type(first.loop.rule) and first.loop.rule.recommends == "textbook":
            cure = "far too much" if self._is_robust(first.sensitivity) else "in vain"
            notes.append(
                f"With {first.loop.rule.title}'s usual tuning {first.why}. It had to be slowed "
                f"{cure}, so {_source(rule)}."
            )
        elif not rule.speed:
            notes.append(f"No rule suits this process, so {_source(rule)}.")
        elif chosen.why and (speed := loop.pinned[rule.speed]) != chosen.start:
            knob = rule.key(rule.speed)
            notes.append(
                f"{self.kind.symbol(knob)} was slowed from the usual {chosen.start:.3g} to "
                f"{speed:.3g}, since {chosen.why}."
            )
        if self._is_robust(chosen.sensitivity) and not self._is_sound(chosen):
            slowness = self._slowness(chosen)
            notes.append(
                f"This rule is slow here: as robust a loop can reject a load about {slowness:.0f} "
                "times as well. Add the design again, and keep the rule that it comes with."
            )
        return loop.noting(*notes)

    def _refusal(self, tried: list[_Candidate]) -> DesignError:
        if not tried:
            return self.refusals[-1 if self.is_free and len(self.refusals) > 1 else 0]
        lowest = min(each.sensitivity.worst for each in tried)
        title = tried[0].loop.rule.title
        who = "No rule gives" if self.is_free else f"{title} tuning does not give"
        loop, key = "loop", "rule"
        if self.is_free and "form" in self.given:
            loop, key = f"{self.given['form']} loop", "form"
        if lowest == math.inf:
            return DeclinedError(f"{who} a stable {loop} on this process.", key)
        return DeclinedError(f"{who} a robust {loop} on this process: Ms stays over 2.", key)


def _fault(found: Sensitivity, kept: Sensitivity) -> str:
    """Why a rule's own value could not stay, or nothing."""
    if found.worst == math.inf:
        return "the loop was unstable on the full plant"
    if found.own <= kept.own and found.whole <= kept.whole:
        return ""
    room = "" if found.worst > FRAGILE_MS else ", which left no room for the loop outside"
    return f"the worst Ms was {found.worst:.2f} on the full plant{room}"


def _source(rule: Rule) -> str:
    if rule.speed:
        return f"the {rule.title.lower()} rule is used"
    return "these gains were fitted to its frequency response"
