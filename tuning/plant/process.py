"""One process: a rational function of s times a dead time."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import control
import numpy as np

from tuning.basics import Floats, cached_property, product

Factor = tuple[float, ...]


@dataclass(frozen=True)
class Process:
    """G(s) = gain · (a factor per zero) / (a factor per pole) · e^(−delay·s).

    The factors are those of the textbooks: s, (τs+1), (τ²s²+2ζτs+1), (−Ts+1) for a
    right-half-plane zero and (τs−1) for an unstable pole. So the sign of `gain` is the sign that
    a stabilising controller needs. Repeated roots are exactly equal, and pairs exactly conjugate.
    """

    gain: float
    zeros: tuple[complex, ...] = ()
    poles: tuple[complex, ...] = ()
    delay: float = 0.0

    @classmethod
    def from_lags(
        cls, gain: float, lags: Iterable[float], delay: float = 0.0, integrators: int = 0
    ) -> "Process":
        """Build k·e^(−θs)/(sⁿ·∏(τs+1)). A lag of −τ gives (τs−1), and a lag of 0 is dropped."""
        poles = [0j] * integrators + [complex(-1 / lag) for lag in lags if lag]
        return cls(gain, (), tuple(poles), delay)

    def __mul__(self, other: "Process") -> "Process":
        return Process(
            self.gain * other.gain,
            self.zeros + other.zeros,
            self.poles + other.poles,
            self.delay + other.delay,
        )

    def __call__(self, s: Any) -> Any:
        """Evaluate G(s) at a complex number, or at an array of them."""
        return np.polyval(self.num, s) / np.polyval(self.den, s) * np.exp(-self.delay * s)

    @cached_property
    def zero_factors(self) -> Counter[Factor]:
        return _factors(self.zeros, unstable_sign=1)

    @cached_property
    def pole_factors(self) -> Counter[Factor]:
        return _factors(self.poles, unstable_sign=-1)

    @cached_property
    def num(self) -> Floats:
        return self.gain * product(self.zero_factors.elements())

    @cached_property
    def den(self) -> Floats:
        return product(self.pole_factors.elements())

    @cached_property
    def rational(self) -> control.TransferFunction:
        """The process without its dead time."""
        return control.TransferFunction(self.num, self.den)

    @property
    def integrators(self) -> int:
        return self.poles.count(0)

    @property
    def lags(self) -> list[float]:
        """Time constants of the real poles off the origin: unstable (negative), then slowest."""
        lags = [-1 / pole.real for pole in self.poles if pole and not pole.imag]
        return sorted(lags, key=lambda lag: (lag > 0, -abs(lag)))

    @property
    def lag(self) -> float:
        """The size of the first of `lags`, which is τ of a reduced model; 0 if there is none."""
        return abs(self.lags[0]) if self.lags else 0.0

    @property
    def is_stable(self) -> bool:
        return all(pole.real < 0 for pole in self.poles)

    @property
    def is_unstable(self) -> bool:
        """Whether a pole lies strictly in the right half-plane. An integrator is neither."""
        return any(pole.real > 0 for pole in self.poles)

    @property
    def has_only_lags(self) -> bool:
        """Whether gain, lags, integrators and dead time describe it fully."""
        return not self.zeros and not any(pole.imag for pole in self.poles)

    @property
    def has_time_scale(self) -> bool:
        return any((*self.zeros, *self.poles, self.delay))

    @property
    def time_scales(self) -> list[float]:
        """Every time constant and the dead time; one time unit if there is none."""
        scales = [1 / abs(root) for root in self.zeros + self.poles if root]
        return [scale for scale in (*scales, self.delay) if scale] or [1.0]

    def text(self, digits: int = 12) -> str:
        """Write the process in a form that the parser reads back."""
        gain = f"{self.gain:.{digits}g}"
        above = _product_text(self.zero_factors, digits)
        if self.delay:
            above.append(f"exp({polynomial_text((-self.delay, 0), digits)})")
        top = " ".join(above if gain == "1" and above else [gain, *above])
        below = _product_text(self.pole_factors, digits)
        if len(below) > 1:
            return f"{top}/({''.join(below)})"
        return "/".join([top, *below])


def polynomial_text(coefficients: Iterable[float], digits: int) -> str:
    """Write descending coefficients as `4s^2+s-1`."""
    text = ""
    for power, value in reversed(list(enumerate(reversed(list(coefficients))))):
        if value:
            size = f"{abs(value):.{digits}g}"
            variable = {0: "", 1: "s"}.get(power, f"s^{power}")
            times = "*" if variable and "e" in size else ""
            term = variable if variable and size == "1" else size + times + variable
            text += ("-" if value < 0 else "+") + term
    return text.removeprefix("+") or "0"


def _product_text(factors: Counter[Factor], digits: int) -> list[str]:
    parts = []
    for factor, count in factors.items():
        text = "s" if factor == (1, 0) else f"({polynomial_text(factor, digits)})"
        parts.append(text if count == 1 else f"{text}^{count}")
    return parts


def _factors(roots: tuple[complex, ...], unstable_sign: int) -> Counter[Factor]:
    factors: Counter[Factor] = Counter()
    for root in sorted(roots, key=np.abs):
        if not root:
            factors[1.0, 0.0] += 1
        elif not root.imag:
            sign = unstable_sign if root.real > 0 else 1
            factors[-sign / root.real, float(sign)] += 1
        elif root.imag > 0:
            square = abs(root) ** 2
            factors[1 / square, -2 * root.real / square, 1.0] += 1
    return factors
