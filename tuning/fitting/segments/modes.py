"""In which rows the loop was in auto: by its mode, and else by how its input behaves."""

import re

import numpy as np

from tuning.basics import Floats
from tuning.fitting.roles import MAX_MODES, share_noise
from tuning.fitting.segments.bad_data import LONG, at_limit, long_holds
from tuning.fitting.segments.trend import Trend
from tuning.fitting.series import covering, deviation, holds, runs
from tuning.recordings import Signal, parameter

SWEPT = 0.03  # an input this much smoother than the measurement takes no notice of it
LAWFUL = 0.6  # the most of the input's moves that a PID's law may leave unexplained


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
    codes = [code for code in np.unique(values) if behaved[values == code].mean() > 1 / 2]
    return np.isin(values, codes)


def _by_behaviour(trend: Trend) -> np.ndarray:
    u, manual, spans = trend.u, np.zeros(len(trend.t), dtype=bool), holds(trend.u)
    if _only_answers_flickers(trend):
        return ~manual
    # A hand makes few moves, and a test signal holds large ones.
    if len(spans) < LONG or (trend.input.is_stepped and np.median(np.diff(spans)) > 2):
        return manual
    busy = runs(~_held_by_hand(trend))
    busy = busy[busy[:, 1] - busy[:, 0] >= 2 * LONG]  # a step by hand may take a few rows
    if not len(busy):
        return manual
    longest = np.arange(*busy[np.argmax(busy[:, 1] - busy[:, 0])])
    return covering(busy, len(u)) if _has_feedback(trend, longest) else manual


def _only_answers_flickers(trend: Trend) -> bool:
    """Whether a coarse sensor sits on the set point, and the input moves only when it leaves."""
    if trend.r is None or np.median(np.abs(trend.error)):
        return False
    moved, is_off = np.flatnonzero(np.diff(trend.u)) + 1, trend.error != 0
    was_off = is_off[moved] | is_off[moved - 1] | is_off[np.maximum(moved - 2, 0)]
    return len(moved) > 1 and bool(was_off.all())


def _held_by_hand(trend: Trend) -> np.ndarray:
    """Return the input's long rests, but for those at a limit or with nothing to answer."""
    u, spans = trend.u, long_holds(trend.u)
    held, limited = covering(spans, len(u)), at_limit(u)
    for start, end in spans.tolist():
        is_beside_another = not start or held[start - 1] or held[end : end + 1].any()
        is_idle = not np.ptp(trend.y[start:end])
        if not is_beside_another and (limited[start] or is_idle):
            held[start:end] = False
    return held


def _has_feedback(trend: Trend, rows: np.ndarray) -> bool:
    """An input that moves all the time may also be a sweep, random, or noisy steps."""
    t, u, y, error = trend.t[rows], trend.u[rows], trend.y[rows], trend.error[rows]
    source, output = Signal(trend.input.column, t, u), Signal(trend.output.column, t, y)
    # In manual, a set point may be made to track the measurement.
    has_aim = trend.r is not None and np.ptp(error) > 0
    if has_aim and trend.r is not None and np.std(error) < np.std(trend.r[rows]):
        return True
    (p, i, d, *_), moves, left = trend.pid_law(rows)
    # The inverse of a plant that answers within its row is a law too, but one of P and D alone.
    is_pd = abs(d) > abs(p) * trend.step / 2 and i / (p or 1) * np.ptp(t) < LONG
    is_inverse = is_pd and not has_aim
    if share_noise(source, output) and not _answers_a_row_later(u, y):
        return not is_inverse
    if source.is_stepped or source.is_noise or _roughness(u) < SWEPT * _roughness(y):
        return False
    if has_aim and abs(np.mean(error)) < np.std(y):
        return True
    return deviation(left) < LAWFUL * deviation(moves) and not is_inverse and p * i > 0


def _roughness(values: Floats) -> float:
    return float(np.std(np.diff(values, 4)) / (np.std(np.diff(values)) or 1))


def _answers_a_row_later(u: Floats, y: Floats) -> bool:
    """A fast plant passes on its input's noise too, but after it and not with it."""
    du, dy = np.diff(u, 2), np.diff(y, 2)
    return bool(abs(du[:-1] @ dy[1:]) > max(abs(du @ dy), abs(du[1:] @ dy[:-1])))
