"""The one search over several gains at once: for the least cost within limits, by SLSQP."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

from tuning.basics import Floats

# It aims this far inside the limits, so that the points which it visits truly meet them.
MARGIN = 5e-4
MOST_STEPS = 60


class _OutOfTrialsError(Exception):
    pass


def least_within(
    measure: Callable[[Floats], Floats],
    start: Floats,
    bounds: Sequence[tuple[float, float]],
    *,
    difference: float,
    tolerance: float,
    most_trials: int,
) -> Floats:
    """Return the point of least cost, of those visited that meet every limit; or else `start`.

    `measure` takes a row for each trial, and gives a row of its cost and then its slack in each
    limit, which is negative outside it. Slopes are forward differences of size `difference`. The
    search is local, and ends when the cost falls by less than `tolerance`, or after `most_trials`.
    """
    visited: dict[tuple[float, ...], Floats] = {}
    slopes: dict[tuple[float, ...], Floats] = {}
    highest = np.array(bounds)[:, 1]

    def counted(points: Floats) -> Floats:
        if len(visited) + len(slopes) * len(start) + len(points) > most_trials:
            raise _OutOfTrialsError
        return measure(points)

    def at(x: Floats) -> Floats:
        if (key := tuple(x.tolist())) not in visited:
            visited[key] = counted(x[None])[0]
        return visited[key]

    def slope(x: Floats) -> Floats:
        if (key := tuple(x.tolist())) not in slopes:
            steps = np.where(x + difference > highest, -difference, difference)
            slopes[key] = (counted(x + np.diag(steps)) - at(x)).T / steps
        return slopes[key]

    with suppress(_OutOfTrialsError):
        minimize(
            lambda x: at(x)[0],
            start,
            jac=lambda x: slope(x)[0].copy(),
            method="SLSQP",
            bounds=bounds,
            constraints={
                "type": "ineq",
                "fun": lambda x: at(x)[1:] - MARGIN,
                "jac": lambda x: slope(x)[1:],
            },
            options={"ftol": tolerance, "maxiter": MOST_STEPS},
        )
    allowed = [x for x, found in visited.items() if found[1:].min() >= 0]
    return np.array(min(allowed, key=lambda x: visited[x][0])) if allowed else start
