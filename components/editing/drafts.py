"""What becomes of the entries that could not be taken, as other edits follow."""

from components.editing.fields import field_in, renewed_by
from components.editing.loops import CHOICES
from components.editing.refusals import StaleError, UnknownEditError
from components.state.evaluated import Evaluated
from components.state.page import Draft

# A later edit to any of these may make room for a draft in another.
RETRIED = ("plant", "actual", "designs", "signals")
# A click that was refused is not made again later.
CLICKS = (".add", ".present", ".duplicate", ".take", ".rival")


def kept_after(edited: str, drafts: dict[str, Draft], now: Evaluated) -> dict[str, Draft]:
    """Those that still have their field, and their meaning, in the study that an edit left."""
    return {name: draft for name, draft in drafts.items() if _stands(edited, name, now)}


def _stands(edited: str, drafted: str, now: Evaluated) -> bool:
    try:
        field = field_in(now, drafted)
    except (StaleError, UnknownEditError):
        return False
    if edited != "show" and drafted.endswith(CLICKS):
        return False
    if any(epoch in field.epochs for epoch in renewed_by(edited)):
        return False
    path, (holder, _, key) = edited.split("."), edited.rpartition(".")
    if edited in ("designs.retune", "equalise"):
        is_a_knob = field.path[2:3] == ["loops"] and field.path[0] == "designs"
        return not is_a_knob or now.study.roles[int(field.path[1])] == "current"
    if key in ("retune", "take", "clear", "kind", "by", *CHOICES):
        return not drafted.startswith(f"{holder}.")
    if path[2:3] == ["feedforward"]:
        return drafted != f"{holder}.rule"
    # A process can be edited as text or as numbers, and the later of the two stands.
    is_same_process = path[:2] == ["plant", "processes"] and field.path[:3] == path[:3]
    return not (is_same_process and len(field.path) != len(path))
