"""Real polynomials as arrays of descending coefficients, and power series as ascending ones.

NumPy's `poly1d` family does the same, but its checks cost more than the arithmetic here.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg.lapack import dgeev

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def product(factors: Iterable[Floats | Sequence[float]]) -> Floats:
    result: Floats | Sequence[float] = (1.0,)
    scale = 1.0
    for factor in factors:
        if len(factor) == 1:
            scale *= factor[0]
        else:
            result = np.correlate(result, factor[::-1], "full") if len(result) > 1 else factor
    return np.multiply(scale, result, dtype=float)


def padded(polynomial: Floats, length: int) -> Floats:
    result = np.zeros(length)
    result[length - len(polynomial) :] = polynomial
    return result


def add(first: Floats, second: Floats) -> Floats:
    total = padded(first, max(len(first), len(second)))
    total[len(total) - len(second) :] += second
    return total


def trimmed(coefficients: ArrayLike) -> Floats:
    """Drop a polynomial's leading zeros. The zero polynomial keeps one."""
    polynomial = np.asarray(coefficients, dtype=float)
    if polynomial[0]:
        return polynomial
    used = polynomial.nonzero()[0]
    return polynomial[used[0] :] if len(used) else polynomial[-1:]


def eigenvalues(matrix: Floats) -> list[complex]:
    if not np.isfinite(matrix).all():
        raise np.linalg.LinAlgError
    if len(matrix) < 2:
        return [*map(complex, matrix.flat)]
    real, imag, _, _, failed = dgeev(matrix, compute_vl=0, compute_vr=0)
    if failed:
        raise np.linalg.LinAlgError
    return [*map(complex, real.tolist(), imag.tolist())]


def roots_of(polynomial: Floats) -> list[complex]:
    """Find the roots of a trimmed polynomial. Those at the origin are exact, and come last."""
    order = len(trimmed(polynomial[::-1])) - 1
    companion = np.eye(order, k=-1)
    companion[:1] = -polynomial[1 : order + 1] / polynomial[0]
    return eigenvalues(companion) + [0j] * (len(polynomial) - 1 - order)


def tidy_roots(polynomial: ArrayLike) -> list[complex]:
    """Find the roots, with multiple ones made equal and those on an axis put exactly on it.

    Round-off splits an m-fold root by about eps^(1/m), which would turn (s+1)³ into a lag and an
    oscillation. A cluster is merged only if that leaves the polynomial unchanged.
    """
    monic = trimmed(polynomial)
    if len(monic) <= 2:
        return [complex(0.0 - last / monic[0]) for last in monic[1:]]
    monic = monic / monic[0]
    roots = np.array(roots_of(monic))
    rounding = 1e-11 * np.poly(-np.abs(roots))
    for radius in (0.9, 0.3, 0.1, 1e-2, 1e-3, 1e-5):
        near = np.abs(roots[:, None] - roots) <= radius * np.abs(roots)[:, None]
        if np.count_nonzero(near) == len(roots):
            break
        merged = near @ roots / near.sum(axis=1)
        if np.all(np.abs(np.poly(merged) - monic) <= rounding):
            roots = merged
            break
    noise = 1e-12 * np.abs(roots)
    real = np.where(np.abs(roots.real) <= noise, 0, roots.real)
    imag = np.where(np.abs(roots.imag) <= noise, 0, roots.imag)
    upper = [complex(x, y) for x, y in zip(real, imag, strict=True) if y >= 0]
    return [root for top in upper for root in ([top, top.conjugate()] if top.imag else [top])]


def delay_series(delay: float, terms: int) -> Floats:
    """The power series of e^(−delay·s)."""
    return np.array([*accumulate(range(1, terms), lambda term, k: -term * delay / k, initial=1.0)])


def series_quotient(above: Floats, below: Floats, terms: int) -> Floats:
    """The first terms of above/below; `below` must have a constant term."""
    top, bottom = [*above.tolist(), *[0.0] * terms], [*below.tolist(), *[0.0] * terms]
    quotient: list[float] = []
    for power in range(terms):
        known = sum(value * bottom[power - index] for index, value in enumerate(quotient))
        quotient.append((top[power] - known) / bottom[0])
    return np.array(quotient)
