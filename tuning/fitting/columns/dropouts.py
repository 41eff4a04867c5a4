"""Rows that a logger wrote again while it had no new values."""

from dataclasses import replace

import numpy as np

from tuning.fitting.flaws import LONG, runs
from tuning.recordings import Signal

LIVE = 0.95  # of the other rows: those in which a noisy signal changes
SHORTEST = 3  # rows; a long one splits the record instead, as frozen
LEAST_COUNT, LEAST_BETWEEN = 3, 5


def dropouts(source: Signal, output: Signal) -> np.ndarray:
    """The output's rows in which it and the input both stand still, though neither else does."""
    still = [np.diff(each, prepend=np.nan) == 0 for each in (source.at(output.t), output.values)]
    both, found = still[0] & still[1], np.zeros(len(output.t), dtype=bool)
    spans = runs(both)
    if len(spans) < LEAST_COUNT or max(each[~both].mean() for each in still) > 1 - LIVE:
        return found
    # A sensor that is slower than the logger repeats itself after every new value.
    if np.median(spans[1:, 0] - spans[:-1, 1]) >= LEAST_BETWEEN:
        for start, end in spans.tolist():
            found[start:end] = SHORTEST <= end - start < LONG
    return found


def bridged(signal: Signal, lost: np.ndarray) -> Signal:
    """With straight lines through these times, since a controller went on meanwhile."""
    kept = ~np.isin(signal.t, lost)
    return replace(signal, values=np.interp(signal.t, signal.t[kept], signal.values[kept]))


def without(signal: Signal, lost: np.ndarray) -> Signal:
    kept = ~np.isin(signal.t, lost)
    return replace(signal, t=signal.t[kept], values=signal.values[kept])
