"""Arithmetic on the parts of a process's text, keeping the factors that the user wrote."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tuning.basics import Floats, StudyError, add, product, tidy_roots, trimmed
from tuning.plant.process import Factor, Process
from tuning.plant.text.doubled_poles import without_doubled_poles

MAX_ORDER = 20
SHORTEST_TIME, LONGEST_TIME = 1e-9, 1e9
SMALLEST_GAIN, LARGEST_GAIN = 1e-20, 1e20
TOO_HIGH = f"The order is above the limit of {MAX_ORDER}. Merge the fastest lags into a dead time."


@dataclass(frozen=True)
class Expression:
    """A formula's value: scale · ∏above / ∏below · e^(−delay·s), with monic factors."""

    scale: float
    above: Counter[Factor] = field(default_factory=Counter)
    below: Counter[Factor] = field(default_factory=Counter)
    delay: float = 0.0

    def __post_init__(self) -> None:
        if max(_order(self.above), _order(self.below)) > MAX_ORDER:
            raise StudyError(TOO_HIGH)
        if not math.isfinite(self.scale) or not math.isfinite(self.delay):
            raise OverflowError

    @classmethod
    def from_coefficients(cls, coefficients: ArrayLike) -> "Expression":
        polynomial = trimmed(coefficients)
        factors = [tuple((polynomial / polynomial[0]).tolist())] if len(polynomial) > 1 else []
        return cls(float(polynomial[0]), Counter(factors))

    @classmethod
    def from_roots(
        cls, scale: float, zeros: Iterable[complex], poles: Iterable[complex]
    ) -> "Expression":
        return cls(scale, _factors(zeros), _factors(poles))

    @property
    def is_constant(self) -> bool:
        return not (self.above or self.below or self.delay)

    def __neg__(self) -> "Expression":
        return self * Expression(-1)

    def __mul__(self, other: "Expression") -> "Expression":
        return Expression(
            self.scale * other.scale,
            self.above + other.above,
            self.below + other.below,
            self.delay + other.delay,
        )

    def __truediv__(self, other: "Expression") -> "Expression":
        if not other.scale:
            raise StudyError("This divides by zero. Check the denominator.")
        # In (a/c)/(b/c) the c is only notation, not a mode of the process.
        shared = self.below & other.below
        return Expression(
            self.scale / other.scale,
            self.above + (other.below - shared),
            (self.below - shared) + other.above,
            self.delay - other.delay,
        )

    def __add__(self, other: "Expression") -> "Expression":
        if not (self.scale and other.scale):
            return self if self.scale else other
        if not math.isclose(self.delay, other.delay):
            raise StudyError(
                "The dead time must multiply the whole process, as in exp(-2s)/(5s+1). "
                "Check the brackets: terms with different dead times cannot be added."
            )
        below = self.below | other.below
        total = add(self._numerator_over(below), other._numerator_over(below))
        top = Expression.from_coefficients(total)
        return Expression(top.scale, top.above, below, self.delay)

    def __pow__(self, exponent: "Expression") -> "Expression":
        power = exponent.scale
        if not exponent.is_constant:
            raise StudyError("A power must be a plain number. Write a dead time as exp(-2s).")
        if self.is_constant and self.scale > 0:
            return Expression(self.scale**power)
        if power != round(power):
            raise StudyError(f"The power {power:g} must be a whole number.")
        if abs(power) > MAX_ORDER:
            raise StudyError(TOO_HIGH)
        result = math.prod([self] * int(abs(power)), start=Expression(1))
        return result if power >= 0 else Expression(1) / result

    def exp(self) -> "Expression":
        if self.is_constant and not self.scale:
            return Expression(1)
        if self.is_constant:
            time = f"{abs(self.scale):.12g}"
            raise StudyError(
                f"The exponent has no s. Write a dead time of {time} as exp(-{time}s)."
            )
        if self.above != S.above or self.below or self.delay:
            raise StudyError("The exponent must be a number times s, as in exp(-2s).")
        return Expression(1, delay=-self.scale)

    def without_doubled_poles(self) -> "Expression":
        """Cancel each pole that a sum has doubled against its zero; see doubled_poles.py."""
        before = _roots(self.below)
        zeros, poles = without_doubled_poles(_roots(self.above), before)
        if len(poles) == len(before):
            return self
        return Expression(self.scale, _factors(zeros), _factors(poles), self.delay)

    def process(self) -> Process:
        """Return the process that this describes, or raise a `StudyError` if it is not one."""
        if not self.scale:
            raise StudyError("The process is zero, so nothing can control it. Give it a gain.")
        if self.delay < 0:
            raise StudyError("A dead time needs a minus sign in the numerator, as in exp(-2s).")
        if _order(self.above) > _order(self.below):
            raise StudyError(
                "The numerator has a higher order than the denominator, which no real process "
                "has. Put brackets round the whole denominator, as in 1/(5s+1), or add a lag."
            )
        unit_gain = Process(1, _roots(self.above), _roots(self.below), self.delay)
        if not all(SHORTEST_TIME <= time <= LONGEST_TIME for time in unit_gain.time_scales):
            raise StudyError(
                f"Time constants and dead time must lie between {SHORTEST_TIME:g} and "
                f"{LONGEST_TIME:g}. Choose another time unit, or drop the negligible ones."
            )
        # The factors here are monic, and those of a `Process` are not.
        gain = float(self.scale * unit_gain.den[0] / unit_gain.num[0])
        if not SMALLEST_GAIN <= abs(gain) <= LARGEST_GAIN:
            raise StudyError(
                f"The gain must lie between {SMALLEST_GAIN:g} and {LARGEST_GAIN:g} in size. "
                "Choose other units for the signals."
            )
        return Process(gain, unit_gain.zeros, unit_gain.poles, float(self.delay))

    def _numerator_over(self, below: Counter[Factor]) -> Floats:
        return self.scale * product((self.above + (below - self.below)).elements())


def _order(factors: Counter[Factor]) -> int:
    return sum((len(factor) - 1) * count for factor, count in factors.items())


def _roots(factors: Counter[Factor]) -> tuple[complex, ...]:
    if not all(np.isfinite(factor).all() for factor in factors):
        raise OverflowError
    return tuple(root for factor, count in factors.items() for root in tidy_roots(factor) * count)


def _factors(roots: Iterable[complex]) -> Counter[Factor]:
    return Counter(
        (1.0, -2 * root.real, abs(root) ** 2) if root.imag else (1.0, -root.real)
        for root in roots
        if root.imag >= 0
    )


S = Expression.from_coefficients([1, 0])
