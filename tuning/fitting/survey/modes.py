"""In which rows the loop was in auto: by its mode, and else by how its output behaves."""

import re

import numpy as np

from tuning.basics import Floats
from tuning.fitting.columns.kinship import share_noise, unexplained
from tuning.fitting.flaws import covering, holds, runs
from tuning.fitting.survey.trend import Trend
from tuning.recordings import STEPPED, Hint, Signal, hint, parameter

CONTROLLED = 0.6  # the most of the input's moves that a PID's law may leave unexplained
SWEPT = 0.03  # an input this much smoother than the measurement takes no notice of it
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
    return np.isin(
        values, [code for code in np.unique(values) if behaved[values == code].mean() > 0.5]
    )


def _by_behaviour(trend: Trend) -> np.ndarray:
    u, manual, spans = trend.u, np.zeros(len(trend.t), dtype=bool), holds(trend.u)
    jumps = np.abs(np.diff(u[spans[:, 0]]))
    if _only_answers_flickers(trend):
        return ~manual
    if len(jumps) < MANY_MOVES or len(np.unique(u)) < 6:
        return manual
    if np.median(np.diff(spans)) > 2 and np.median(jumps) > np.ptp(u) / 6:
        return manual
    held = covering(spans[_are_by_hand(trend, spans)], len(u))
    # A step by hand may take a few rows.
    busy = runs(~held)
    busy = busy[busy[:, 1] - busy[:, 0] >= 2 * HELD_ROWS]
    if not len(busy):
        return manual
    longest = slice(*busy[np.argmax(busy[:, 1] - busy[:, 0])])
    return covering(busy, len(u)) if _is_closed(trend, longest, bool(held[0])) else manual


def _only_answers_flickers(trend: Trend) -> bool:
    """A coarse sensor sits on the set point, and the input moves only when it leaves it."""
    if trend.r is None or np.mean(trend.error == 0) < 0.5:
        return False
    moved, is_off = np.flatnonzero(np.diff(trend.u)) + 1, trend.error != 0
    was_off = is_off[moved] | is_off[moved - 1] | is_off[np.maximum(moved - 2, 0)]
    return len(moved) > 1 and bool(was_off.all())


def _are_by_hand(trend: Trend, spans: np.ndarray) -> np.ndarray:
    """Which of the input's rests were in manual. It rests in auto too, if coarse or undisturbed."""
    (starts, ends), u, y = spans.T, trend.u, trend.y
    lengths, jumps = ends - starts, np.abs(np.diff(u[starts]))
    is_long = lengths >= max(HELD_ROWS, 10 * np.median(lengths))
    is_long[0] = lengths[0] >= 5 * np.quantile(lengths, 0.75)
    stepped = (jumps > 5 * np.median(jumps)) & (lengths[1:] > 2) & (lengths[:-1] > 2)
    if trend.r is not None:
        stepped &= trend.r[np.minimum(ends[:-1] + 1, len(u) - 1)] == trend.r[ends[:-1] - 3]
    is_sure = np.append(stepped, False) | np.append(False, stepped) | trend.strays(spans)
    if np.quantile(lengths, 0.9) <= 2:
        # This controller answers every flicker, and here it did not.
        flickers = np.cumsum(np.pad(np.diff(y)[1:] * np.diff(y)[:-1] < 0, 1))
        is_sure |= flickers[ends - 1] - flickers[starts] > lengths / 20
    is_sure[0] |= not np.ptp(trend.error[: ends[0] + 1])
    is_long &= is_sure
    # A controller that rests at an end of its travel, and then goes on, was at a limit.
    beside = np.append(is_long[1:], False) | np.append(True, is_long[:-1])
    return is_long & (beside | ~np.isin(u[starts], [u.min(), u.max()]))


def _is_closed(trend: Trend, rows: slice, is_started: bool) -> bool:
    """An input that moves all the time may also be a sweep, or a noisy measurement of steps."""
    t, u, y, error = trend.t[rows], trend.u[rows], trend.y[rows], trend.error[rows]
    source, has_aim = Signal(trend.input.column, t, u), trend.r is not None
    if share_noise(source, Signal(trend.output.column, t, y)) and not _is_copy(u, y):
        return True
    # In manual, a set point may be made to track the measurement.
    is_moved = trend.r is not None and np.ptp(trend.r) and np.ptp(error) > np.ptp(y) / 20
    if is_moved and np.median(np.abs(error)) < 0.3 * np.ptp(trend.y):
        return True
    leaps = np.abs(np.diff(u))
    is_stepped = source.step_score >= STEPPED and np.mean(leaps > leaps.max() / 3) < 0.05
    if is_started or is_stepped or _roughness(u) < SWEPT * _roughness(y):
        return False
    is_named = hint(trend.input.column.name) in (Hint.OP, Hint.MV)
    if has_aim and is_named and abs(np.mean(error)) < np.std(y):
        return True
    return (has_aim or is_named) and obeys_a_controller(t, u, error)


def _roughness(values: Floats) -> float:
    return float(np.std(np.diff(values, 4)) / (np.std(np.diff(values)) + 1e-300))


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
