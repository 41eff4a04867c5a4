"""Tell what a cell holds, and read a column of numbers in any of the usual spellings."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from tuning.basics import Floats, StudyError, quoted
from tuning.recordings.pauses import with_pauses

Kind = Literal["number", "stamp", "missing", "word"]
VALUES = ("number", "stamp")

_UNIT = r"(?:\s*(?:%|°\w?|m?s)|\s+[^\W\d][\w/°]{0,5})?"
_NUMBER = re.compile(rf"([-+]?(?:\d[\d.,']*(?: \d{{3}}[\d.,]*)*|[.,]\d+)(?:[eE][-+]?\d+)?){_UNIT}")
_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\.?"
    r"|\d{1,2}[-./ ]+(?:de )?[^\W\d]{3,12}[-./, ]+(?:de )?\d{2,4}"
    r"|[^\W\d]{3,12}\.? \d{1,2},? \d{4}"
)
CLOCK = (
    r"(?<![\d:])(\d+):(\d\d)(?::(\d\d?))?(?:[.,:](\d+))?\s*([AaPp]\.?[Mm]\.?)?\s*"
    r"(?:(?:UTC|GMT)?([-+])(\d\d?):?(\d\d)?|[A-Z]{1,5}\b)?"
)
_STAMP = re.compile(
    rf"(?:[^\W\d]{{3}},? )?(?:(?:{_DATE})(?:[-T_, ]+{CLOCK})?|{CLOCK}(?:[, ]+(?:{_DATE}))?)"
)
# A clock time with no colons, perhaps after a date.
OTHER_CLOCK = re.compile(
    r"(?:(?:(?P<year>\d{4})[-/._]?(?P<month>\d\d)[-/._]?(?P<day>\d\d)"
    r"|(?P<date>\d\d?[-/.]\d\d?[-/.]\d{2,4}))[-T_ ]+)?"
    r"(?P<hours>[01]?\d|2[0-3])(?P<mark>[-._/']|h ?|(?<=[-T_ ]\d\d))"
    r"(?P<minutes>[0-5]\d)(?:(?P=mark)| ?m(?:in)? ?)"
    r"(?P<seconds>[0-5]\d)(?:[-._,](?P<fraction>\d{1,6}))?s?"
)
_MISSING = re.compile(
    r"[-?*]*|[-+]?(nan|inf|infinity)|n/?a|null|none|bad( .*)?|no data|i/o timeout|#[A-Z/0]+[!?]?",
    re.IGNORECASE,
)
# A mark is a decimal one if it cannot be grouping thousands.
_DECIMAL = (
    r"{0}\d{{1,2}}(?![\d.,])|{0}\d{{4}}|(?<![\d.,])0?{0}\d|\d{{4}}{0}|{1}\d{{3}}{0}|{0}\d+[eE]"
)
_SIGNS_OF = {
    "point": re.compile(_DECIMAL.format(r"\.", "[,' ]") + r"|,\d{3},"),
    "comma": re.compile(_DECIMAL.format(",", "[.' ]") + r"|\.\d{3}\."),
}
SAMPLED_CELLS = 3000  # to find the decimal mark: more are surer, but slower
MARKER_DISTANCE = 50  # times the range of the other values: a nearer one may be a real reading


def plain(text: str) -> str:
    """Make full-width digits, no-break spaces and true minus signs ordinary."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip()


def kind_of(cell: str) -> Kind:
    cell = plain(cell[:80])
    if _MISSING.fullmatch(cell):
        return "missing"
    if _STAMP.fullmatch(cell) or OTHER_CLOCK.fullmatch(cell):
        return "stamp"
    return "number" if _NUMBER.fullmatch(cell) else "word"


def decimal_mark(cells: Sequence[str]) -> str:
    """Name the mark that these cells show to be the decimal one, or return "" if they do not."""
    text = plain("\n".join(cell[:40] for cell in cells[:: len(cells) // SAMPLED_CELLS + 1]))
    counts = {mark: len(signs.findall(text)) for mark, signs in _SIGNS_OF.items()}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else ""


def read_numbers(cells: Sequence[str], mark: str) -> Floats:
    """Read cells as numbers, or NaN. With no decimal mark known, a comma raises a question."""
    numbers = None
    if mark != "comma":
        with suppress(ValueError):
            numbers = np.array(cells, dtype=float)
    if numbers is None:
        known = {cell: _number(cell, mark) for cell in with_pauses(dict.fromkeys(cells))}
        numbers = np.array([known[cell] for cell in cells])
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan)


def without_markers(numbers: Floats) -> Floats:
    """Replace by NaN a lone value far from the rest, such as −9999, which marks a bad reading."""
    distinct = np.unique(numbers[np.isfinite(numbers)])
    for marker, rest in ((distinct[:1], distinct[1:]), (distinct[-1:], distinct[:-1])):
        is_far = len(rest) > 1 and np.abs(rest - marker).min() > MARKER_DISTANCE * np.ptp(rest)
        if is_far and abs(marker[0]) > np.abs(rest).max() and np.mean(numbers == marker) < 0.2:
            return np.where(numbers == marker, np.nan, numbers)
    return numbers


def check_points(cells: Sequence[str], numbers: Floats) -> None:
    """Ask about a column such as 960, 1.140, whose points would make it leap."""
    pointed = np.array(["." in cell for cell in cells]) & np.isfinite(numbers)
    whole = np.abs(numbers[~pointed & np.isfinite(numbers)])
    if pointed.any() and whole.max(initial=0) > 50 * np.abs(numbers[pointed]).min():
        raise _ambiguous("point", cells[int(pointed.argmax())])


def _ambiguous(mark: str, cell: str) -> StudyError:
    return StudyError(
        f"The {mark} in {quoted(cell)} may mark decimals or thousands. Say which is the decimal "
        "mark.",
        "decimal",
    )


def _number(cell: str, mark: str) -> float:
    decimal, grouping = ",." if mark == "comma" else ".,"
    if grouping not in cell:
        with suppress(ValueError):
            return float(cell.replace(decimal, "."))
    found = _NUMBER.fullmatch(plain(cell[:80]))
    if not found:
        return math.nan
    if "," in found[1] and not mark:
        raise _ambiguous("comma", cell)
    digits = re.sub(rf"(?<=\d)[{grouping}' ](?=\d{{3}}(?!\d))", "", found[1])
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return math.nan
