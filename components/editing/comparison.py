"""Compare all and Equal robustness, each of which says what it did."""

import math

from components.editing.added_designs import AddedDesigns
from components.editing.design_list import copy_of
from components.editing.feedforward import BEST_FIRST
from components.editing.plant import show_measured_load
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.wording import figure, listed
from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop, can_be_detuned
from tuning.evaluation import retuned_design
from tuning.plant import parse_number
from tuning.rules import TARGETS, Averaging
from tuning.structures import STRUCTURES
from tuning.study import MAX_NAME

FEEDFORWARD_SUFFIX = " with feedforward"
AT_THE_TARGET = 0.99  # a design further below its target is as fast as its knobs allow
OTHERS = "Add design says what the other structures need."


def add_structures(before: Evaluated, study: Json, at: Address, value: str) -> str:
    """Add each structure that suits the plant and is not yet shown."""
    added, unsuited = AddedDesigns(before, study), False
    # One that fails, or is only a record of the plant, does not show what its structure can do.
    working = [each for each in before.nominal.plotted if each.result.stable]
    shown = {d.structure for d in working if not (d.is_current or d.result.feedforward)}
    for name, structure in STRUCTURES.items():
        if before.why_not(name):
            unsuited = True
        elif name not in shown:
            added.offer(structure.title, {"structure": name})
    if before.study.model.measured_load and not any(each.result.feedforward for each in working):
        single = _single_loop(before)
        versions = (single | {"feedforward": {"rule": rule}} for rule in BEST_FIRST)
        if added.offer("feedforward", *versions):
            show_measured_load(study)
    return f"{added.note()} {OTHERS}" if unsuited else added.note()


def _single_loop(evaluated: Evaluated) -> Json:
    """Copy the user's stable single loop, if any, so that only the feedforward differs."""
    for design in evaluated.plotted:
        if design.structure == "single" and design.result.stable:
            name = f"{design.name[: MAX_NAME - len(FEEDFORWARD_SUFFIX)]}{FEEDFORWARD_SUFFIX}"
            return copy_of(evaluated.data["designs"][design.index], name=name)
    return {"structure": "single"}


def set_target(before: Evaluated, study: Json, at: Address, value: str) -> None:
    study["view"]["target"] = (
        TARGETS["ms"].checked(parse_number(value)) if value else before.view.target
    )


def retune_to_equal_ms(before: Evaluated, study: Json, at: Address, value: str) -> str:
    """Retune every design that has a rule to its fastest within one worst Ms."""
    set_target(before, study, at, value)
    target = study["view"]["target"]
    retuned, notes, has_changed = [], [], False
    for index in range(len(before.study.designs)):
        closed, name = before.closed_loop(index), before.study.name_of(index)
        if before.study.roles[index] == "current":
            notes.append(f"{name} is a record of the plant, and was left alone.")
            continue
        if isinstance(closed, ClosedLoop) and not can_be_detuned(
            [each.loop for each in closed.loops]
        ):
            how = (
                "for its swing" if isinstance(closed.loops[-1].loop.rule, Averaging) else "by hand"
            )
            notes.append(f"{name} is tuned {how}, and was left alone.")
            continue
        try:
            keys, reached = retuned_design(before.study, index, target)
        except DesignError:
            notes.append(f"{name} cannot be applied to this plant.")
            continue
        if not keys:
            lowest = (
                f"its lowest is {figure(reached)}, with its knobs in their present ratio"
                if math.isfinite(reached)
                else "it stays unstable"
            )
            notes.append(f"{name} cannot reach it: {lowest}.")
            continue
        study["designs"][index] |= keys
        has_changed = True
        if reached < AT_THE_TARGET * target:
            notes.append(f"{name} stays under it at its fastest, with {figure(reached)}.")
        else:
            retuned.append(name)
    if has_changed and before.study.real != before.study.model:
        notes.append("That is on the model; the figures shown are for the real plant.")
    subject = f"Retuned {listed(retuned)} to" if retuned else "Nothing is at"
    return " ".join([f"{subject} a worst Ms of {target:g}.", *notes])
