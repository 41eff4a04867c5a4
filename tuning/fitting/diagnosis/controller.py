"""The PID controller that was running, from its set point, measurement and output."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from tuning.basics import Floats, Json, cached_property
from tuning.fitting.segments.stretches import Segments
from tuning.fitting.segments.trend import SPAN, Trend
from tuning.fitting.statistics import solved
from tuning.pid_forms import DERIVATIVE_FILTER_RATIO
from tuning.recordings import Signal, resolution
from tuning.rules import rounded

EXPLAINS = 0.9  # the share of the output's moves that the settings must explain
NEEDED = 0.6  # a term beyond PI stays if it cuts what is unexplained to this
MOST_ROWS = 20_000  # more are slower, and no surer
FILTERS = (0.0, 1, 3, 9, 27, 81)  # the grid of derivative filters, in rows


@dataclass(frozen=True)
class RunningController:
    """The ideal form, in the signals' own units. `gain` is positive for reverse action."""

    gain: float
    ti: float | None
    td: float
    tf: float
    b: float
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

    def terms(self, time_unit: str) -> list[tuple[str, str]]:
        """Return the settings to be read, as (name, value)."""
        own = self.settings
        times = [
            (key.title(), f"{own[key]:g} {time_unit}") for key in ("ti", "td", "tf") if key in own
        ]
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
        return float(missed @ missed / (moves @ moves or 1)) + 1e-7

    def fitted(self, terms: dict[str, Floats]) -> tuple[dict[str, float], float]:
        columns = np.array([self.moves(each, self.late) for each in terms.values()])
        weights = solved(columns @ columns.T, columns @ self.moves(self.trend.u))
        left = self.unexplained(weights @ np.array([*terms.values()]))
        return dict(zip(terms, weights.tolist(), strict=True)), left


def running_controller(segments: Segments, load: Signal | None) -> RunningController | None:
    """Return the PID whose settings, as they are offered, explain the output. Otherwise None.

    They must explain its moves over a few rows, which shows P and D, and over many, which shows I.
    """
    trend = segments.trend
    # At a limit, however briefly, anti-windup takes the law's place.
    ends = [end for end in (trend.u.min(), trend.u.max()) if np.sum(trend.u == end) > 2]
    in_force = segments.auto & segments.usable & ~np.isin(trend.u, ends)
    if trend.r is None or len(_Law(trend, in_force, SPAN).rows) < SPAN**2 / 2:
        return None
    for span in (1, SPAN):
        if not (estimated := _estimated(_Law(trend, in_force, span), load)):
            continue
        law, found, output = estimated
        checks = [replace(law, span=each) for each in (SPAN, SPAN**2 // 2)]
        explained = 1 - max(check.unexplained(output) for check in checks)
        if explained > EXPLAINS:
            return replace(found, explained=explained)
    return None


def _estimated(law: _Law, load: Signal | None) -> tuple[_Law, RunningController, Floats] | None:
    """Return the settings, and the output that they give without any feedforward."""
    trend, step = law.trend, law.trend.step
    assert trend.r is not None
    r, area = trend.r, np.cumsum(trend.error * np.diff(trend.t, prepend=trend.t[0]))
    terms = {"p": trend.error, "i": area, "r": r} | ({"load": load.at(trend.t)} if load else {})
    law = min(law, replace(law, late=1), key=lambda each: each.fitted(terms)[1] / NEEDED**each.late)

    def rate(x: Floats, rows: float) -> Floats:
        return lfilter([1, -1], [rows + 1, -rows], x - x[0]) / step

    def left_with(rows: float) -> float:
        return law.fitted(terms | {"d": rate(-trend.y, rows), "kick": rate(r, rows)})[1]

    at = int(np.argmin([left_with(each) for each in FILTERS[:-1]]))
    between = FILTERS[max(at - 1, 0)], FILTERS[at + 1]
    rows = float(minimize_scalar(left_with, bounds=between, options={"xatol": between[1] / 200}).x)
    terms |= {"d": rate(-trend.y, rows), "kick": rate(r, rows)}
    for name in ("kick", "d", "load", "r"):
        fewer = {key: each for key, each in terms.items() if key != name}
        if law.fitted(terms)[1] > NEEDED * law.fitted(fewer)[1]:
            terms = fewer
    weights, left = law.fitted(terms)
    gain, reset, derivative = (weights.get(key, 0.0) for key in "pid")
    if abs(reset) * np.ptp(trend.t) < abs(gain):
        reset = 0.0  # an integral time longer than the record is none that it can show
    # A controller that runs between the rows has taken in only half of the newest one.
    is_exact = law.span == 1 and _is_rounding(law, left, gain)
    shift = 0 if is_exact else step / 2
    gain += reset * shift
    if not gain or gain * reset < 0:
        return None
    b = float(np.clip(1 + weights.get("r", 0) / gain, 0, 1))
    b = float(round(b)) if abs(b - round(b)) < (0.05 if is_exact else 0.3) else round(b, 2)
    # A filter on the measurement looks like a negative derivative time.
    td = derivative / gain if derivative / gain > max(step / 2, rows * step) else 0.0
    tf = max(rows * step, td / DERIVATIVE_FILTER_RATIO**2) if td else 0.0
    if 1 / 2 < tf * DERIVATIVE_FILTER_RATIO / (td or 1) < 2:
        tf = td / DERIVATIVE_FILTER_RATIO
    output = gain * (b * r - trend.y + td * rate(-trend.y, tf / step))
    output += reset * (area - shift * trend.error)
    return law, RunningController(gain, gain / reset if reset else None, td, tf, b), output


def _is_rounding(law: _Law, left: float, gain: float) -> bool:
    """Whether the law misses each row's move by no more than the file's digits would."""
    u, y = law.trend.u, law.trend.y
    missed = np.sqrt((left - 1e-7) * np.mean(law.moves(u) ** 2))
    return bool(missed < np.hypot(resolution(u), gain * resolution(y)) / 2 or left < 1e-5)
