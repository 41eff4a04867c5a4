"""Group a unit's signals into its loops, by the tag in their names."""

import re

from tuning.recordings import Signal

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
