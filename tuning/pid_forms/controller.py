"""The one form in which every controller is reported."""

from dataclasses import dataclass, replace

import control
import numpy as np

from tuning.analysis import Block, Branch
from tuning.basics import Floats, add, cached_property, product, trimmed

DERIVATIVE_FILTER_RATIO = 10  # N in Tf = Td/N: a larger one lags less, but passes more noise


def lag(time: float) -> Floats:
    return trimmed([time, 1.0])


@dataclass(frozen=True)
class SetpointPath:
    """How a PID block takes its set point.

    It passes through b·gain + ki/s, `on_error` of the derivative, and `setpoint_lag`. The block's
    other two lags are the controller's `den`.
    """

    gain: float
    derivative_lag: float = 0.0
    on_error: float = 0.0
    measurement_lag: float = 0.0
    setpoint_lag: float = 0.0


@dataclass(frozen=True)
class Controller:
    """C(s) = (kp + ki/s + kd·s)·num(s)/den(s), in descending powers with constant terms of 1."""

    kp: float
    ki: float = 0.0
    kd: float = 0.0
    num: tuple[float, ...] = (1.0,)
    den: tuple[float, ...] = (1.0,)
    own: SetpointPath | None = None

    @classmethod
    def ideal(cls, k_c: float, tau_i: float, tau_d: float) -> "Controller":
        """Build Kc·(1 + 1/(Ti·s) + Td·s/(Tf·s + 1)), with Tf = Td/10. Ti may be infinite."""
        k_i, tau_f = k_c / tau_i + 0.0, tau_d / DERIVATIVE_FILTER_RATIO
        if not tau_d:
            return cls(k_c, k_i)
        own = SetpointPath(k_c, tau_f)
        return cls(k_c + k_i * tau_f, k_i, k_c * (tau_d + tau_f), den=(tau_f, 1.0), own=own)

    def times(self, factor: float) -> "Controller":
        kp, ki, kd = (factor * gain + 0.0 for gain in (self.kp, self.ki, self.kd))
        own = self.own and replace(self.own, gain=factor * self.own.gain)
        return replace(self, kp=kp, ki=ki, kd=kd, own=own)

    @cached_property
    def polynomials(self) -> tuple[Floats, Floats]:
        """Numerator and denominator of the whole controller."""
        den = np.array([*self.den, 0.0] if self.ki else self.den)
        return self._numerator(self.kp, self.kd), den

    @cached_property
    def rational(self) -> control.TransferFunction:
        return control.TransferFunction(*self.polynomials)

    @property
    def has_mixed_signs(self) -> bool:
        return min(self.kp, self.ki, self.kd) < 0 < max(self.kp, self.ki, self.kd)

    @property
    def is_plain(self) -> bool:
        """Whether one PID block holds it, with no filter but the derivative's own."""
        return len(self.num) == 1 and (self.own is not None or (len(self.den), self.kd) == (1, 0))

    def _numerator(self, kp: float, kd: float) -> Floats:
        return trimmed(np.convolve([kd, kp, self.ki] if self.ki else [kd, kp], self.num))

    def from_setpoint(self, own: SetpointPath, b: float) -> Floats:
        """Return the set-point path's numerator, over s·(derivative_lag·s + 1); no s if ki is 0."""

        def lagged_pi(gain: float) -> Floats:
            return np.convolve([gain, self.ki] if self.ki else [gain], lag(own.derivative_lag))

        derivative = add(self._numerator(self.kp, self.kd), -lagged_pi(own.gain))
        return trimmed(add(lagged_pi(b * own.gain), own.on_error * derivative))

    def block(
        self,
        signal: str,
        reference: str,
        measured: str,
        b: float | None = None,
        pv_filter: float = 0.0,
    ) -> Block:
        """Return the block u = C·(r − y). With a weight b, r passes (b·kp + ki/s)·num/den only.

        A controller with its `own` equation takes a weighted r as that says. y alone passes
        through the lag `pv_filter`.
        """
        num, den = self.polynomials
        weighted = num
        if b is not None and (own := self.own):
            if own.setpoint_lag:
                num, den = (product([each, lag(own.setpoint_lag)]) for each in (num, den))
            weighted = trimmed(product([self.from_setpoint(own, b), lag(own.measurement_lag)]))
        elif b is not None and (b != 1 or self.kd):
            weighted = self._numerator(b * self.kp, 0)
        if pv_filter:
            weighted, den = (trimmed(np.convolve(each, lag(pv_filter))) for each in (weighted, den))
        num, den = trimmed(num), trimmed(den)
        paths = Branch(reference, (weighted, den)), Branch(measured, (num, den), gain=-1)
        return Block(signal, *paths, controller=self)

    def to_dict(self) -> dict[str, float | list[float]]:
        gains = {"kp": float(self.kp), "ki": float(self.ki), "kd": float(self.kd)}
        return {**gains, "num": [*map(float, self.num)], "den": [*map(float, self.den)]}
