"""What becomes of the entries that could not be taken, as other edits follow."""

from contextlib import suppress

from components.editing.fields import Field, field_in
from components.editing.loops import CHOICES
from components.editing.refusals import StaleError, UnknownEditError
from components.state.evaluated import Evaluated
from components.state.page import Draft

# A later edit to any of these may make room for a draft in another.
RETRIED = ("plant", "actual", "designs", "signals")
# A click that was refused is not made again later.
CLICKS = ("add", "present", "duplicate", "take", "rival", "schedule")
# Each of these sets anew all that stands beside it.
RESETS = ("retune", "take", "clear", "kind", "by", *CHOICES)


def drafted_fields(drafts: dict[str, Draft], evaluated: Evaluated) -> dict[str, Field]:
    """Parse the names of the drafts, leaving out those whose fields this study lacks."""
    found = {}
    for name in drafts:
        with suppress(StaleError, UnknownEditError):
            found[name] = field_in(evaluated, name)
    return found


def kept_after(edited: Field, drafts: dict[str, Draft], evaluated: Evaluated) -> dict[str, Draft]:
    """Keep the drafts that still have their field, and their meaning, after an edit."""
    fields = drafted_fields(drafts, evaluated)
    return {
        name: drafts[name] for name, field in fields.items() if _stands(edited, field, evaluated)
    }


def _stands(edited: Field, drafted: Field, evaluated: Evaluated) -> bool:
    new, old = edited.at, drafted.at
    if old.key in CLICKS and new.key != "show":
        return False
    if any(epoch in drafted.epochs for epoch in edited.renews):
        return False
    if edited.name in ("designs.retune", "equalise"):
        return (
            old.keys[:2] != ("designs", "loops") or evaluated.study.roles[old.design] == "current"
        )
    if new.key in RESETS:
        return not drafted.name.startswith(f"{edited.holder}.")
    if new.keys[1:2] == ("feedforward",):
        return drafted.name != f"{edited.holder}.rule"
    # A process can be edited as text or as numbers, and the later of the two stands.
    is_same_process = new.keys[:2] == old.keys[:2] == ("plant", "processes")
    return not (is_same_process and new.process == old.process and len(new.keys) != len(old.keys))
