"""Group a unit's signals into its loops, by the tag in their names."""

import re

from tuning.basics import StudyError, unknown
from tuning.recordings.signals import Signal

# DeltaV adds .CV to any parameter, for its current value.
_PARAMETER = re.compile(
    r"(?i)(?<![a-z])(op|out(?:put)?|co|mv|cv|pv|w?sp|sv|set ?point|mode|auto)(?:\.(?:f_)?cv)?"
    r"(?![a-z])"
)
INPUTS, OUTPUTS = {"op", "out", "output", "co", "mv", "cv"}, {"pv", "cv", "mv"}


def loops_by_tag(signals: list[Signal]) -> dict[str, list[Signal]]:
    """Return the signals of each tag that has both a controller's output and a measurement."""
    groups: dict[str, dict[Signal, str]] = {}
    for signal in signals:
        name = signal.column.tag_and_unit[0]
        if matches := [*_PARAMETER.finditer(name)]:
            rest = name[: matches[-1].start()] + name[matches[-1].end() :]
            tag = re.sub(r"^[\s._:/-]+|[\s._:/\\(\[\])-]+$", "", rest)
            groups.setdefault(tag, {})[signal] = matches[-1][1].lower()
    return {
        tag: [*own]
        for tag, own in groups.items()
        if tag and any(a != b for a in INPUTS & {*own.values()} for b in OUTPUTS & {*own.values()})
    }


def find_tag(wanted: str, tags: list[str]) -> str:
    """Find a tag in any case, by the whole of it or by a part that no other has."""
    part = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", re.IGNORECASE)
    for found in ([*filter(part.fullmatch, tags)], [*filter(part.search, tags)]):
        if len(found) == 1:
            return found[0]
    none = "No tag has both an output and a measurement, as FIC1.OP and FIC1.PV do."
    raise StudyError(unknown("loop", wanted, tags) if tags else none, "loop")
