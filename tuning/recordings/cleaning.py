"""Take out of a column what its logger added: dropouts to zero, and jitter in the last digit."""

import numpy as np

from tuning.basics import Floats

DROPOUT_SHARE = 0.2  # of the rows at most: with more, zero is one of the signal's own levels
SHORTEST_PULSE = 4  # rows: nobody tests a plant by switching it off for fewer
JITTER = 0.002  # of the largest step, or of a level that never moves: less is no move
FLICKER = 2.5  # last digits: one either side of a level, and round-off
CLEAR_STEP = 20  # last digits: beside a step this large, a flicker is no move


def dropouts(values: Floats) -> np.ndarray:
    """Return the rows in which a signal leaps to exactly 0, though it works far from there."""
    is_zero = values == 0
    found, changes = np.zeros(len(values), dtype=bool), np.abs(np.diff(values[~is_zero]))
    if not 0 < is_zero.mean() < DROPOUT_SHARE or not len(changes):
        return found
    is_held, usual = np.median(changes) == 0, np.quantile(changes, 0.99)
    for start, end in np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2):
        beside = np.concatenate([values[max(start - 1, 0) : start], values[end : end + 1]])
        # An input that is switched off reads 0 too, as does one that rests there before a test.
        is_brief = end - start < SHORTEST_PULSE and len(beside) == 2 and changes.any()
        found[start:end] = np.abs(beside).min() > 2 * usual and (is_brief or not is_held)
    return found


def without_jitter(values: Floats) -> Floats:
    """Return a signal that only steps, or never moves, with each of its levels made exact."""
    changes = np.abs(np.diff(values))
    if not changes.any():
        return values
    digit, largest = changes[changes > 0].min(), changes.max()
    is_restless = np.count_nonzero(changes) > 2 * CLEAR_STEP
    if is_restless and np.ptp(values) <= min(FLICKER * digit, JITTER * np.abs(values).min()):
        return np.full(len(values), np.median(values))
    least = max(JITTER * largest, FLICKER * digit * (largest > CLEAR_STEP * digit))
    starts = np.append(0, np.flatnonzero(changes > least) + 1)
    swings = np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts)
    if not 0 < swings.max() <= least or len(starts) * SHORTEST_PULSE > len(values):
        return values
    parts = np.split(values, starts[1:])
    return np.repeat([np.median(part) for part in parts], [*map(len, parts)])
