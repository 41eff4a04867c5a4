"""Split a controller exactly into a PID block and the filters on its two inputs.

No filter goes after the block. The block limits its own output, so it would clip what the filter
was there to smooth, and its anti-windup would act on a signal that is not the valve's.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tuning.basics import Decline, DesignError, tidy_roots
from tuning.export.filters import peak_gain, quotient
from tuning.pid_forms import ROUND_OFF, Controller, PidForm, Terms
from tuning.pid_forms.controller import SetpointPath, lag
from tuning.plant import Process

# Taking a lag into the block lowers its gain, which must not be left as a rounding error.
LEAST_GAIN_SHARE = 0.01


@dataclass(frozen=True)
class Split:
    """A controller as a PID block's terms, and the filters on its two inputs.

    `weight` is the block's own, on the set point in its proportional term. `on_error` is the share
    of the set point that its derivative sees.
    """

    terms: Terms
    weight: float
    on_error: float
    measurement: Process
    setpoint: Process


@lru_cache(maxsize=256)
def split(pid: Controller, b: float | None, pid_form: PidForm, typed: Terms | None = None) -> Split:
    """Split a controller, with its action taken out, into a form's block and input filters.

    With a `b`, its derivative acts on the measurement alone, unless its own equation says
    otherwise. `typed` are its terms, if it was typed in this form.
    """
    held = _with_lead_as_derivative(pid)
    terms = typed or _with_lag(held, pid_form)
    measurement = quotient([held.num, [terms.lag, 1]], [held.den])
    if b is None or (held is not pid and b * pid.kp == pid.kp):
        return Split(terms, 1.0, 1.0, measurement, measurement)
    own, k_p = pid.own, pid.own.gain if pid.own else pid.kp
    # Without integral action, no form here keeps its set-point weight.
    weight = pid_form.setpoint_weight(b * k_p / terms.p) if terms.p and pid.ki else 1.0
    on_error = 0.0
    if own and own.on_error:
        on_error = own.on_error if typed else float(own.on_error == 1)
        given = pid.from_setpoint(SetpointPath(terms.p, terms.lag, on_error), weight)
        above = [pid.from_setpoint(own, b), lag(terms.lag)]
        below = [given, lag(own.derivative_lag), lag(own.setpoint_lag)]
    else:
        wanted, given = (
            np.array([p, pid.ki] if pid.ki else [p]) for p in (b * k_p, weight * terms.p)
        )
        above = [wanted, np.array(pid.num)]
        below = [given, lag(own.setpoint_lag) if own else np.array(pid.den)]
    setpoint = quotient(above, below) if given[-1] else measurement
    if not setpoint.is_stable:
        raise DesignError(Decline.WEIGHT_NEEDS_UNSTABLE_FILTER.of())
    return Split(terms, weight, on_error, measurement, setpoint)


def check_buildable(pid: Controller) -> None:
    if any(root.real >= 0 for root in tidy_roots(pid.den)):
        raise DesignError(Decline.UNSTABLE_FILTER.of())
    if len(pid.num) + bool(pid.kd) > len(pid.den):
        raise DesignError(Decline.BARE_DERIVATIVE.of())


def _with_lead_as_derivative(pid: Controller) -> Controller:
    """Turn a PI's lead into a derivative: (kp + ki/s)·(T·s + 1) = kp + ki·T + ki/s + kp·T·s.

    A lead in front of a block throws its inputs out of range, so the block holds it if it can.
    """
    leads = _time_constants(pid.num)
    if pid.kd or pid.has_mixed_signs or not leads:
        return pid
    if peak_gain(quotient([pid.num], [pid.den])) <= 1 + ROUND_OFF:
        return pid
    lead = leads[-1]
    rest = np.polydiv(pid.num, [lead, 1])[0]
    return Controller(pid.kp + pid.ki * lead, pid.ki, pid.kp * lead, (*rest.tolist(),), pid.den)


def _with_lag(pid: Controller, pid_form: PidForm) -> Terms:
    """Return the block's terms, with the shortest filter lag that its derivative can take."""
    allowed, bare = pid_form.derivative_lag, pid_form.algorithm.terms(pid, 0.0)
    if allowed is None or not pid.kd or pid.has_mixed_signs:
        return bare
    low, high = allowed.least * (1 - ROUND_OFF), allowed.most * (1 + ROUND_OFF)

    def suits(terms: Terms) -> bool:
        has_gains = terms.p > LEAST_GAIN_SHARE * pid.kp and terms.d > 0
        return has_gains and low <= terms.lag / terms.td <= high

    for time in _time_constants(pid.den):
        if suits(terms := pid_form.algorithm.terms(pid, time)):
            return terms
    if not allowed.fallback:
        return bare
    # A short lag that the design does not have, which a lead on the measurement takes out again.
    terms = bare
    # Td depends on the lag, so iterate to a fixed point, which is checked below.
    for _ in range(200):
        if terms.p > 0:
            terms = pid_form.algorithm.terms(
                pid, (terms.td + terms.lag) * allowed.fallback / (1 + allowed.fallback)
            )
    if not suits(terms):
        raise DesignError(Decline.NO_FILTER_SUITS.of())
    return terms


def _time_constants(polynomial: tuple[float, ...]) -> list[float]:
    """Return the T of each stable real factor (T·s + 1), shortest first."""
    roots = tidy_roots(polynomial)
    return sorted(-1 / root.real for root in roots if root.real < 0 and not root.imag)
