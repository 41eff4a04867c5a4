"""Read a call of tf or zpk, as MATLAB and python-control write it. Nothing is run."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from tuning.basics import StudyError, product, quoted
from tuning.plant.text.brackets import CLOSING, end_of_bracket, outside_brackets, split
from tuning.plant.text.expression import Expression, S
from tuning.plant.text.notation import DISCRETE, MANY_SIGNALS

CALL = r"(?:[a-z]+\.){0,2}(?:tf|zpk|transferfunction)\s*(?=\()"
_DELAYS = ("inputdelay", "outputdelay", "iodelay", "iodelaymatrix")
_LABELS = r"(?:input|output)?name|(?:input|output)(?:s|unit)|display_?format|notes"
_USAGE = "Write tf([2], [5 1]) for coefficients, or zpk([-1], [-2 -3], 6) for roots and a gain."
_UNQUOTED_COMMA = r",(?=(?:[^']*'[^']*')*[^']*$)"
# As in MATLAB, [1 -2] is two numbers, and [1 - 2] is one.
_SPACE_BETWEEN = r"(?<=[\w.)])\s+(?=[+-]?[\w.(])"
_COMPLEX = re.compile(r"(?P<real>.*?)(?P<imag>[+-]?\s*(?:[0-9.]+(?:e[+-]?[0-9]+)?\*?)?)[ij]")


class Call:
    """A call of tf or zpk. `read` gives the value of a formula in it, such as one coefficient."""

    def __init__(self, text: str, read: Callable[[str], Expression]) -> None:
        self.read = read
        name, _, inside = text[:-1].partition("(")
        self.is_zpk = "zpk" in name
        self.arguments = split(_UNQUOTED_COMMA, inside)

    def value(self) -> Expression:
        if self.arguments in (["'s'"], ["'p'"]):
            return S
        if self.arguments[0] in ("'z'", "'q'"):
            raise StudyError(DISCRETE)
        given, options = self.given_and_options()
        count = 3 if self.is_zpk else 2
        if len(given) == 1:
            system = Expression(self.real(given[0]))
        elif len(given) not in (count, count + 1):
            raise StudyError(f"This call has {len(given)} arguments. {_USAGE}")
        elif self.is_zpk:
            zeros, poles = map(self.roots, given[:2])
            system = Expression.from_roots(self.real(given[2]), zeros, poles)
        else:
            above, below = (Expression.from_coefficients(self.reals(each)) for each in given[:2])
            system = above / below
        if given[count:] and self.is_sampled(given[count]):
            raise StudyError(
                f"The argument {given[count]} is a sample time. {DISCRETE} If you meant a dead "
                "time, put 'InputDelay' and a comma before it."
            )
        delay = sum(self.delay_from(key, value) for key, value in options)
        return system.without_doubled_poles() * Expression(1, delay=delay)

    def given_and_options(self) -> tuple[list[str], list[tuple[str, str]]]:
        """Part the positional arguments from the options, written 'name', value or name=value."""
        given, options, rest = [], [], iter(self.arguments)
        for argument in rest:
            if keyword := re.fullmatch(r"(\w+)\s*=\s*(.*)", argument):
                options.append((keyword[1], keyword[2]))
            elif argument.startswith("'"):
                options.append((argument.strip("'"), next(rest, "")))
            elif options:
                raise StudyError(
                    f"{quoted(argument)} follows no name. Write decimals with a point."
                )
            else:
                given.append(argument)
        for key, count in Counter(key for key, _ in options).items():
            if count > 1:
                raise StudyError(f"{quoted(key)} is given twice. Keep one.")
        return given, options

    def delay_from(self, key: str, value: str) -> float:
        if key in _DELAYS:
            if (delay := self.real(value)) < 0:
                raise StudyError("A dead time cannot be negative. Type 0 or more.")
            return delay
        if key in ("ts", "dt", "variable"):
            if value not in ("'s'", "'p'") and (key == "variable" or self.is_sampled(value)):
                raise StudyError(DISCRETE)
        elif key == "timeunit":
            raise StudyError("Remove 'TimeUnit', and choose it as the study's time unit.")
        elif not re.fullmatch(_LABELS, key):
            raise StudyError(
                f"The option {quoted(key)} is not understood. A dead time is 'InputDelay', "
                "'OutputDelay' or 'ioDelay'."
            )
        return 0.0

    def is_sampled(self, time: str) -> bool:
        return time == "true" or (time != "none" and self.real(time) != 0)

    def roots(self, text: str) -> list[complex]:
        roots = self.vector(text)
        if Counter(roots) != Counter(root.conjugate() for root in roots):
            raise StudyError("A complex zero or pole has no conjugate. Add it.")
        return roots

    def real(self, text: str) -> float:
        values = self.reals(text)
        if len(values) != 1:
            raise StudyError(f"{quoted(text)} must be one number. {_USAGE}")
        return values[0]

    def reals(self, text: str) -> list[float]:
        if ";" in text:
            raise StudyError(MANY_SIGNALS)
        values = self.vector(text)
        if not values or any(value.imag for value in values):
            raise StudyError(f"{quoted(text)} must hold real numbers. {_USAGE}")
        return [value.real for value in values]

    def vector(self, text: str) -> list[complex]:
        if not text:
            raise StudyError(f"A number is missing in the call. {_USAGE}")
        name = re.match(r"(?:array|conv|convolve|polymul|poly)(?=\()|", text)
        assert name
        start = name.end()
        if text[start] not in CLOSING or end_of_bracket(text, start) < len(text):
            return [self.number(text)]
        inside = text[start + 1 : -1].strip()
        if name[0] == "poly":
            return [*map(complex, np.atleast_1d(np.poly(self.roots(inside))))]
        if name[0] in ("conv", "convolve", "polymul"):
            return [*map(complex, product(map(self.reals, split(",", inside))))]
        entries = self.entries(inside)
        if len(entries) == 1:
            return self.vector(entries[0])
        if text[start] == "{" or re.search(r"[\[{]", inside):
            raise StudyError(MANY_SIGNALS)
        return [value for entry in entries for value in self.vector(entry)]

    def entries(self, text: str) -> list[str]:
        has_spaces = outside_brackets(_SPACE_BETWEEN, text)
        if has_spaces and outside_brackets("[0-9],[0-9]", text):
            raise StudyError(
                f"It is unclear whether a comma in [{text}] is a decimal mark. Write decimals "
                "with a point, and put only spaces between the numbers."
            )
        return split(rf"[,;]|{_SPACE_BETWEEN}", text.rstrip(",;")) if text else []

    def number(self, text: str) -> complex:
        parts = _COMPLEX.fullmatch(text)
        if parts and (not parts["real"] or parts["imag"].startswith(("+", "-"))):
            size = parts["imag"].removesuffix("*")
            imag = self.constant(size if size.strip("+- ") else f"{size}1")
            return complex(self.constant(parts["real"] or "0"), imag)
        return self.constant(text)

    def constant(self, text: str) -> float:
        if "[" in text or not (value := self.read(text)).is_constant:
            raise StudyError(f"{quoted(text)} is not a number or a list of numbers. {_USAGE}")
        return value.scale
