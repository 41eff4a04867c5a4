"""Choose a horizon over which the responses settle."""

import math
from collections.abc import Iterable

import numpy as np

from tuning.analysis.collocation import NODES
from tuning.analysis.realisation import Realisation
from tuning.analysis.responses import last_above
from tuning.analysis.simulation import simulate

HORIZON_BAND = 0.004  # of the swing: a narrower band shows more of the tail, and less of the rest
SPARE = 1.15  # times the settling time, so that a plot shows y at rest
ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def settling_horizon(model: Realisation, slowest: float) -> float:
    """Return the time by which y is within 0.4% of its swing in every response of a stable loop.

    `slowest` is a first guess at the longest time constant. Steps grow once a response is quiet,
    so looking far past it costs little.
    """
    length = 30 * slowest
    for _ in range(5):
        trajectory = simulate(model, length)
        edges = trajectory.edges
        times = (edges[:-1, None] + np.diff(edges)[:, None] * NODES).ravel()
        y = trajectory.values[0].reshape(-1, len(times))
        away = np.abs(y - y[:, -1:])
        bands = HORIZON_BAND * np.abs(y).max(axis=1)
        settled = max(last_above(times, *pair) for pair in zip(away, bands, strict=True))
        if settled < length / 2 or trajectory.exhausted:
            break
        length *= 20
    return settled or slowest


def common_horizon(settling: Iterable[float | None], time_scales: Iterable[float]) -> float:
    """Return a round horizon for all the stable designs, or with none, one that suits the plant."""
    wanted = SPARE * max(filter(None, settling), default=0.0) or 8 * sum(time_scales)
    decade = 10.0 ** math.floor(math.log10(wanted))
    return min(
        float(f"{next(n for n in ROUND_NUMBERS if n * decade >= wanted) * decade:.3g}"), 1e12
    )
