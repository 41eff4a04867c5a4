"""Rows that say nothing true about the plant: frozen, compressed, or at a limit."""

import numpy as np

from tuning.basics import Floats

LONG = 20  # rows
LIVE, RESTLESS = 0.7, 0.08  # of the rows: those that change, and those that turn back
COMPRESSED = 3  # rows for each one that was stored


def runs(flags: np.ndarray) -> np.ndarray:
    """A row for each run of true flags: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def covering(spans: np.ndarray, count: int) -> np.ndarray:
    """The flags that are true in these runs."""
    marks = np.zeros(count + 1, dtype=int)
    np.add.at(marks, spans[:, 0], 1)
    np.add.at(marks, spans[:, 1], -1)
    return np.cumsum(marks[:-1]) > 0


def in_long_runs(flags: np.ndarray, least: float) -> np.ndarray:
    spans = runs(flags)
    return covering(spans[spans[:, 1] - spans[:, 0] >= least], len(flags))


def holds(values: Floats) -> np.ndarray:
    """Each run of one value, as `runs` gives them."""
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    return np.column_stack([edges[:-1], edges[1:]])


def frozen(y: Floats) -> np.ndarray:
    """Where a measurement that is otherwise never still stays at one value."""
    steps = np.diff(y, prepend=y[0])
    found = in_long_runs(steps == 0, LONG)
    rest = steps[~found]
    if len(rest) < LONG or np.mean(rest != 0) < LIVE or _turns(rest) < RESTLESS:
        return np.zeros(len(y), dtype=bool)
    # A coarse sensor rests too, but its few levels show it.
    return found if len(np.unique(np.abs(rest).round(9))) > 8 else np.zeros(len(y), dtype=bool)


def compressed(t: Floats, y: Floats) -> np.ndarray:
    """Where a historian drew straight lines through a measurement that is otherwise noisy."""
    bends, straight = _bends(t, y)
    found = in_long_runs(straight, LONG / 2)
    rest = bends[~found]
    if len(rest) < LONG or np.mean(~straight[~found]) < LIVE or _turns(rest) < 0.5:
        return np.zeros(len(y), dtype=bool)
    # Shorter lines between two long ones are no better.
    return ~in_long_runs(~found, LONG) if found.any() else found


def compression(t: Floats, y: Floats) -> float:
    """The rows for each one that was stored, if all is straight lines between them. Else 1."""
    straight = _bends(t, y)[1]
    corners = runs(~straight)
    sloping = straight & (np.diff(y, prepend=y[0]) != 0)
    is_sharp = len(corners) >= 10 and np.median(np.diff(corners)) < 2 and sloping.mean() > 0.5
    factor = len(y) / max((~straight).sum(), 1)
    return float(factor) if is_sharp and factor > COMPRESSED and _lines_hold(t, y, corners) else 1.0


def _lines_hold(t: Floats, y: Floats, corners: np.ndarray) -> bool:
    """A smooth curve is straight from row to row as well, but not from corner to corner."""
    ends = np.unique([0, *corners[:, 0], *(corners[:, 1] - 1), len(y) - 1])
    return bool(np.median(np.abs(y - np.interp(t, t[ends], y[ends]))) <= grain(y))


def grain(y: Floats) -> float:
    """The sensor's resolution, or else a small part of its noise."""
    steps = np.abs(np.diff(y))
    return float(np.quantile(steps[steps > 0], 0.03)) if steps.any() else 0.0


def _bends(t: Floats, y: Floats) -> tuple[Floats, np.ndarray]:
    """How far each row is off the line through its neighbours, and whether only by rounding."""
    share = (t[1:-1] - t[:-2]) / np.maximum(t[2:] - t[:-2], 1e-300)
    bends = np.pad(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]), 1)[: len(y)]
    return bends, np.abs(bends) <= 1.05 * grain(y)


def _turns(steps: Floats) -> float:
    return float(np.mean(steps[1:] * steps[:-1] < 0))


def at_limit(u: Floats, error: Floats, auto: np.ndarray) -> np.ndarray:
    """Where a controller's output rests at an end of its travel for longer than it ever rests."""
    spans = holds(u)
    lengths, values = spans[:, 1] - spans[:, 0], u[spans[:, 0]]
    is_end = (values == u.min()) | (values == u.max())
    others = lengths[~is_end & auto[spans[:, 0]]]
    usual = np.quantile(others, 0.95) if len(others) else np.inf
    # With no error left, it has merely arrived.
    is_short = np.add.reduceat(np.abs(error), spans[:, 0]) / lengths > np.ptp(error) / 100
    return covering(spans[is_end & is_short & (lengths >= 4 * usual)], len(u)) & auto
