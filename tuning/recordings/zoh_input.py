"""An input that is held between rows."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from tuning.basics import Floats, cached_property

SMOOTH_POINTS = 1500  # a shorter record is cut this finely, so that its steps do not show


class ZohInput:
    """A zero-order-hold input: the times at which it changes, and its levels less that at rest."""

    def __init__(self, t: Floats, levels: Floats) -> None:
        changes = np.diff(levels, prepend=0.0) != 0
        self.t = np.concatenate([t[:1], t[changes]])
        self.levels = np.concatenate([[0.0], levels[changes]])

    @classmethod
    def through(cls, t: Floats, values: Floats) -> "ZohInput":
        """Return a measurement that runs smoothly, as short steps along the lines between rows."""
        grid = np.union1d(
            t, np.linspace(t[0], t[-1], SMOOTH_POINTS if len(t) < SMOOTH_POINTS else 2)
        )
        return cls(grid[:-1], np.interp((grid[:-1] + grid[1:]) / 2, t, values - values[0]))

    @cached_property
    def areas(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.levels[:-1] * np.diff(self.t))])

    def lagged(self, lag: complex) -> np.ndarray:
        """Return the output of 1/(τs + 1) at each change, for τ = `lag`.

        The recurrence xₖ₊₁ = a·xₖ + (1 − a)·uₖ, with a = e^(−Δt/τ), is solved as a bidiagonal
        system.
        """
        decay = np.exp(-np.diff(self.t) / lag)
        bands = np.ones((2, len(self.t)), decay.dtype, order="F")
        bands[1, :-1] = -decay
        fed = np.concatenate([[0], (1 - decay) * self.levels[:-1]])
        return get_lapack_funcs("tbtrs", (bands,))(bands, fed, uplo="L", diag="U")[0]

    def keeping(self, changes: np.ndarray, jumps: int) -> "ZohInput":
        """Keep those `changes` and the input's largest `jumps`, and average the rest."""
        largest = np.argsort(-np.abs(np.diff(self.levels, prepend=0.0)))[:jumps]
        kept = np.union1d(largest, np.append(changes, [0, len(self.t) - 1]))
        t, at = np.unique(self.t[kept], return_index=True)
        return ZohInput(t, np.append(np.diff(self.areas[kept[at]]) / np.diff(t), self.levels[-1]))
