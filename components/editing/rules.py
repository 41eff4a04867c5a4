"""Compare rules: copies of one design that differ in the rule of one loop."""

from components.editing.added_designs import AddedDesigns
from components.editing.design_list import copy_of
from components.editing.design_names import form_of, name_by_rule, names_in, unused
from components.editing.loops import loops_of
from components.editing.refusals import StaleError
from components.state.address import Address
from components.state.evaluated import Evaluated, Shown
from components.words.tunings import rule_title
from tuning.basics import Json
from tuning.rules import RULES, rules_to_compare
from tuning.structures import STRUCTURES

COMPARABLE = ("single", "cascade")


def compared(evaluated: Evaluated) -> Shown | None:
    """The selected design, or failing that the first whose loops take any rule."""
    designs = [evaluated.selected, *evaluated.plotted] if evaluated.selected else []
    return next((design for design in designs if design.structure in COMPARABLE), None)


def add_rules(before: Evaluated, study: Json, at: Address, value: str) -> str:
    """Add a design for each other rule.

    `value` is the loop's position; the outermost if empty. With no design, a single loop.
    """
    base = compared(before)
    design: Json = study["designs"][base.index] if base else {"structure": "single"}
    loops = loops_of(before, base.index) if base else [(STRUCTURES["single"].kinds(1)[0], {})]
    if value not in ("", *map(str, range(len(loops)))):
        raise StaleError("the design to compare has no such loop now")
    position = int(value) if value else len(loops) - 1
    kind, settings = loops[position][0], [loop for _, loop in loops]
    wanted = form_of(base.result.loops[position].loop) if base else "PI"
    present = _present(before, base, position) if base else []
    names = names_in(before)
    added = AddedDesigns(before, study)
    for rival in rules_to_compare():
        rule = RULES[rival["rule"]]
        title, forms = rule_title(rule, rival), rule.offered("form", rival)
        form = wanted if wanted in forms else "PI"  # which every rule has
        if (title, form) not in present:
            own = rival | ({"form": form} if forms else {}) | kind.extras_in(settings[position])
            changed = [*settings[:position], own, *settings[position + 1 :]]
            name = unused(name_by_rule(title, form, kind.role), names)
            added.offer(title, copy_of(design, name=name, loops=changed))
    if not base:
        return added.note(", each as a single loop")
    study["view"]["selected"] = base.index
    loop = f"the {kind.role} loop of " if len(loops) > 1 else "the loop of "
    return added.note(f", on {loop}{base.name}")


def _present(evaluated: Evaluated, base: Shown, position: int) -> list[tuple[str, str]]:
    """The rule and form of that loop, in each design on show that is otherwise like the base."""

    def rest(design: Shown) -> object:
        loops = [each.loop.pinned for each in design.result.loops]
        del loops[position : position + 1]
        return design.structure, evaluated.study.designs[design.index].feedforward, loops

    loops = (
        each.result.loops[position].loop for each in evaluated.plotted if rest(each) == rest(base)
    )
    return [(rule_title(type(loop.rule), loop.tuned.settings), form_of(loop)) for loop in loops]
