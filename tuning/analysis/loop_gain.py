"""Transfer functions with exact dead time, as ratios of quasi-polynomials."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from operator import mul

import numpy as np
from numpy.typing import NDArray

from tuning.analysis.discrete import discretised
from tuning.basics import Complexes, Floats, add, cached_property, trimmed

ROUND_OFF = 1e-12  # a sum that is below this share of its terms has cancelled


class QuasiPolynomial:
    """Σ p(s)·e^(−delay·s), held as {delay: p} with no zero terms."""

    def __init__(self, terms: Iterable[tuple[float, Floats]]) -> None:
        merged: dict[float, Floats] = {}
        for exact_delay, polynomial in terms:
            delay = float(f"{exact_delay:.13g}")  # 0.1 + 0.2 must meet 0.3
            merged[delay] = _sum(merged[delay], polynomial) if delay in merged else polynomial
        tidy = [(delay, trimmed(merged[delay])) for delay in sorted(merged)]
        self.terms = {delay: polynomial for delay, polynomial in tidy if polynomial[0]}

    def __add__(self, other: "QuasiPolynomial") -> "QuasiPolynomial":
        return QuasiPolynomial([*self.terms.items(), *other.terms.items()])

    def equals(self, other: "QuasiPolynomial") -> bool:
        """Whether the two have the same terms, to within round-off."""
        mine, theirs = (
            [(delay, len(p)) for delay, p in each.terms.items()] for each in (self, other)
        )
        if mine != theirs or not mine:
            return mine == theirs
        first, second = (np.concatenate([*each.terms.values()]) for each in (self, other))
        return bool((np.abs(first - second) <= ROUND_OFF * np.abs(first)).all())

    def times(self, polynomial: Floats, delay: float = 0.0) -> "QuasiPolynomial":
        terms = self.terms.items()
        return QuasiPolynomial((own + delay, np.convolve(p, polynomial)) for own, p in terms)

    def _series(self) -> Iterator[float]:
        """Yield the Maclaurin coefficients, with what cancels to round-off set to zero."""
        terms = [(delay, p[::-1].tolist(), [1.0]) for delay, p in self.terms.items()]
        for power in count(1):
            parts = [sum(map(mul, p, exponential)) for _, p, exponential in terms]
            yield 0.0 if abs(sum(parts)) <= ROUND_OFF * sum(map(abs, parts)) else sum(parts)
            for delay, _, exponential in terms:
                exponential.insert(0, -exponential[0] * delay / power)

    def series(self, terms: int) -> Floats:
        return np.array([*islice(self._series(), terms)])

    def near_origin(self) -> tuple[float, int]:
        """Return (c, m) such that the function behaves as c·s^m for small s."""
        series = islice(self._series(), 2 + max(map(len, self.terms.values()), default=0))
        return next(((value, power) for power, value in enumerate(series) if value), (0.0, 0))


def _sum(first: Floats, second: Floats) -> Floats:
    """Add polynomials and drop the round-off, so that an exact model cancels its process."""
    total = add(first, second)
    total[np.abs(total) <= ROUND_OFF * add(np.abs(first), np.abs(second))] = 0
    return total


def _rotated(rows: Floats, powers: NDArray[np.intp], direction: complex) -> Floats:
    """Multiply each coefficient by direction^power, as pairs of reals, which multiply faster."""
    return (rows * complex(direction) ** powers).T.copy().view(float)


@dataclass(frozen=True, eq=False)
class LoopGain:
    """The loop transfer function L = num/den, under negative feedback.

    A controller's scan stands in it as half a scan of dead time, and `discrete` is then the exact
    sampled loop. That one has a `scan`, and its polynomials are in w: see discrete.py.
    """

    num: QuasiPolynomial
    den: QuasiPolynomial
    scan: float = 0.0
    discrete: "LoopGain | None" = None

    def times(self, num: Floats, den: Floats) -> "LoopGain":
        """Put a controller, given in s, in series with it."""
        if self.scan:
            (num,), den = discretised([num], den, self.scan)
        discrete = self.discrete and self.discrete.times(num, den)
        return LoopGain(self.num.times(num), self.den.times(den), self.scan, discrete)

    @property
    def nyquist(self) -> float:
        """The Nyquist frequency π/h for a scan of h, or infinity if the loop is continuous."""
        return math.pi / self.scan if self.scan else math.inf

    def warped(self, omega: Floats) -> Floats:
        """Return |w| = (2/h)·tan(ωh/2) for a scan of h, or ω itself if the loop is continuous."""
        if not self.scan:
            return omega
        return 2 / self.scan * np.tan(np.minimum(omega * self.scan, math.pi) / 2)

    @cached_property
    def characteristic(self) -> QuasiPolynomial:
        return self.num + self.den

    @cached_property
    def delays(self) -> Floats:
        return np.array(sorted({0.0, *self.num.terms, *self.den.terms}))

    @cached_property
    def coefficients(self) -> Floats:
        """Ascending coefficients, indexed by (num or den, delay, power)."""
        parts, delays = (self.num.terms, self.den.terms), self.delays.tolist()
        table = np.zeros((2, len(delays), max([len(p) for part in parts for p in part.values()])))
        for side, part in enumerate(parts):
            for delay, polynomial in part.items():
                table[side, delays.index(delay), : len(polynomial)] = polynomial[::-1]
        return table

    @cached_property
    def _scaled(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The powers of s that occur, the log of each one's size, and the rows over those sizes.

        The rows come as they are, and as rotated onto the imaginary axis.
        """
        rows = self.coefficients.reshape(-1, self.coefficients.shape[2])
        sizes = np.abs(rows).max(axis=0)
        powers = sizes.nonzero()[0]
        sizes = sizes[powers]
        scaled = rows.take(powers, axis=1) / sizes
        return powers[:, None] + 0.0, np.log(sizes)[:, None], scaled, _rotated(scaled, powers, 1j)

    def terms(self, radius: Floats, direction: complex = 1j) -> Complexes:
        """Evaluate each delay's term at s = radius·direction, by (num or den, delay, point).

        At each point all are divided by one positive number, so that high orders cannot overflow.
        """
        powers, log_sizes, scaled, rotated = self._scaled
        if direction != 1j:
            rotated = _rotated(scaled, powers[:, 0].astype(int), direction)
        logs = powers.dot(np.log(self.warped(radius))[None])
        logs += log_sizes
        logs -= logs.max(axis=0)
        values = np.exp(logs, out=logs).T.dot(rotated).view(complex)
        terms: Complexes = values.T.copy().reshape(2, len(self.delays), len(radius))
        if len(self.delays) > 1:
            terms[:, 1:] *= np.exp(self.delays[1:, None] * radius * -direction)
        return terms

    def sums(self, radius: Floats, direction: complex = 1j) -> Complexes:
        """Evaluate num and den, both divided by the same positive number as in `terms`."""
        return np.add.reduce(self.terms(radius, direction), axis=1)

    def __call__(self, radius: Floats, direction: complex = 1j) -> Complexes:
        num, den = self.sums(radius, direction)
        return num / den

    @cached_property
    def span(self) -> tuple[float, float]:
        """Frequencies that bracket every corner, dead time and closed-loop root of note."""
        corners = [1 / delay for delay in (*self.delays.tolist(), self.scan) if delay]
        above, below = self.coefficients.tolist()
        rows = [row for row in above + below if any(row)]
        envelope = [sum(map(abs, column)) for column in zip(*rows, strict=True)]
        # Near the origin the terms may cancel, and far from it the undelayed one must win.
        at_origin = sum([n[0] + d[0] for n, d in zip(above, below, strict=True)])
        envelope[0] = abs(at_origin) or envelope[0]
        envelope[-1] = abs(above[0][-1] + below[0][-1]) or envelope[-1]
        rates = []
        for row in [envelope, *rows]:
            used = [(power, math.log(abs(value))) for power, value in enumerate(row) if value]
            if len(used) > 1:
                (low, first), (high, last) = used[0], used[-1]
                rates.append(min([(first - c) / (k - low) for k, c in used[1:]]))
                rates.append(max([(c - last) / (high - k) for k, c in used[:-1]]))
        corners += map(math.exp, rates)
        return min(corners, default=1.0), max(corners, default=1.0)
