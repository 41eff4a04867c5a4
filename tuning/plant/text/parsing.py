"""Read a process as people type or paste it. Text with two readings is refused, with both shown."""

import re
from functools import lru_cache

import numpy as np

from tuning.basics import StudyError, quoted
from tuning.plant.process import Process
from tuning.plant.text.grammar import Parser
from tuning.plant.text.latex import without_latex
from tuning.plant.text.notation import NUMBER, formula_in, number, plain
from tuning.plant.text.printouts import without_printout
from tuning.plant.text.readings import Reading, UnclearError
from tuning.plant.text.tokens import EXAMPLE

MAX_CHARACTERS = 500
MAX_PASTED = 2000  # with a printout's header, dashes and spaces
MOST_CORRECTIONS, MOST_TRIES = 3, 24  # these keep the message short, and its search quick
TOO_LONG = f"The text is over the limit of {MAX_CHARACTERS} characters. Shorten it."


@lru_cache(maxsize=512)
def parse_process(text: str) -> Process:
    """Read text such as `2 exp(-3s)/(5s+1)`, or raise a `StudyError` that says how to mend it."""
    if len(text) > MAX_PASTED:
        raise StudyError(TOO_LONG)
    statement, is_printout = without_printout(plain(text))
    formula = " ".join(formula_in(without_latex(statement)).split())
    if min(len(text), len(formula)) > MAX_CHARACTERS:
        raise StudyError(TOO_LONG)
    if not formula:
        raise StudyError(f"The process is empty. Type one such as {EXAMPLE}.")
    try:
        return _process(formula, is_printout=is_printout)
    except UnclearError as doubt:
        corrections = ", or ".join(f"{text} {meaning}" for text, meaning in _corrections(doubt))
        raise StudyError(f"{doubt} Write {corrections}.") from None


def parse_number(text: str) -> float:
    """Read one number, with a decimal point or comma."""
    digits = plain(text[:MAX_CHARACTERS]).strip()
    if not re.fullmatch(rf"[+-]?{NUMBER}", digits):
        raise StudyError(f"{quoted(text)} is not a number. Type one such as 2.5.")
    value = number(digits)
    if not np.isfinite(value):
        raise StudyError(f"{quoted(text)} is too large. Type a smaller number.")
    return value


def _process(formula: str, *, is_printout: bool = False) -> Process:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            value = Parser(formula).whole()
            return (value.without_doubled_poles() if is_printout else value).process()
    except (ArithmeticError, np.linalg.LinAlgError):
        raise StudyError("A number is too large or too small. Choose other units.") from None


def _corrections(doubt: UnclearError) -> list[Reading]:
    """Return the readings that are processes, with any further doubts in them settled too."""
    waiting, faults = list(doubt.readings), []
    corrections: dict[Process, Reading] = {}
    for _ in range(MOST_TRIES):
        if not waiting or len(corrections) == MOST_CORRECTIONS:
            break
        reading = waiting.pop(0)
        try:
            corrections.setdefault(_process(reading.text), reading)
        except UnclearError as further:
            waiting[:0] = [
                Reading(text, " and ".join(dict.fromkeys([reading.meaning, meaning])))
                for text, meaning in further.readings
            ]
        except StudyError as fault:
            faults.append(fault.reason)
    if not corrections:
        advice = faults[0] if faults else "Write out every operator and bracket."
        raise StudyError(f"{doubt} {advice}") from None
    return list(corrections.values())
