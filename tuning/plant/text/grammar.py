"""The grammar of a formula in s."""

import math

from tuning.basics import StudyError
from tuning.plant.text.brackets import CLOSING, never_closed
from tuning.plant.text.calls import Call
from tuning.plant.text.expression import Expression, S
from tuning.plant.text.notation import number
from tuning.plant.text.readings import (
    UnclearError,
    flat_dead_time,
    missing_operator,
    open_denominator,
)
from tuning.plant.text.tokens import Token, tokens_of

MAX_DEPTH = 30  # keeps the parser well within Python's limit on recursion
_MAY_EXTEND_A_DIVISOR = {"s", "pi", "sqrt", "call", *CLOSING}
_STARTS_A_FACTOR = {"e", "exp", *_MAY_EXTEND_A_DIVISOR}


class Parser:
    """A recursive-descent parser: sum → term → signed → power → atom."""

    def __init__(self, text: str, depth: int = 0) -> None:
        self.text = text
        self.tokens = tokens_of(text)
        self.position = 0
        self.depth = depth
        self.in_exponent = False

    def whole(self) -> Expression:
        value = self.sum()
        if self.kind() != "end":
            raise self.unexpected()
        return value

    def kind(self, ahead: int = 0) -> str:
        index = self.position + ahead
        return self.tokens[index].kind if 0 <= index < len(self.tokens) else "end"

    def take(self, *kinds: str) -> Token | None:
        if self.kind() not in kinds:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def sum(self) -> Expression:
        value = self.term()
        while sign := self.take("+", "-"):
            term = self.term()
            value = value + (term if sign.kind == "+" else -term)
        return value

    def term(self) -> Expression:
        value = self.signed()
        while True:
            if self.take("*"):
                value = value * self.signed()
            elif self.take("/"):
                value = value / self.divisor()
            elif self.kind() == "number":
                raise missing_operator(self.text, *self.tokens[self.position - 1 :][:2])
            elif self.kind() in _STARTS_A_FACTOR:
                value = value * self.power()
            else:
                return value

    def divisor(self) -> Expression:
        """Read what follows a slash, and refuse it if it is unclear where it ends."""
        start = self.position
        value = self.signed()
        bare_s = self.tokens[start].kind == "s"
        adds_constant = self.kind() in "+-" and self.kind(1) == "number" and self.kind(2) != "/"
        if self.kind() in _MAY_EXTEND_A_DIVISOR or (bare_s and adds_constant):
            raise open_denominator(self.text, self.tokens[start:], self.position - start)
        return value

    def signed(self) -> Expression:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        return -self.power() if negative else self.power()

    def power(self) -> Expression:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise StudyError(f"Brackets or powers are nested over {MAX_DEPTH} deep. Remove some.")
        value = self.atom()
        if self.take("^"):
            value = value ** self.signed()
        self.depth -= 1
        return value

    def atom(self) -> Expression:
        if self.kind() == "number":
            return self.number()
        if self.take("s"):
            return S
        if self.take("pi"):
            return Expression(math.pi)
        if self.take("sqrt"):
            return self.square_root()
        if word := self.take("exp", "e"):
            return self.exponent(word).exp()
        if call := self.take("call"):
            return Call(call.text, self.argument).value()
        opening = self.take(*CLOSING)
        if not opening:
            raise self.unexpected()
        value = self.sum()
        if not self.take(CLOSING[opening.kind]):
            raise never_closed(opening.kind)
        return value

    def argument(self, text: str) -> Expression:
        try:
            return Parser(text, self.depth).whole()
        except UnclearError as error:
            # Its readings are of this argument, and not of the whole process.
            raise StudyError(f"{error} Write out {text} with operators and brackets.") from None

    def number(self) -> Expression:
        token = self.tokens[self.position]
        is_coefficient = self.kind(2) in "+-^" or (self.kind(-1) in "+-" and self.depth > 1)
        may_be_dead_time = self.kind(1) == "s" and not (is_coefficient or self.in_exponent)
        if may_be_dead_time and (doubt := flat_dead_time(self.text, token)):
            raise doubt
        self.position += 1
        return Expression(number(token.text))

    def square_root(self) -> Expression:
        # Not a square bracket, which in LaTeX holds the order of a root.
        value = self.atom() if self.kind() in ("(", "{", "number", "pi") else S
        if not value.is_constant or value.scale < 0:
            raise StudyError("A square root must be of a positive number, as in sqrt(2).")
        return Expression(math.sqrt(value.scale))

    def exponent(self, word: Token) -> Expression:
        """Read what follows `exp` or `e`: a bracket, or a bare `^-3s`."""
        is_function = word.kind == "exp" and self.kind() in CLOSING
        if not (is_function or self.take("^")):
            raise flat_dead_time(self.text, word) or StudyError(
                "A dead time needs brackets or a power sign, as in exp(-3s) or e^(-3s)."
            )
        outside, self.in_exponent = self.in_exponent, True
        if self.kind() in CLOSING:
            value = self.atom()
        else:
            value = self.signed()
            if self.kind() == "*" and self.kind(1) == "s":
                self.take("*")
            if value.is_constant and self.take("s"):
                value = value * S
        self.in_exponent = outside
        return value

    def unexpected(self) -> StudyError:
        token = self.tokens[self.position]
        if token.kind == "end":
            return StudyError("The text stops after an operator. Finish it, or remove that sign.")
        if token.kind in CLOSING.values() and self.depth == 0:
            return StudyError(f"A '{token.text}' has no opening bracket. Add one, or remove it.")
        return StudyError(f"A number, s or a bracket is missing before '{token.text}'. Add it.")
