"""Whether one signal helps to predict another: Granger's test, on an ARX model."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.series import solved

WINDOWS = 10  # a signal's past enters as its means over this many windows, of growing length


class Arx:
    """Predicts `y` at a sample's points from its own past, and that of the `known` signals."""

    def __init__(self, sample: Sample, y: Floats, *known: Floats) -> None:
        longest = 4 * sample.response_time / sample.step + 4 * WINDOWS
        windows = np.unique(np.geomspace(1, min(longest, len(y) / 4), WINDOWS).round()).astype(int)
        self._points = np.setdiff1d(np.arange(len(y)), sample.starts)
        firsts = sample.starts[sample.stretch_of[self._points]]
        self._from = np.maximum(self._points - windows[:, None], firsts)
        terms = np.vstack([sample.members[:, self._points], *map(self._past, (y, *known))])
        self._basis = np.linalg.qr(terms.T)[0]
        self._left = y[self._points] - self._basis @ (y[self._points] @ self._basis)
        self._floor = len(y) * sample.least_variance * np.var(y) / (np.var(sample.y) or 1) + 1e-300

    def _past(self, x: Floats) -> Floats:
        sums = np.append(0, np.cumsum(x - x.mean()))
        return (sums[self._points] - sums[self._from]) / (self._points - self._from)

    def saved(self, x: Floats, *, is_prompt: bool = False) -> float:
        """Return the deviance that x's past, and its present if `is_prompt`, save beyond chance."""
        terms = self._past(np.append(x[1:], x[-1]) if is_prompt else x)
        shared, matched = terms @ self._basis, terms @ self._left
        gram = terms @ terms.T
        gram += 1e-9 * np.diag(np.diag(gram)) - shared @ shared.T
        whole = self._left @ self._left + self._floor
        rest = max(whole - matched @ solved(gram, matched), self._floor)
        return len(self._left) * math.log(whole / rest) - len(terms)

    def is_helped_by(self, x: Floats) -> bool:
        """Whether adding x's past lowers BIC."""
        return self.saved(x) > len(self._from) * (math.log(len(x)) - 1)
