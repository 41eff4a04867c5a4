"""The list of designs: each keeps its identity and its role while others come and go."""

from collections.abc import Iterator
from contextlib import contextmanager

from components.editing.refusals import StaleError
from components.state.evaluated import Evaluated
from components.state.offers import read_offer
from tuning.basics import Json
from tuning.rules import Settings

OUT_OF_DATE = "the study has changed since that tuning was worked out"


def insert(before: Evaluated, study: Json, design: Json, at: int | None = None) -> int:
    """Add a design, last unless `at` says where, with an identity that none has had."""
    at = len(study["designs"]) if at is None else at
    with _rearranging(before, study) as view:
        study["designs"].insert(at, design | {"id": str(view["next_id"])})
        view["designs"].insert(at, {})
    return at


def copy_of(design: Json, **changes: object) -> Json:
    """Copy a design as one more candidate, whatever the original's role."""
    return design | ({"role": "candidate"} if "role" in design else {}) | changes


def remove(before: Evaluated, study: Json, index: int) -> None:
    with _rearranging(before, study) as view:
        del study["designs"][index], view["designs"][index]
    selected = view.pop("selected", index)
    if selected != index:
        view["selected"] = selected - (selected > index)


def release_inner_loops(before: Evaluated, study: Json) -> None:
    """A design whose inner loops are given another tuning no longer keeps the current ones."""
    current = before.study.current
    if current and current.loops and before.present:
        now: Json = next((x for x in study["designs"] if x.get("role") == "current"), {})
        known = [current.loops[:-1], (now.get("loops") or [])[:-1]]
        for design in study["designs"]:
            inner = (design.get("loops") or [])[:-1]
            if design.get("keeps_inner") and inner and inner not in known:
                design["keeps_inner"] = False


def select(study: Json, index: int) -> None:
    study["view"]["selected"] = index


@contextmanager
def _rearranging(before: Evaluated, study: Json) -> Iterator[Json]:
    """Keep each design's identity while the list changes, and give the study's view.

    An `id` is left written only where it no longer follows from the position.
    """
    designs, view = study["designs"], study["view"]
    known = before.study.identities if len(designs) == len(before.study.designs) else None
    for index, design in enumerate(designs):
        design["id"] = known[index] if known else design.get("id", str(index))
    numbers = (int(each["id"]) + 1 for each in designs if each["id"].isdecimal())
    view["next_id"] = max([view.get("next_id", 0), *numbers])
    view.setdefault("designs", [])
    yield view
    for index, design in enumerate(designs):
        if design["id"] == str(index):
            del design["id"]


def offered(before: Evaluated, index: int, value: str) -> list[Settings] | None:
    """The tuning on offer, or None if the design has it already, as after a second click."""
    stamp, loops = read_offer(value)
    if loops and loops == before.study.designs[index].loops:
        return None
    if stamp != before.stamp(index) or not loops:
        raise StaleError(OUT_OF_DATE)
    return loops
