"""The PID controller that was running, from its set point, measurement and output."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from tuning.basics import Floats, Json
from tuning.fitting.disturbed.joint import solved
from tuning.fitting.survey.survey import Survey
from tuning.recordings import Signal
from tuning.rules import rounded

FITS_WELL = 0.9  # the share of the output's moves that the law must explain
NEEDED = 0.6  # a term stays if it cuts what is unexplained to this
SPAN = 8  # rows: over fewer, rounding and a row's jitter hide the law
ROWS = 20_000
FILTERS = (0.0, 1, 3, 9, 27, 81)  # in rows


@dataclass(frozen=True)
class Running:
    """The ideal form, in the signals' own units. `gain` is positive for reverse action.

    `is_exact` says that it acts once a row, so that the record holds every move that it made.
    """

    gain: float
    ti: float | None
    td: float
    tf: float
    b: float
    explained: float
    is_exact: bool

    @property
    def fits_well(self) -> bool:
        return self.explained > FITS_WELL

    @property
    def settings(self) -> Json:
        """As a study's loop, without the keys that are at their defaults."""
        is_usual = self.td / 20 < self.tf < self.td / 5
        terms = {
            "kc": abs(self.gain),
            "ti": self.ti,
            "td": self.td,
            "tf": 0 if is_usual else max(self.tf, self.td / 100),
        }
        found: Json = {key: rounded(value) for key, value in terms.items() if value}
        found["action"] = "reverse" if self.gain > 0 else "direct"
        return {"rule": "manual", "form": "ideal", **found} | ({} if self.b == 1 else {"b": self.b})

    def terms(self, time_unit: str) -> list[tuple[str, str]]:
        """The settings to be read, as (name, value)."""
        own = self.settings
        times = [
            (key.title(), f"{own[key]:g} {time_unit}") for key in ("ti", "td", "tf") if key in own
        ]
        weight = [("set-point weight", f"{own['b']:g}")] if "b" in own else []
        return [("Kc", f"{own['kc']:g}"), *times, *weight, ("action", own["action"])]


@dataclass(frozen=True)
class _Law:
    weights: dict[str, float]
    left: float


def running_controller(survey: Survey, load: Signal | None) -> Running | None:
    """None if there is no set point, or if nothing like a PID explains the output."""
    trend, rows = survey.trend, _rows(survey)
    if (r := trend.r) is None or len(rows) < 4 * SPAN:
        return None
    steps, error = np.diff(trend.t, prepend=trend.t[0]), trend.error
    span = int(max(SPAN, survey.pace / 4 if survey.is_paced_by_loop else 0))
    closed = np.cumsum(~(survey.auto & survey.usable) | _clipped(trend.u))
    rows = rows[(rows > span) & (closed[rows] == closed[np.maximum(rows - span - 1, 0)])]
    if len(rows) < 3 * SPAN or not np.ptp(trend.u[rows]):
        return None

    def fitted(terms: dict[str, Floats], late: int, over: int = span) -> _Law:
        moves = trend.u[rows] - trend.u[rows - over]
        columns = np.array(
            [each[rows - late] - each[rows - late - over] for each in terms.values()]
        )
        weights = solved(columns @ columns.T, columns @ moves)
        left = np.mean((moves - weights @ columns) ** 2) / (np.mean(moves**2) + 1e-300)
        return _Law(dict(zip(terms, weights.tolist(), strict=True)), float(left) + 1e-7)

    terms = {"p": error, "i": np.cumsum(error * steps)}
    extras = {"r": r} | ({"load": load.at(trend.t)} if load else {})
    # The output may be logged a row after the measurement that caused it.
    late = min((0, 1), key=lambda each: fitted(terms | extras, each).left / NEEDED**each)

    def rates(tf: float) -> dict[str, Floats]:
        return {"d": _rate(-trend.y, tf, trend.step), "kick": _rate(r, tf, trend.step)}

    def left_with(tf: float) -> float:
        return fitted(terms | extras | rates(tf), late).left

    at = int(np.argmin([left_with(each) for each in FILTERS[:-1]]))
    between = FILTERS[max(at - 1, 0)], FILTERS[at + 1]
    tf = float(minimize_scalar(left_with, bounds=between, options={"xatol": between[1] / 200}).x)
    terms |= extras | rates(tf)
    for name in ("kick", "d", "load", "r", "i"):
        fewer = {key: each for key, each in terms.items() if key != name}
        if fitted(terms, late).left > (0.9 if name == "i" else NEEDED) * fitted(fewer, late).left:
            terms = fewer
    law = fitted(terms, late)
    is_exact = _is_rounding(survey, rows, fitted(terms, late, 1))
    return _running(law, tf * trend.step, trend.step, is_exact=is_exact)


def _rows(survey: Survey) -> np.ndarray:
    """In auto, and where the set point moves if it does."""
    t, rows = survey.trend.t, survey.auto & survey.usable
    if "set point" in survey.moves and len(survey.stretches):
        rows = rows & (np.searchsorted(survey.stretches.ravel(), t, "right") % 2 == 1)
    found = np.flatnonzero(rows)
    return found[:: len(found) // ROWS + 1]


def _clipped(u: Floats) -> np.ndarray:
    """At a limit, however briefly, anti-windup takes the law's place."""
    return np.isin(u, [end for end in (u.min(), u.max()) if np.sum(u == end) > 2])


def _rate(values: Floats, rows: float, step: float) -> Floats:
    """Through a filter of that many rows, by backward differences."""
    return lfilter([1, -1], [rows + 1, -rows], values - values[0]) / step


def _is_rounding(survey: Survey, rows: np.ndarray, law: _Law) -> bool:
    """Whether the law misses each row's move by no more than the file's digits would."""
    u, y = survey.trend.u, survey.trend.y
    grains = [np.diff(np.unique(each[rows])).min(initial=np.ptp(each)) for each in (u, y)]
    missed = np.sqrt(law.left * np.mean((u[rows] - u[rows - 1]) ** 2))
    allowed = 0.6 * np.hypot(grains[0], law.weights["p"] * grains[1])
    return bool(missed < allowed or law.left < 1e-5)


def _running(law: _Law, tf: float, step: float, *, is_exact: bool) -> Running | None:
    gain, reset, rate = (law.weights.get(key, 0.0) for key in "pid")
    if not is_exact:
        # A controller that runs between the rows has also taken in half of the newest one.
        gain += reset * step / 2
    if not gain or gain * reset < 0 or law.left > 0.5:
        return None
    b = float(np.clip(1 + law.weights.get("r", 0) / gain, 0, 1))
    b = float(round(b)) if abs(b - round(b)) < (0.05 if is_exact else 0.3) else round(b, 2)
    # A filter on the measurement looks like a negative derivative time.
    td = rate / gain if rate / gain > step / 2 else 0.0
    ti = gain / reset if reset else None
    return Running(gain, ti, td, tf if td else 0.0, b, 1 - law.left, is_exact)
