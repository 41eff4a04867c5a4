"""Edits to one loop of a design: its rule, its choices, its targets and its knobs."""

import copy
import math
from collections.abc import Callable

from components.editing.plant import parse_numbers
from components.editing.refusals import StaleError, UnknownEditError
from components.editing.trial import problem_with
from components.editing.typed import by_hand, in_form
from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop, TunedLoop
from tuning.evaluation import upset_of
from tuning.pid_forms import PID_FORMS
from tuning.plant import parse_number
from tuning.rules import TARGETS, Key, Manual, Rule, Settings, Typed, rounded, worst_peak
from tuning.structures import STRUCTURES, LoopKind
from tuning.study import rules_for

FALLBACK_TARGET = 2.0  # the limit of robustness, for a loop that has no usable peak
CHOICES = ("rule", "method", "form")
CANNOT_HOLD = "That form cannot hold these settings as they are, so they stay in this one."
READERS: dict[str, Callable[[str], object]] = {
    "number": parse_number,
    "whole": parse_number,
    "choice": str,
    "coefficients": parse_numbers,
}


def loops_of(study: Evaluated, index: int) -> list[tuple[LoopKind, Settings]]:
    """Each loop's kind and keys, with the defaults that are in force written out if it works."""
    closed, spec = study.closed_loop(index), study.study.designs[index]
    if isinstance(closed, ClosedLoop):
        return [(each.loop.kind, dict(each.loop.pinned)) for each in closed.loops]
    structure = STRUCTURES[spec.structure]
    counts, processes = structure.loop_counts, len(study.study.model.processes)
    loops = spec.loops or [{}] * (processes if processes in counts else counts[0])
    kinds = structure.kinds(len(loops))
    return [(kind, dict(loop)) for kind, loop in zip(kinds, loops, strict=True)]


def rule_of(kind: LoopKind, loop: Settings) -> type[Rule]:
    return kind.rule(rules_for(loop, kind)[0], loop)


def keys_shown(kind: LoopKind, loop: Settings) -> dict[str, Key]:
    """List the keys that a loop's card shows, with any targets in place of its speed."""
    rule = rule_of(kind, loop)
    targets = {name: key for name, key in rule.targets().items() if name in loop}
    own = (key for key in kind.keys_of(rule) if not (targets and key.name == rule.speed))
    return {key.name: key for key in own} | targets


def is_by_hand(rule: type[Rule]) -> bool:
    return issubclass(rule, Manual | Typed)


def edit_loop(
    before: Evaluated, study: Json, index: int, position: int, key: str, text: str
) -> str | None:
    """Set one key of a loop, and pin the others so that they do not move under the user's hand."""
    listed = loops_of(before, index)
    kind, loop = listed[position]
    study["designs"][index]["loops"] = [settings for _, settings in listed]
    if (spec := before.study.designs[index]).scheduled:
        # A default that was pinned would no longer suit each operating point.
        for at, (each, settings) in enumerate(listed):
            if (speed := rule_of(each, settings).speed) not in (
                spec.loops[at] if spec.loops else {}
            ):
                settings.pop(speed, None)
    closed = before.closed_loop(index)
    in_force = closed.loops[position].loop if isinstance(closed, ClosedLoop) else None
    rule = rule_of(kind, loop)

    is_current = before.study.roles[index] == "current"
    if key == "rule":
        if text not in kind.rules:
            raise UnknownEditError
        kept = kind.extras_in(loop)
        loop.clear()
        loop |= {"rule": text} | kept
        if text == "averaging" and before.aim == "smooth_flow":
            loop |= {"swing": before.study.aim.swing, "upset": upset_of(before.study)}
        if text == "manual" and in_force:
            loop.pop("pv_filter", None)
            loop |= by_hand(before, in_force)
    elif key == "form" and is_by_hand(rule):
        typed, note = in_form(before, in_force, loop, text)
        if note and is_current:
            raise DesignError(CANNOT_HOLD)
        kept = kind.extras_in(loop)
        if in_force:
            kept.pop("pv_filter", None)
        loop.clear()
        loop |= {"rule": "manual"} | kept | typed
        if text in PID_FORMS:
            study["view"]["vendor"] = text
        return note
    elif key == "by":
        if not text or not {rule.speed, *rule.targets()}.issuperset(text.split()):
            raise StaleError("the loop's rule has changed")
        _set_by(loop, rule, text.split(), in_force)
    elif not text.strip():
        loop.pop(key, None)
    else:
        if len(kind.rules) > 1:
            loop["rule"] = rules_for(loop, kind)[0]
        loop[key] = READERS[keys_shown(kind, loop)[key].kind](text)
    problem = problem_with(study, index)
    if problem and key in CHOICES:
        trial = copy.deepcopy(study)
        if changes := _make_room(trial, index, position, key):
            study["designs"][index] = trial["designs"][index]
            return f"To suit that choice, {' and '.join(changes)}."
    # Present settings may be typed in any order, and emptied again.
    if problem and in_force and not (is_current and problem.key == key and key not in loop):
        raise DesignError(str(problem))
    return None


def _set_by(loop: Settings, rule: type[Rule], ways: list[str], in_force: TunedLoop | None) -> None:
    """The speed knob, or one or both targets, starting from the present tuning."""
    for rival in {rule.speed, *TARGETS}.difference(ways):
        loop.pop(rival, None)
    for way in (way for way in ways if way not in loop):
        if way in TARGETS:
            peak = worst_peak(in_force.rule.judged(in_force.tuned), way) if in_force else math.inf
            # A peak of 100 is all but unstable, and no target to start from.
            loop[way] = rounded(max(peak, 1), 4) if peak < 100 else FALLBACK_TARGET
        elif in_force:
            loop[rule.speed] = rounded(in_force.tuned.settings[rule.speed], 5)


def _make_room(study: Json, index: int, position: int, chosen: str) -> list[str]:
    """Change what stands in the way of a choice. Says what it changed, or nothing if in vain."""
    design = study["designs"][index]
    loops = design["loops"]
    kinds = STRUCTURES[design["structure"]].kinds(len(loops))
    own, rule = loops[position], rule_of(kinds[position], loops[position])
    keys = {key.name: key for key in rule.keys if key.choices}
    # A rule may change its method or form, and a method its form.
    untried = {
        name: [
            each for each in rule.offered(name, own) if each != own.get(name, keys[name].default)
        ]
        for name in CHOICES[CHOICES.index(chosen) + 1 :]
        if name in keys
    }
    changes: dict[str, str] = {}
    while problem := problem_with(study, index):
        if problem.loop is None:
            return []
        kind, loop = kinds[problem.loop], loops[problem.loop]
        speeds = loop.keys() & {rule_of(kind, loop).speed, *rule_of(kind, loop).targets()}
        left = [name for name, choices in untried.items() if choices and loop is own]
        if problem.key in left or (left and not speeds):
            key = keys[problem.key if problem.key in left else left[0]]
            own[key.name] = untried[key.name].pop(0)
            changes[key.name] = f"the {key.name} is now {key.title(own[key.name])}"
        elif speeds:
            for name in speeds:
                del loop[name]
            whose = f"the {kind.role} loop" if len(loops) > 1 else "the loop"
            changes[kind.role] = f"{whose} is back at its recommended speed"
        else:
            return []
    return [*changes.values()]
