"""Statistics and runs of a series, which several stages share."""

import math

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from tuning.basics import Floats

# A difference in BIC that is very strong evidence (Kass and Raftery 1995).
VERY_STRONG = 10


def solved(gram: Floats, right: Floats) -> Floats:
    """Solve normal equations, which may be singular and of any scale."""
    sizes = np.sqrt(np.where(np.diag(gram) > 0, np.diag(gram), 1))
    scales = np.outer(sizes, sizes)
    return np.linalg.inv(gram / scales + 1e-12 * np.eye(len(sizes))) / scales @ right


def unexplained(values: Floats, by: list[Floats]) -> float:
    """Return the share of a standard deviation that no weighted sum of the others explains."""
    if not (size := np.std(values)):
        return 0.0
    basis = np.array([each - each.mean() for each in by])
    return float(np.std(values - solved(basis @ basis.T, basis @ values) @ basis) / size)


def deviation(values: Floats) -> float:
    """Return a standard deviation that outliers do not inflate: 68% lie within it."""
    return float(np.quantile(np.abs(values - np.median(values)), 0.68))


def white_noise(y: Floats) -> float:
    """Return the standard deviation of white noise, whose second differences have √6 times it."""
    return float(np.std(np.diff(y, 2))) / math.sqrt(6)


def cross_correlation(y: Floats, x: Floats) -> Floats:
    """Return Σ y(k)·x(k − d) at d = 0, 1, 2…, for x or for each of its rows."""
    size = next_fast_len(2 * len(y), real=True)
    return irfft(rfft(y, size) * rfft(x, size).conj(), size)[..., : len(y)]


def autocorrelation(x: Floats) -> Floats:
    sums = cross_correlation(x - x.mean(), x - x.mean()) / np.arange(len(x), 0, -1)
    return sums / (sums[0] or 1)


def correlation_rows(x: Floats) -> int:
    """Return the rows in which a signal's autocorrelation falls to 1/e."""
    return max(int(np.argmax(autocorrelation(x) < 1 / math.e)), 1)


def runs(flags: np.ndarray) -> np.ndarray:
    """Return a row for each run of true flags: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def holds(values: Floats) -> np.ndarray:
    """Return each run of one value, as `runs` gives them."""
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    return np.column_stack([edges[:-1], edges[1:]])


def covering(spans: np.ndarray, count: int) -> np.ndarray:
    """Return the flags that are true in these runs."""
    marks = np.zeros(count + 1, dtype=int)
    np.add.at(marks, spans[:, 0], 1)
    np.add.at(marks, spans[:, 1], -1)
    return np.cumsum(marks[:-1]) > 0


def in_long_runs(flags: np.ndarray, least: float) -> np.ndarray:
    spans = runs(flags)
    return covering(spans[spans[:, 1] - spans[:, 0] >= least], len(flags))
