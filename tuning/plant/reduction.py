"""Model reduction by the half rule and the rules for zeros (Skogestad 2003, section 2)."""

import math
from dataclasses import replace

from tuning.basics import Decline, DeclinedError
from tuning.plant.process import Process

LEAST_DAMPING = 0.5  # a pair with this ζ or more counts as two equal lags
TINY_PAIR = 0.25  # of the dead time: a light pair with a shorter time scale only adds to it
MAX_MODEL_ERROR = 0.5  # relative, at the crossover: past it, the longest dead time is tried


def half_rule(process: Process, order: int, beside: float = 0.0) -> Process:
    """Reduce a process to at most `order` poles, no zeros and a longer dead time.

    Half of the largest neglected lag joins the smallest lag kept, and all the rest joins the dead
    time. Integrators and unstable poles are kept as they are, and count towards the order.
    `beside` is a dead time that was taken out of the process, but still limits its loop.
    """
    if any(pole.real > 0 and pole.imag for pole in process.poles):
        raise DeclinedError(Decline.UNSTABLE_OSCILLATION.of())
    process = _without_tiny_pairs(process, process.delay + beside)
    # The rules for zeros need the final dead time, so more than one may agree with itself.
    model = _self_consistent(process, order, 0.0)
    if process.zeros and (error := _error_at_crossover(model, process)) > MAX_MODEL_ERROR:
        slowest = _self_consistent(process, order, sum(process.time_scales))
        # Within a factor of 2, both starts have found much the same model.
        is_other = slowest.delay > 2 * model.delay
        if is_other and _error_at_crossover(slowest, process) < min(error, MAX_MODEL_ERROR):
            return slowest
    return model


def _self_consistent(process: Process, order: int, start: float) -> Process:
    """Reduce a process again and again until θ agrees with itself, from `start` above the least."""
    unstable = [lag for lag in process.lags if lag < 0]
    lags = _time_constants([pole for pole in process.poles if pole.real < 0 or pole.imag], "poles")
    leads = _time_constants([zero for zero in process.zeros if zero.real <= 0], "zeros")
    least = process.delay + sum((1 / zero).real for zero in process.zeros if zero.real > 0)
    delay = least + start
    for _ in range(30):
        gain, rest, integrators = _without_leads(leads, lags, process.integrators, delay)
        room = order - len(unstable) - integrators
        if room < 0:
            raise DeclinedError(
                Decline.TOO_MANY_UNSTABLE_POLES.of(
                    count=len(unstable) + process.integrators, order=order
                )
            )
        kept, dropped = rest[:room], rest[room:]
        if dropped and (kept or integrators):
            dropped[0] /= 2
            kept[-1:] = [lag + dropped[0] for lag in kept[-1:]]
        previous, delay = delay, least + sum(dropped)
        if not leads or math.isclose(previous, delay):
            break
    return Process.from_lags(process.gain * gain, unstable + kept, delay, integrators)


def _error_at_crossover(model: Process, process: Process) -> float:
    """Return |G/Gₘ − 1| at ω = 1/(2θ), near which a loop tuned for τc = θ crosses over."""
    if not model.delay:
        return 0.0
    s = 0.5j / model.delay
    return float(abs(process(s) / model(s) - 1))


def _is_lightly_damped(root: complex) -> bool:
    return -root.real < (LEAST_DAMPING - 1e-9) * abs(root)


def _without_tiny_pairs(process: Process, delay: float) -> Process:
    tiny = [
        pole
        for pole in process.poles
        if pole.real < 0 and _is_lightly_damped(pole) and 1 / abs(pole) < TINY_PAIR * delay
    ]
    if not tiny:
        return process
    poles = tuple(pole for pole in process.poles if pole not in tiny)
    return replace(process, poles=poles, delay=process.delay - sum((1 / p).real for p in tiny))


def _time_constants(roots: list[complex], kind: str) -> list[float]:
    """Return the roots' time constants, slowest first. A well-damped pair gives two of ζ/ωₙ."""
    for root in roots:
        if not root:
            raise DeclinedError(Decline.ZERO_AT_THE_ORIGIN.of())
        if _is_lightly_damped(root):
            raise DeclinedError(
                Decline.LIGHTLY_DAMPED.of(roots=kind, zeta=-root.real / abs(root) + 0)
            )
    return sorted((-(1 / root).real for root in roots), reverse=True)


def _without_leads(
    leads: list[float], lags: list[float], integrators: int, delay: float
) -> tuple[float, list[float], int]:
    """Cancel each (T₀s+1) against a neighbouring lag, leaving a gain, lags and integrators."""
    gain, rest = 1.0, list(lags)
    for lead in leads:
        if rest:
            lag = _neighbour(lead, rest)
            rest.remove(lag)
            factor, remainder = _cancel(lead, lag, delay)
        elif integrators:
            integrators -= 1
            factor, remainder = max(lead, 5 * delay), max(5 * delay - lead, 0)
        else:
            raise DeclinedError(Decline.ZERO_WITHOUT_A_LAG.of())
        gain *= factor
        rest += [remainder] if remainder > 1e-9 * lead else []
    return gain, sorted(rest, reverse=True), integrators


def _neighbour(lead: float, lags: list[float]) -> float:
    """Choose the next larger lag, unless a smaller one is nearer and within a factor of 1.6."""
    larger = min((lag for lag in lags if lag >= lead), default=math.inf)
    smaller = max((lag for lag in lags if lag < lead), default=0.0)
    if larger == math.inf or (smaller and lead / smaller < min(larger / lead, 1.6 - 1e-9)):
        return smaller
    return larger


def _cancel(lead: float, lag: float, delay: float) -> tuple[float, float]:
    """Approximate (T₀s+1)/(τ₀s+1) by a gain and a remaining lag."""
    if lead >= lag:  # rules T1, T1a and T1b
        return max(lead, delay) / max(lag, delay), 0.0
    if lead >= 5 * delay:  # T2
        return lead / lag, 0.0
    shortened = min(lag, 5 * delay)  # T3
    return shortened / lag, shortened - lead
