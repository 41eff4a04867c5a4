"""A table's columns as signals in time, with those that the user named."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import StudyError, between_pieces, quoted
from tuning.recordings.choices import MODES, NO_COLUMN, Choices
from tuning.recordings.clocks import guess_time, is_clock
from tuning.recordings.layout import counted
from tuning.recordings.signals import Signal, read_signal
from tuning.recordings.table import Column, Table
from tuning.recordings.timing import row_times


@dataclass(frozen=True)
class Columns:
    """The time, and the columns that the user named. `named` goes by the fields of `Choices`."""

    time: Column | None
    outputs: list[Column]
    named: dict[str, Column]


@dataclass(frozen=True)
class FileSignals:
    """`all` the signals, without clocks and counters, and of them those that the user named."""

    all: list[Signal]
    outputs: list[Signal]
    named: dict[str, Signal]
    time_unit: str
    notes: list[str]

    def without(self, others: list[Signal]) -> "FileSignals":
        dropped = set(others) - {*self.outputs, *self.named.values()}
        return replace(self, all=[each for each in self.all if each not in dropped])


def choose_columns(table: Table, choices: Choices) -> Columns:
    if len(choices.outputs) > 2:
        raise StudyError("Give one output, or two for a cascade.", "outputs")
    outputs = [table.find(name, "outputs") for name in choices.outputs]
    source = {"input": table.find(choices.input, "input")} if choices.input else {}
    time = table.find(choices.time, "time") if choices.time not in ("", NO_COLUMN) else None
    others = {
        key: table.find(name, key)
        for key in ("setpoint", "mode", "load")
        if (name := getattr(choices, key)) not in ("", NO_COLUMN, *(MODES if key == "mode" else ()))
    }
    taken = [*outputs, *source.values(), *filter(None, [time]), *others.values()]
    for key, column in others.items():
        if column.stamps or taken.count(column) > 1:
            raise StudyError(f"{quoted(column.label)} has another role. Choose another.", key)
    for column in taken:
        if taken.count(column) > 1:
            raise StudyError(f"{quoted(column.label)} is chosen twice. Choose another.", "outputs")
        if column.stamps and column is not time:
            raise StudyError(f"{quoted(column.label)} holds times, not a signal.", "outputs")
    if not choices.time and choices.sample_time is None:
        time = guess_time([column for column in table.columns if column not in taken])
    return Columns(time, outputs, source | others)


def read_signals(table: Table, columns: Columns, choices: Choices) -> FileSignals:
    notes = list(table.notes)
    times, unit = row_times(table, columns.time, choices, notes)
    timed = np.isfinite(times)
    if not timed.all():
        notes.append(f"Skipped {counted(int((~timed).sum()), 'row')} with no time.")

    def is_signal(column: Column) -> bool:
        between_pieces.get()()
        if column in (*columns.outputs, *columns.named.values()):
            return True
        if column is columns.time or column.stamps:
            return False
        return bool(np.isfinite(column.values[timed]).any()) and not is_clock(column)

    signals = {
        column: read_signal(column, times, table.lines)
        for column in table.columns
        if is_signal(column)
    }
    named = {key: signals[column] for key, column in columns.named.items()}
    outputs = [signals[column] for column in columns.outputs]
    return FileSignals([*signals.values()], outputs, named, unit, notes)
