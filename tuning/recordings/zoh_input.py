"""An input that is held between rows."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from tuning.basics import Floats, cached_property


class ZohInput:
    """An input as the times at which it changes and the levels that follow, less its rest."""

    def __init__(self, t: Floats, levels: Floats) -> None:
        changes = np.diff(levels, prepend=0.0) != 0
        self.t = np.concatenate([t[:1], t[changes]])
        self.levels = np.concatenate([[0.0], levels[changes]])

    @cached_property
    def areas(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.levels[:-1] * np.diff(self.t))])

    def lagged(self, lag: complex) -> np.ndarray:
        """The output of 1/(lag·s + 1) at each change. The recurrence is a bidiagonal system."""
        decay = np.exp(-np.diff(self.t) / lag)
        bands = np.ones((2, len(self.t)), decay.dtype, order="F")
        bands[1, :-1] = -decay
        fed = np.concatenate([[0], (1 - decay) * self.levels[:-1]])
        return get_lapack_funcs("tbtrs", (bands,))(bands, fed, uplo="L", diag="U")[0]

    def coarser(self, most: int) -> "ZohInput":
        """With its largest jumps kept, and the rest averaged."""
        if len(self.t) <= most:
            return self
        return self.keeping(np.linspace(0, len(self.t) - 1, most // 2).astype(int), most // 2)

    def keeping(self, changes: np.ndarray, jumps: int) -> "ZohInput":
        """With those changes and that many of its largest jumps kept, and the rest averaged."""
        largest = np.argsort(-np.abs(np.diff(self.levels, prepend=0.0)))[:jumps]
        kept = np.union1d(largest, np.append(changes, [0, len(self.t) - 1]))
        t, at = np.unique(self.t[kept], return_index=True)
        return ZohInput(t, np.append(np.diff(self.areas[kept[at]]) / np.diff(t), self.levels[-1]))
