"""The PID controller that was running, from its set point, measurement and output."""

import math
from dataclasses import dataclass, replace
from itertools import product
from statistics import geometric_mean

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from tuning.basics import Floats, Json, cached_property
from tuning.fitting.segments import SPAN, Segments, Trend
from tuning.fitting.series import solved
from tuning.pid_forms import DERIVATIVE_FILTER_RATIO
from tuning.recordings import Signal, resolution
from tuning.rules import rounded

EXPLAINS = 0.9  # the share of the output's moves that the settings must explain
NEEDED = 0.6  # a term beyond PI stays if it cuts what is unexplained to this
EXACT = 1e-7  # of the moves' variance: less is the round-off of the controller's own arithmetic
MOST_ROWS = 20_000  # more are slower, and no surer
FILTERS = (0.0, 1, 3, 9, 27, 81)  # the grid of derivative filters, in rows


@dataclass(frozen=True)
class RunningController:
    """The ideal form, in the signals' own units. `gain` is positive for reverse action.

    `unseen` is the part of a row's error that it has not integrated when that row is logged.
    """

    gain: float
    ti: float | None
    td: float
    tf: float
    b: float
    unseen: float
    explained: float = 0.0

    @property
    def settings(self) -> Json:
        """Its keys as a study's loop, without those that are at their defaults."""
        is_usual = self.tf == self.td / DERIVATIVE_FILTER_RATIO
        terms = {
            "kc": abs(self.gain),
            "ti": self.ti,
            "td": self.td,
            "tf": 0 if is_usual else self.tf,
        }
        found: Json = {key: rounded(value) for key, value in terms.items() if value}
        found["action"] = "reverse" if self.gain > 0 else "direct"
        return {"rule": "manual", "form": "ideal", **found} | ({} if self.b == 1 else {"b": self.b})

    def output(self, trend: Trend) -> Floats:
        """Return what these settings would have made of the record, but for a constant."""
        assert trend.r is not None
        integral = (trend.area - self.unseen * trend.error) / self.ti if self.ti else 0
        rate = self.td * _rate(trend, -trend.y, self.tf)
        return self.gain * (self.b * trend.r - trend.y + integral + rate)

    def terms(self, time_unit: str) -> list[tuple[str, str]]:
        """Return the settings to be read, as (name, value)."""
        own = self.settings
        keys = [key for key in ("ti", "td", "tf") if key in own]
        times = [(key.title(), f"{own[key]:g} {time_unit}") for key in keys]
        weight = [("set-point weight", f"{own['b']:g}")] if "b" in own else []
        return [("Kc", f"{own['kc']:g}"), *times, *weight, ("action", own["action"])]


@dataclass(frozen=True)
class _Law:
    """A regression of the output's moves over `span` rows, at the rows where the law held.

    The output is logged `late` rows after the measurement that caused it.
    """

    trend: Trend
    in_force: np.ndarray
    span: int
    late: int = 0

    @cached_property
    def rows(self) -> np.ndarray:
        breaks, back = np.cumsum(~self.in_force), self.span + 1
        found = np.flatnonzero(breaks[back:] == breaks[:-back]) + back
        # The set point's moves show the most, so thinning keeps them.
        stride, r = len(found) // MOST_ROWS + 1, self.trend.error + self.trend.y
        return found[(found % stride == 0) | ~np.isclose(r[found], r[found - back])]

    def moves(self, x: Floats, late: int = 0) -> Floats:
        return x[self.rows - late] - x[self.rows - late - self.span]

    def unexplained(self, output: Floats) -> float:
        """Return the share of the recorded moves' variance that this output misses."""
        moves = self.moves(self.trend.u)
        missed = moves - self.moves(output, self.late)
        return float(missed @ missed / (moves @ moves or 1)) + EXACT

    def fitted(self, terms: dict[str, Floats]) -> tuple[dict[str, float], float]:
        columns = np.array([self.moves(each, self.late) for each in terms.values()])
        weights = solved(columns @ columns.T, columns @ self.moves(self.trend.u))
        left = self.unexplained(weights @ np.array([*terms.values()]))
        return dict(zip(terms, weights.tolist(), strict=True)), left


def running_controller(segments: Segments, load: Signal | None) -> RunningController | None:
    """Return the PID whose settings, as they are offered, explain the output. Otherwise None."""
    trend = segments.trend
    # At a limit, however briefly, anti-windup takes the law's place.
    ends = [end for end in (trend.u.min(), trend.u.max()) if np.sum(trend.u == end) > 2]
    in_force = segments.auto & segments.usable & ~np.isin(trend.u, ends)
    if trend.r is None or len(_Law(trend, in_force, SPAN).rows) < SPAN**2 / 2:
        return None
    pi = {"p": trend.error, "i": trend.area} | ({"load": load.at(trend.t)} if load else {})
    laws = [_Law(trend, in_force, 1, late) for late in (0, 1)]
    by_row = min(laws, key=lambda law: law.fitted(pi)[1] / NEEDED**law.late)
    tf = _derivative_filter(by_row, pi | {"r": trend.r})
    rate, weight = {"d": _rate(trend, -trend.y, tf)}, {"r": trend.r}
    is_exact = _is_rounding(by_row, pi | rate | weight)
    # Moves over a few rows show P and D, and those over many show I.
    checks = [replace(by_row, span=span) for span in (1, SPAN, SPAN**2 // 2)]
    best, least = None, math.inf
    # Rounding matters less over more rows, and what happens between rows matters less over one.
    for law, more in product(checks[is_exact:2], ({}, weight, rate, rate | weight)):
        if found := _settings(law, pi | more, tf, is_exact=is_exact):
            missed = [check.unexplained(found.output(trend)) for check in checks]
            merit = geometric_mean(missed) / NEEDED ** (len(more) + (law.span > 1))
            if merit < least:
                best, least = replace(found, explained=1 - max(missed[1:])), merit
    return best if best and best.explained > EXPLAINS else None


def _rate(trend: Trend, x: Floats, lag: float) -> Floats:
    """Return s/(Tf·s + 1) of x, for Tf = `lag`, by backward differences."""
    rows = lag / trend.step
    return lfilter([1, -1], [rows + 1, -rows], x - x[0]) / trend.step


def _derivative_filter(law: _Law, terms: dict[str, Floats]) -> float:
    def left_with(rows: float) -> float:
        return law.fitted(terms | {"d": _rate(law.trend, -law.trend.y, rows * law.trend.step)})[1]

    at = int(np.argmin([left_with(each) for each in FILTERS[:-1]]))
    between = FILTERS[max(at - 1, 0)], FILTERS[at + 1]
    found = minimize_scalar(left_with, bounds=between, options={"xatol": between[1] / 200})
    return float(found.x) * law.trend.step


def _settings(
    law: _Law, terms: dict[str, Floats], tf: float, *, is_exact: bool
) -> RunningController | None:
    """Turn a regression into settings, without any feedforward."""
    trend, weights = law.trend, law.fitted(terms)[0]
    gain, reset, derivative = (weights.get(key, 0.0) for key in "pid")
    if abs(reset) * np.ptp(trend.t) < abs(gain):
        reset = 0.0  # an integral time longer than the record is none that it can show
    # A controller that runs between the rows has taken in only half of the newest one.
    unseen = 0.0 if is_exact else trend.step / 2
    gain += reset * unseen
    if not gain or gain * reset < 0 or gain * derivative < 0:
        return None
    b = float(np.clip(1 + weights.get("r", 0) / gain, 0, 1))
    b = float(round(b)) if abs(b - round(b)) < (0.05 if is_exact else 0.3) else round(b, 2)
    td = derivative / gain
    usual = td / DERIVATIVE_FILTER_RATIO
    tf = usual if not td or usual / 2 < tf < 2 * usual else max(tf, usual / DERIVATIVE_FILTER_RATIO)
    return RunningController(gain, gain / reset if reset else None, td, tf, b, unseen)


def _is_rounding(law: _Law, terms: dict[str, Floats]) -> bool:
    """Whether the law misses each row's move by no more than the file's digits would."""
    (weights, left), u, y = law.fitted(terms), law.trend.u, law.trend.y
    missed = np.sqrt((left - EXACT) * np.mean(law.moves(u) ** 2))
    rounding = np.hypot(resolution(u), weights["p"] * resolution(y)) / 2
    return bool(missed < rounding or left < 2 * EXACT)
