"""The model of a disturbance: its next value is a weighted mean of its own past.

The past is taken as means over windows of growing length, so a few weights cover white noise,
coloured noise, a drift and a ramp. They add up to 1, so a stretch's level never matters.
"""

import numpy as np
from scipy.sparse import csr_array

from tuning.basics import Floats

WINDOWS = (2, 3, 4, 6, 10, 16, 32, 64, 160)


class Predictor:
    """`first` holds the first row of each row's stretch, where its past begins.

    Every other row is predicted. With weights of zero, the prediction is the row before.
    """

    def __init__(self, first: np.ndarray, windows: tuple[int, ...] = WINDOWS) -> None:
        count = len(first)
        self.rows = rows = np.flatnonzero(np.arange(count) > first)
        self.windows = np.array([*(each for each in windows if each < count / 6), count])
        self._from = np.maximum(rows - self.windows[:, None], first[rows])
        self._shares = 1 / (rows - self._from)
        at = np.column_stack([rows + 1, rows, rows - 1, self._from.T])
        starts = np.arange(len(rows) + 1) * at.shape[1]
        self._operator = csr_array((np.ones(at.size), at.ravel(), starts), (len(rows), count + 1))

    def features(self, x: Floats) -> Floats:
        """A row for each window: how far its mean lies from the last value."""
        sums = np.concatenate([[0], np.cumsum(x - x[0])])
        return (sums[self.rows] - sums[self._from]) * self._shares - (x[self.rows - 1] - x[0])

    def changes(self, x: Floats) -> Floats:
        return x[self.rows] - x[self.rows - 1]

    def errors(self, columns: Floats, weights: Floats) -> Floats:
        """What the weights fail to predict of each column."""
        last, spread = 1 - weights.sum(), weights[:, None] * self._shares
        entries = self._operator.data.reshape(len(self.rows), -1)
        entries[:, 0], entries[:, 1] = 1, -1 - last - spread.sum(axis=0)
        entries[:, 2], entries[:, 3:] = last, spread.T
        sums = np.zeros((len(columns) + 1, columns.shape[1]))
        np.cumsum(columns - columns[0], axis=0, out=sums[1:])
        return self._operator @ sums

    def mean_over(self, rows: float) -> Floats:
        """The weights that predict by the one window nearest to this length."""
        return np.eye(len(self.windows))[np.argmin(np.abs(np.log(self.windows / rows)))]

    @property
    def of_white_noise(self) -> Floats:
        """The covariances of the change and the features, for white noise of unit variance."""
        inverse = np.append(0, 1 / self.windows)
        found = 1 - np.add.outer(inverse, inverse) + np.minimum.outer(inverse, inverse)
        found[0, 0] = 2
        return found
