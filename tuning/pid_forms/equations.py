"""The forms that a PID block's equation takes.

Ours is (kp + ki/s + kd·s)·num/den. A PID block filters its derivative alone, so taking a factor
(T·s + 1) of den into it changes its gains: Kp = kp − ki·T and Kd = kd − Kp·T.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from tuning.basics import Decline, DesignError
from tuning.pid_forms.controller import Controller

ROUND_OFF = 1e-9  # a relative difference below this is taken as none


@dataclass(frozen=True)
class Terms:
    """The terms p·e + i·∫e, and a derivative of gain d with a lag, placed as the form says."""

    p: float
    i: float
    d: float
    lag: float

    @property
    def ti(self) -> float | None:
        return self.p / self.i if self.i else None

    @property
    def td(self) -> float:
        return self.d / self.p if self.d else 0.0

    def times(self, factor: float, time_factor: float = 1.0) -> "Terms":
        """Multiply the gains by `factor`, and the times by `time_factor`."""
        p, i, d = (factor * gain + 0.0 for gain in (self.p, self.i, self.d))
        return Terms(p, i / time_factor, d * time_factor, self.lag * time_factor)


class Equation(NamedTuple):
    """A form's converters: from a controller and a lag to its terms, and back to kp and kd."""

    terms: Callable[[Controller, float], Terms]
    gains: Callable[[Terms], tuple[float, float]]


def _parallel(pid: Controller, lag: float) -> Terms:
    """Convert to p + i/s + d·s/(lag·s + 1)."""
    p = pid.kp - pid.ki * lag
    return Terms(p, pid.ki, pid.kd - p * lag, lag)


def _ideal(pid: Controller, lag: float) -> Terms:
    """Convert to p·(1 + 1/(ti·s) + td·s/(lag·s + 1))."""
    _check_times(pid)
    return _parallel(pid, lag)


def _series(pid: Controller, lag: float) -> Terms:
    """Convert to p·(1 + 1/(ti·s))·(td·s + 1)/(lag·s + 1), with p = kp·(1 + √(1 − 4Td/Ti))/2."""
    _check_times(pid)
    ratio = 4 * pid.ki * pid.kd / pid.kp**2
    if ratio > 1 + ROUND_OFF:
        ti, td = pid.kp / pid.ki, pid.kd / pid.kp
        raise DesignError(Decline.NO_SERIES_FORM.of(ti=ti, least=4 * td))
    return Terms(pid.kp * (1 + math.sqrt(max(1 - ratio, 0))) / 2, pid.ki, pid.kd, lag)


def _series_with_lagged_term(pid: Controller, lag: float) -> Terms:
    """Convert to p·(1 + 1/(ti·s))·(1 + td·s/(lag·s + 1))."""
    plain = _series(pid, lag)
    return Terms(plain.p, plain.i, plain.d - plain.p * lag, lag)


def _check_times(pid: Controller) -> None:
    if pid.has_mixed_signs:
        raise DesignError(Decline.SIGNS_DIFFER.of())
    if not pid.kp:
        raise DesignError(Decline.NO_PROPORTIONAL_TERM.of())


def _parallel_gains(terms: Terms) -> tuple[float, float]:
    return terms.p + terms.i * terms.lag, terms.d + terms.p * terms.lag


def _series_gains(terms: Terms, lead: float) -> tuple[float, float]:
    return terms.p + terms.i * lead, terms.p * lead


PARALLEL = Equation(_parallel, _parallel_gains)
IDEAL = Equation(_ideal, _parallel_gains)
SERIES = Equation(_series, lambda terms: _series_gains(terms, terms.td))
SERIES_WITH_LAGGED_TERM = Equation(
    _series_with_lagged_term, lambda terms: _series_gains(terms, terms.td + terms.lag)
)
