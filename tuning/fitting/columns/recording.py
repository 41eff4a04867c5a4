"""The signals of a test, each in its role, and a record of what was assumed."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import StudyError, quoted
from tuning.fitting.columns.dropouts import bridged, dropouts, without
from tuning.fitting.columns.inputs import guess_input
from tuning.fitting.columns.loop import controlled, guess_mode, guess_set_point, possible_loads
from tuning.fitting.columns.outputs import guess_outputs
from tuning.fitting.columns.roles import Roles, find_roles
from tuning.recordings import (
    MODES,
    NO_COLUMN,
    Choices,
    Column,
    Hint,
    Signal,
    Table,
    counted,
    guess_time,
    is_clock,
    read_signal,
    row_times,
)

LONG_GAP = 20  # usual steps
NAMED_AS = {"setpoint": Hint.SET_POINT, "mode": Hint.MODE, "load": Hint.LOAD}


@dataclass(frozen=True)
class Columns:
    """The time, and the signals that the user named. `others` go by their field of `Choices`."""

    time: Column | None
    input: Column | None
    outputs: list[Column]
    others: dict[str, Column]


@dataclass(frozen=True)
class Recording:
    """`loads` are those that may be a measured load, or else the one that was named."""

    input: Signal
    outputs: list[Signal]
    set_point: Signal | None
    mode: Signal | None
    loads: list[Signal]
    is_load_named: bool
    roles: Roles
    time_unit: str
    notes: list[str]

    @property
    def controlled(self) -> Signal:
        return controlled(self.set_point, self.outputs)


def choose_columns(table: Table, choices: Choices) -> Columns:
    if len(choices.outputs) > 2:
        raise StudyError("Give one output, or two for a cascade.", "outputs")
    outputs = [table.find(name, "outputs") for name in choices.outputs]
    source = table.find(choices.input, "input") if choices.input else None
    time = table.find(choices.time, "time") if choices.time not in ("", NO_COLUMN) else None
    others = {
        key: table.find(name, key)
        for key in NAMED_AS
        if (name := getattr(choices, key)) not in ("", NO_COLUMN, *(MODES if key == "mode" else ()))
    }
    for key, column in others.items():
        if column.stamps or [*outputs, source, time, *others.values()].count(column) > 1:
            raise StudyError(f"{quoted(column.label)} has another role. Choose another.", key)
    named = [*outputs, *filter(None, [source, time]), *others.values()]
    for column in named:
        if named.count(column) > 1:
            raise StudyError(f"{quoted(column.label)} is chosen twice. Choose another.", "outputs")
        if column.stamps and column is not time:
            raise StudyError(f"{quoted(column.label)} holds times, not a signal.", "outputs")
    if not choices.time and choices.sample_time is None:
        time = guess_time([column for column in table.columns if column not in named])
    return Columns(time, source, outputs, others)


def record(table: Table, columns: Columns, choices: Choices) -> Recording:
    notes = list(table.notes)
    times, unit = row_times(table, columns.time, choices, notes)
    timed = np.isfinite(times)
    if not timed.all():
        notes.append(f"Skipped {counted(int((~timed).sum()), 'row')} with no time.")

    def is_signal(column: Column) -> bool:
        if column is columns.time or column.stamps:
            return False
        return bool(np.isfinite(column.values[timed]).any()) and not is_clock(column)

    signals = {
        column: read_signal(column, times, table.lines)
        for column in table.columns
        if column in (columns.input, *columns.outputs, *columns.others.values())
        or is_signal(column)
    }
    named = {key: signals[column] for key, column in columns.others.items()}
    roles = find_roles(list(signals.values()), {named[key]: NAMED_AS[key] for key in named})
    free = roles.without(named.get("load"), named.get("mode"))
    outputs = [signals[column] for column in columns.outputs]
    source = signals[columns.input] if columns.input else guess_input(free, outputs)
    if source.is_still and not (outputs or any(not each.is_still for each in free.of_plant)):
        raise StudyError(never_moves(source), "input")
    outputs = outputs or guess_outputs(free, source, notes)
    notes += [note for signal in (source, *outputs) for note in signal.notes]
    notes += _gap(outputs[0], unit)
    loop = [source, *outputs]
    set_point = (
        named.get("setpoint") if choices.setpoint else guess_set_point(free, source, outputs)
    )
    loop += filter(None, [set_point])
    mode = named.get("mode") if choices.mode else guess_mode(free, source, loop)
    loads = [*filter(None, [named.get("load")])] if choices.load else possible_loads(free, loop)
    if choices.load and loads and loads[0].is_still:
        notes.append(f"The load, {loads[0].name}, never moves, so its path cannot be fitted.")
    if len(lost := outputs[0].t[dropouts(source, outputs[0])]):
        source, outputs = bridged(source, lost), [without(each, lost) for each in outputs]
        notes.append(f"Left out {counted(len(lost), 'row')} in which the log only repeats itself.")
    notes = list(dict.fromkeys(notes))
    return Recording(
        source, outputs, set_point, mode, loads, bool(choices.load), roles, unit, notes
    )


def never_moves(source: Signal) -> str:
    return (
        f"The input, {source.name}, never moves. A test must hold a step in it, with at least one "
        "row before the step."
    )


def _gap(output: Signal, unit: str) -> list[str]:
    steps = np.diff(output.t)
    if not (len(steps) and steps.max() > LONG_GAP * np.median(steps) > 0):
        return []
    note = (
        f"There is a gap of {steps.max():.4g} {unit} after {output.t[steps.argmax()]:.5g} {unit}. "
        "The input was taken to hold through it."
    )
    if unit == "s" and 3600 < steps.max() < 3700:
        note += " If the clocks went forward then, fit one side of it."
    return [note]
