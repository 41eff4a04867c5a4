"""A file as named columns of numbers."""

import re
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from tuning.basics import Floats, StudyError, cached_property, quoted, unknown
from tuning.recordings.cells import read_cells
from tuning.recordings.choices import Choices
from tuning.recordings.clock_spellings import respell_clocks
from tuning.recordings.layout import Body, counted, find_body
from tuning.recordings.limits import MAX_CELLS, TOO_MANY
from tuning.recordings.names import TIME_NAME
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import (
    check_points,
    decimal_mark,
    plain,
    read_numbers,
    without_markers,
)

MAX_TAGS = 200  # a column with more distinct words is not taken for a list of tags
_TAG_NAME = re.compile(r"tag|^(name|item|point|variable|signal|channel)", re.IGNORECASE)
_PARAMETER_NAME = re.compile(r"param|attrib|field|property|suffix", re.IGNORECASE)
_QUALITY = re.compile(r"\W*((good|ok|bad|uncertain|questionable).*)?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[](?!(?:OP|CO|[MPSCD]V|SP|(?i:set ?point))\W)([^(\[]+)[)\]]")
_MODE = re.compile(
    r"(?P<manual>[il]?man(ual)?|hand|m)|aut(o|omatic)?|r?cas(cade)?|a|", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a file, with NaN in a row that has no value.

    `unread` of those rows should have had one. A column of dates or clock times has `stamps`
    instead, since reading them may raise a question. One that `is_mode` held words such as MAN and
    AUTO, and is 0 in manual.
    """

    number: int
    name: str
    values: Floats
    unread: int = 0
    stamps: tuple[str, ...] = ()
    is_mode: bool = False

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def bare_name(self) -> str:
        return re.sub(r"(?<=.)\s*[(\[].*", "", self.name)

    @property
    def tag_and_unit(self) -> tuple[str, str]:
        found = _WITH_UNIT.fullmatch(self.label)
        return (found[1], found[2].strip()) if found else (self.label, "")

    @cached_property
    def known(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def moves(self) -> bool:
        return bool((self.known != self.known[:1]).any())


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: list[int]
    notes: list[str]

    def find(self, wanted: str, key: str) -> Column:
        """Find a column by its number from 1, or by its name in any case, with or without unit."""
        wanted = plain(wanted)
        for key_of in map(attrgetter, ("number", "name", "bare_name")):
            for fold in (str, str.casefold):
                found = [each for each in self.columns if fold(wanted) == fold(str(key_of(each)))]
                if len(found) == 1:
                    return found[0]
                if found:
                    numbers = " and ".join(str(column.number) for column in found)
                    raise StudyError(
                        f"{quoted(wanted)} names columns {numbers}. Use a number.", key
                    )
        labels = [column.name or str(column.number) for column in self.columns]
        raise StudyError(unknown("column of numbers", wanted, labels), key)


def read_table(content: bytes, choices: Choices) -> Table:
    sheet = read_cells(content)
    notes = sheet.notes
    respell_clocks(sheet, choices.dates, notes)
    body = find_body(sheet, notes)
    marks = {
        index: choices.decimal or decimal_mark(cells)
        for index, cells in enumerate(with_pauses(body.columns, 1))
        if body.kinds[index] == "number"
    }
    usual = next((mark for mark in ("comma", "point") if mark in marks.values()), "")
    if not usual and sheet.separator == ";":
        has_commas = any("," in cell for index in marks for cell in body.columns[index])
        usual = "comma" if has_commas else ""
    if usual == "comma":
        notes.append("Read commas in numbers as decimal marks.")
    columns: list[Column] = []
    for index, (name, kind, cells) in enumerate(
        with_pauses(zip(body.names, body.kinds, body.columns, strict=True), 1)
    ):
        if kind == "number":
            values = read_numbers(cells, marks[index] or usual)
            if not marks[index] and usual != "comma":
                check_points(cells, values)
            values = without_markers(values)
            columns.append(Column(index + 1, name, values, int(np.isnan(values).sum())))
        elif kind == "stamp":
            _add_stamps(columns, Column(index + 1, name, np.empty(0), stamps=cells))
        elif columns and _is_quality(cells):
            columns[-1] = _only_good(columns[-1], cells)
    if paired := _by_pairs(columns):
        notes.append("Each signal has a column of times of its own, to its left.")
        return Table(paired, body.lines * (len(paired) - 1), notes)
    if tagged := _by_tag(body, columns, notes):
        return Table(tagged, body.lines, notes)
    return Table(sorted([*columns, *_modes(body)], key=attrgetter("number")), body.lines, notes)


def _modes(body: Body) -> list[Column]:
    """Read columns of words such as MAN and AUTO, as 0 in manual and 1 otherwise."""
    found = []
    for index, cells in enumerate(body.columns):
        words = set(cells) if body.kinds[index] == "word" else set()
        matches = {word: match for word in words if (match := _MODE.fullmatch(word.strip()))}
        if words and len(matches) == len(words):
            closed = {word: not match["manual"] for word, match in matches.items() if match[0]}
            values = np.array([closed.get(cell, np.nan) for cell in cells], dtype=float)
            found.append(Column(index + 1, body.names[index] or "Mode", values, is_mode=True))
    return found


def _add_stamps(columns: list[Column], new: Column) -> None:
    """Add a column of stamps, joining a date and a clock time that stand side by side."""
    last = columns[-1] if columns else new
    has_clock = [":" in "".join(column.stamps[:50]) for column in (last, new)]
    if last.stamps and has_clock[0] != has_clock[1]:
        stamps = tuple(map(" ".join, zip(last.stamps, new.stamps, strict=True)))
        columns[-1] = replace(last, name=f"{last.name} {new.name}".strip(), stamps=stamps)
    else:
        columns.append(new)


def _is_quality(cells: tuple[str, ...]) -> bool:
    return all(_QUALITY.fullmatch(cell[:80]) for cell in set(cells))


def _only_good(column: Column, quality: tuple[str, ...]) -> Column:
    if column.stamps:
        return column
    good = [cell.strip(" ([").lower()[:2] in ("go", "ok", "") for cell in quality]
    values = np.where(good, column.values, np.nan)
    return replace(column, values=values, unread=int(np.isnan(values).sum()))


def _by_pairs(columns: list[Column]) -> list[Column]:
    """Stack alternate columns of times and values on one time, or return [] for other layouts."""
    times, signals = columns[::2], columns[1::2]
    if len(times) < 2 or len(times) != len(signals) or any(each.stamps for each in signals):
        return []
    if all(each.stamps for each in times):
        time = replace(times[0], stamps=tuple(cell for each in times for cell in each.stamps))
    elif all(
        each.moves and re.search(f"{TIME_NAME.pattern}|^(?-i:t)\\d", each.name, re.I)
        for each in times
    ):
        spans = [(each.known.min(), each.known.max()) for each in times]
        # One clock in two units is not two clocks.
        if min(end for _, end in spans) - max(start for start, _ in spans) < np.ptp(spans) / 5:
            return []
        time = replace(
            times[0],
            name=f"Time {times[0].name}",
            values=np.concatenate([each.values for each in times]),
        )
    else:
        return []
    if len(signals) ** 2 * len(signals[0].values) > 3 * MAX_CELLS:
        raise StudyError(TOO_MANY)
    found = [time]
    for index, signal in enumerate(signals):
        values = np.full((len(signals), len(signal.values)), np.nan)
        values[index] = signal.values
        found.append(replace(signal, values=values.ravel()))
    return found


def _by_tag(body: Body, columns: list[Column], notes: list[str]) -> list[Column]:
    """Turn a historian's row per tag into a column per tag, or return [] for other layouts."""
    times = [each for each in columns if each.stamps or TIME_NAME.search(each.name)] or columns[:1]
    named = [index for index, name in enumerate(body.names) if _TAG_NAME.search(name)]
    wordy = [index for index, kind in enumerate(body.kinds) if kind == "word"]
    parameters = [index for index in wordy if _PARAMETER_NAME.match(body.names[index])]
    for index in dict.fromkeys([*named, *wordy]):
        name, cells = body.names[index], body.columns[index]
        if _is_quality(cells) or all(_MODE.fullmatch(cell) for cell in set(cells)):
            continue
        if parameters and index not in parameters:
            cells = tuple(map(".".join, zip(cells, body.columns[parameters[0]], strict=True)))
            name = f"{name}.{body.names[parameters[0]]}"
        others = [each for each in columns if each not in times and each.number != index + 1]
        called_value = [each for each in others if re.match(r"(?i)val(ue)?\b|wert", each.name)]
        values = called_value or [each for each in others if each.moves]
        labels = np.array([cell.strip()[-80:] for cell in cells], dtype=object)
        tags = [tag for tag in dict.fromkeys(labels) if tag and tag != name]
        if len(values) != 1 or not 2 <= len(tags) <= min(MAX_TAGS, len(cells) / 3):
            continue
        if len(tags) * len(cells) > 3 * MAX_CELLS:
            raise StudyError(TOO_MANY)
        notes.append(f"There is one row for each tag, read as {counted(len(tags), 'column')}.")
        found = [replace(times[0], number=1)]
        for number, tag in enumerate(with_pauses(tags, 1), 2):
            own = labels == tag
            unread = int(np.isnan(values[0].values[own]).sum())
            found.append(Column(number, tag, np.where(own, values[0].values, np.nan), unread))
        return found
    return []
