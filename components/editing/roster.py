"""The list of designs: each keeps its identity and its role while others come and go."""

from components.editing.refusals import StaleError
from components.state.evaluated import Evaluated
from components.state.offers import read_offer
from tuning.basics import Json
from tuning.rules import Settings

OUT_OF_DATE = "the study has changed since that tuning was worked out"


def insert(before: Evaluated, study: Json, design: Json, at: int | None = None) -> int:
    """Add a design, last unless `at` says where, with an identity that none has had."""
    designs, view = study["designs"], study["view"]
    _write_out(before, study)
    numbers = (int(each["id"]) + 1 for each in designs if each["id"].isdecimal())
    number = max([view.get("next_id", 0), *numbers])
    at, view["next_id"] = len(designs) if at is None else at, number + 1
    designs.insert(at, design | {"id": str(number)})
    view["designs"].insert(at, {})
    return at


def copy_of(design: Json, **changes: object) -> Json:
    """It is one more candidate, whatever the original's role."""
    return design | {"role": "candidate"} | changes


def remove(before: Evaluated, study: Json, index: int) -> None:
    _write_out(before, study)
    view, gone = study["view"], study["designs"].pop(index)["id"]
    view["next_id"] = max(view.get("next_id", 0), int(gone) + 1 if gone.isdecimal() else 0)
    del view["designs"][index]
    selected = view.pop("selected", index)
    if selected != index:
        view["selected"] = selected - (selected > index)


def select(study: Json, index: int) -> None:
    study["view"]["selected"] = index


def _write_out(before: Evaluated, study: Json) -> None:
    """Identities that followed position must not move when the list does."""
    study["view"].setdefault("designs", [])
    if len(study["designs"]) == len(before.study.designs):
        for design, own in zip(study["designs"], before.study.identities, strict=True):
            design["id"] = own


def offered(before: Evaluated, index: int, value: str) -> list[Settings] | None:
    """The tuning on offer, or None if the design has it already, as after a second click."""
    stamp, loops = read_offer(value)
    if loops and loops == before.study.designs[index].loops:
        return None
    if stamp != before.stamp(index) or not loops:
        raise StaleError(OUT_OF_DATE)
    return loops
