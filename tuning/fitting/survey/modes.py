"""In which rows the loop was in auto: by its mode, and else by how its output behaves."""

import re

import numpy as np

from tuning.basics import Floats
from tuning.fitting.columns.kinship import share_noise, unexplained
from tuning.fitting.survey.flaws import covering, holds, runs
from tuning.fitting.survey.trend import Trend
from tuning.recordings import STEPPED, Hint, Signal, hint, parameter

CONTROLLED = 0.6  # the most of the input's moves that a PID's law may leave unexplained
MANY_MOVES = 15
HELD_ROWS = 15
MAX_MODES = 12


def auto_rows(trend: Trend, mode: Signal | None) -> np.ndarray:
    if mode is None or mode.levels > MAX_MODES:
        return _by_behaviour(trend)
    values, name = mode.at(trend.t), parameter(mode.column.name)
    if mode.column.is_mode:
        return values > 0
    says = [word for word in ("auto", "man") if re.search(rf"\b{word}", name)]
    if len(says) == 1 and set(np.unique(values)) <= {0, 1}:
        return values == (says == ["auto"])
    # Each make has its own codes, so each code is what the loop mostly did under it.
    behaved = _by_behaviour(trend)
    if mode.levels == 1:
        return behaved
    return np.isin(values, [code for code in np.unique(values) if behaved[values == code].mean() > 0.5])


def _by_behaviour(trend: Trend) -> np.ndarray:
    u, manual = trend.u, np.zeros(len(trend.t), dtype=bool)
    spans = holds(u)
    lengths, jumps = spans[:, 1] - spans[:, 0], np.abs(np.diff(u[spans[:, 0]]))
    if len(jumps) < MANY_MOVES or len(np.unique(u)) < 6:
        return manual
    gap, tick = np.median(lengths), np.median(jumps)
    if gap > 2 and tick > np.ptp(u) / 6:
        return manual
    is_long = lengths >= max(HELD_ROWS, 10 * gap)
    is_long[0] = lengths[0] >= 5 * np.quantile(lengths, 0.75)
    if np.quantile(lengths, 0.9) > 2:
        # A coarse or compressed output rests in auto too, so only a step by hand tells.
        by_hand = jumps > 5 * tick
        if trend.r is not None:
            at = spans[1:, 0]
            by_hand &= trend.r[np.minimum(at + 1, len(u) - 1)] == trend.r[np.maximum(at - 3, 0)]
        is_long &= np.append(by_hand, False) | np.append(False, by_hand) | trend.strays(spans)
    # A controller that rests at an end of its travel, and then goes on, was at a limit.
    beside = np.append(is_long[1:], False) | np.append(True, is_long[:-1])
    is_long &= beside | ~np.isin(u[spans[:, 0]], [u.min(), u.max()])
    held = covering(spans[is_long], len(u))
    # A step by hand may take a few rows.
    busy = runs(~held)
    busy = busy[busy[:, 1] - busy[:, 0] >= 2 * HELD_ROWS]
    if not len(busy):
        return manual
    longest = slice(*busy[np.argmax(busy[:, 1] - busy[:, 0])])
    return covering(busy, len(u)) if _is_closed(trend, longest, bool(held[0])) else manual


def _is_closed(trend: Trend, rows: slice, is_started: bool) -> bool:
    """An input that moves all the time may also be a sweep, or a noisy measurement of steps."""
    t, u, y = trend.t[rows], trend.u[rows], trend.y[rows]
    r = None if trend.r is None else trend.r[rows]
    source = Signal(trend.input.column, t, u)
    if share_noise(source, Signal(trend.output.column, t, y)) and not _is_copy(u, y):
        return True
    if r is not None and np.ptp(r) and np.median(np.abs(r - y)) < 0.3 * np.ptp(y):
        return True
    leaps = np.abs(np.diff(u))
    if is_started or (source.stepwise >= STEPPED and np.mean(leaps > leaps.max() / 3) < 0.05):
        return False
    is_named = hint(trend.input.column.name) in (Hint.OP, Hint.MV)
    if r is not None and is_named and abs(np.mean(r - y)) < np.std(y):
        return True
    return (r is not None or is_named) and obeys_a_controller(t, u, y if r is None else y - r)


def _is_copy(u: Floats, y: Floats) -> bool:
    """A fast plant passes on its input's noise too, but a row later."""
    du, dy = np.diff(u, 2), np.diff(y, 2)
    return bool(abs(du[:-1] @ dy[1:]) > 1.2 * max(abs(du @ dy), abs(du[1:] @ dy[:-1])))


def obeys_a_controller(t: Floats, u: Floats, y: Floats) -> bool:
    """Whether each move is a weighted sum of the change in y, its area and its bend."""
    at = holds(u)[1:, 0]
    if len(at) < 2 * MANY_MOVES:
        return False
    area = np.cumsum(y * np.diff(t, prepend=t[0]))
    terms = [np.diff(each[at]) for each in (y, area, np.diff(y, prepend=y[0]), t)]
    return unexplained(np.diff(u[at]), terms) < CONTROLLED
