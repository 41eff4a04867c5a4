"""Feedforward from a measured load: static, lead-lag (Guzmán and Hägglund 2011), or as typed."""

import cmath
from dataclasses import asdict, dataclass, replace

import control

from tuning.basics import Decline, DeclinedError, Json, trimmed
from tuning.plant import Process, half_rule
from tuning.rules.keys import Key, Scale

FEEDFORWARD_RULES = {"static": "Static", "lead_lag": "Lead-lag", "manual": "Manual"}
FEEDFORWARD_KEYS = (
    Key("gain", "gain", "Moves the valve against the load.", knob=True),
    Key("lead", "lead", "Acts harder at first.", bounds=(-1e12, 1e12), unit=1, knob=True),
    Key("lag", "lag", "Acts more gradually.", bounds=(0, 1e12), unit=1, knob=True),
    Key("delay", "delay", "Waits, if the load is late.", bounds=(0, 1e12), unit=1, knob=True),
)
LEAD_RATIO = 10  # limits the gain for noise, as a derivative's filter does


@dataclass(frozen=True)
class Feedforward:
    """The law u = −gain·(lead·s + 1)/(lag·s + 1)·e^(−delay·s)·d, added to a controller's output."""

    rule: str
    gain: float
    lead: float = 0.0
    lag: float = 0.0
    delay: float = 0.0

    @property
    def rational(self) -> control.TransferFunction:
        return control.TransferFunction(trimmed([self.lead, 1]), trimmed([self.lag, 1]))

    def to_dict(self) -> Json:
        return asdict(self)


def tune_feedforward(rule: str, valve: Process, load: Process, k_i: float) -> Feedforward:
    """Tune static or lead-lag feedforward.

    `valve` runs from where it is added to y, and `k_i` is the feedback's integral gain there.
    """
    is_self_regulating = load.is_stable
    valve, load = _without_shared_poles(valve, load)
    if rule == "static":
        return Feedforward("static", _static_gain(load) / _static_gain(valve))
    try:
        valve, load = (half_rule(each, 1) for each in _without_leads(valve, load))
    except DeclinedError as error:
        raise DeclinedError(Decline.NEEDS_SIMPLE_MODELS.of(why=error.finding)) from None
    k, tau, theta = _static_gain(valve), [*valve.lags, 0.0][0], valve.delay
    k_d, tau_d, theta_d = load.gain, load.lag, load.delay

    late = max(theta - theta_d, 0.0)
    lag = max(tau_d - late / 1.7, abs(tau) / LEAD_RATIO)
    # The feedback answers the error that is left too. Behind an integrator that has no finite area.
    relief = k_i * k_d * (late - tau_d + lag) if is_self_regulating and valve.is_stable else 0.0
    return Feedforward("lead_lag", k_d / k - relief, tau, lag, max(theta_d - theta, 0.0))


def feedforward_scales(valve: Process, load: Process) -> dict[str, Scale]:
    """The sliders' ranges, which no setting moves."""
    gain = 2 * load.gain / valve.gain
    time = 2 * max(*valve.time_scales, *load.time_scales)
    times = dict.fromkeys(("lead", "lag", "delay"), Scale((0.0, time)))
    return {"gain": Scale((min(gain, 0), max(gain, 0)))} | times


def _static_gain(process: Process) -> float:
    """Each unstable factor (τs−1) turns the sign."""
    return float(process.num[-1] / process.den[-1])


def _without_leads(valve: Process, load: Process) -> tuple[Process, Process]:
    """Move each path's leads to the other as lags.

    In their ratio, a lead of one is a lag of the other. Cancelling it would move the gain.
    """

    def given_the_leads_of(own: Process, other: Process) -> Process:
        inverse = tuple(zero for zero in own.zeros if zero.real > 0)
        lags = tuple(zero for zero in other.zeros if zero.real <= 0)
        return replace(own, zeros=inverse, poles=own.poles + lags)

    return given_the_leads_of(valve, load), given_the_leads_of(load, valve)


def _without_shared_poles(valve: Process, load: Process) -> tuple[Process, Process]:
    """Cancel the integrators and unstable poles that both paths have."""
    poles = [*valve.poles]
    for shared in (pole for pole in load.poles if pole.real >= 0):
        twin = next((pole for pole in poles if cmath.isclose(pole, shared)), None)
        if twin is None:
            raise DeclinedError(Decline.LOAD_RUNS_AWAY.of())
        poles.remove(twin)
    if 0 in poles:
        raise DeclinedError(Decline.ONLY_THE_VALVE_INTEGRATES.of())
    if 0 in valve.zeros or 0 in load.zeros:
        raise DeclinedError(Decline.A_PATH_HAS_NO_GAIN.of())
    stable = tuple(pole for pole in load.poles if pole.real < 0)
    return replace(valve, poles=tuple(poles)), replace(load, poles=stable)
