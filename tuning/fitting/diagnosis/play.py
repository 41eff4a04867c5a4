"""In a test in manual: whether the valve loses some of its travel at every turn."""

from itertools import product

import numpy as np
from scipy.optimize import minimize

from tuning.basics import Floats
from tuning.fitting.columns.responses import ROUGH_POINTS
from tuning.fitting.diagnosis.valve import positions
from tuning.fitting.disturbed.joint import solved
from tuning.fitting.search import Problem
from tuning.recordings import ZohInput

BANDS = np.linspace(0.02, 0.8, 40)  # of the input's range
JUMPS = (0.0, 0.2, 0.35, 0.5)  # of the band
STARTS = (-0.5, 0.0, 0.5)  # of the play: where the valve began
LEAST_MOVES, MOST_MOVES, LEAST_TURNS = 4, 30, 2
WORTH_FITTING = 0.25  # of a free valve's squared error


def with_play(problem: Problem) -> tuple[float, ZohInput] | None:
    """The travel that is lost, and where the valve then was; unless a free one does as well."""
    t, u = problem.drive.t, problem.drive.levels
    turns = np.count_nonzero(np.diff(np.sign(np.diff(u))))
    if not LEAST_MOVES <= len(u) - 1 <= MOST_MOVES or turns < LEAST_TURNS:
        return None
    rough = problem.thinned(ROUGH_POINTS)
    y = rough.y - rough.y.mean()
    answers = _unit_answers(rough, y)

    def missed(valve: Floats) -> float:
        curve = answers @ np.diff(valve)
        return float(y @ y - (y @ curve) ** 2 / (curve @ curve + 1e-300))

    # Each level is given twice, since a valve sticks where it rests.
    valves = (
        positions(u.repeat(2), band, jump * band, start * band * (1 - jump))[::2]
        for band, jump, start in product(BANDS * np.ptp(u), JUMPS, STARTS)
    )
    best = min(valves, key=missed)
    if missed(best) > WORTH_FITTING * missed(u):
        return None
    return float(np.ptp(u - best)), ZohInput(t, best - best[0])


def _unit_answers(problem: Problem, y: Floats) -> Floats:
    """A column for each move, with the lag and dead time that suit if each has its own gain."""
    since = problem.t[:, None] - problem.drive.t[1:]

    def answers(times: Floats) -> Floats:
        lag, delay = np.exp(times.clip(-50, 50))
        columns = -np.expm1(-np.maximum(since - delay, 0) / lag)
        return columns - columns.mean(axis=0)

    def missed(times: Floats) -> float:
        columns = answers(times)
        return float(1 - y @ columns @ solved(columns.T @ columns, y @ columns) / (y @ y))

    lags = np.geomspace(problem.step / 2, 10 * problem.length, 10)
    delays = np.geomspace(problem.step / 4, problem.length / since.shape[1] / 2, 6)
    start = min(np.log([*product(lags, delays)]), key=missed)
    return answers(minimize(missed, start, method="Nelder-Mead", options={"xatol": 0.02}).x)
