"""Whether one signal helps to predict another, by any linear law at all."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.fitting.disturbed.joint import solved
from tuning.fitting.disturbed.predictor import Predictor
from tuning.fitting.disturbed.sample import FLOOR

WINDOWS = (2, 3, 4, 5, 6, 8, 10, 13, 17, 23, 32, 48, 80)


class Regression:
    """Predicts `y` from its own past and that of the `known` signals, within each stretch."""

    def __init__(self, first: np.ndarray, y: Floats, *known: Floats) -> None:
        self._past = Predictor(first, WINDOWS)
        own = Predictor(first)
        stretches = first[own.rows] == np.unique(first)[:, None]
        terms = np.vstack([stretches, own.features(y), *map(self._terms, known)])
        self._basis = np.linalg.qr(terms.T)[0]
        self._left = own.changes(y) - self._basis @ (own.changes(y) @ self._basis)
        self._floor = len(y) * (FLOOR * np.ptp(y)) ** 2 + 1e-300

    def _terms(self, x: Floats) -> Floats:
        return np.vstack([self._past.features(x), x[self._past.rows - 1] - x.mean()])

    def lead_with(self, x: Floats) -> float:
        """Twice the log-likelihood that the past of `x` adds, beyond what chance would."""
        terms = self._terms(x)
        shared, matched = terms @ self._basis, terms @ self._left
        gram = terms @ terms.T
        gram += 1e-9 * np.diag(np.diag(gram)) - shared @ shared.T
        whole = self._left @ self._left
        rest = max(whole - matched @ solved(gram, matched), 0)
        spare = max(len(self._left) - self._basis.shape[1] - len(terms), 0)
        return spare * math.log((whole + self._floor) / (rest + self._floor)) - len(terms)
