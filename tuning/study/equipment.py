"""The study's optional keys for real equipment. Signals are changes from the starting point."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tuning.basics import Amount, Positive, Size, StepName, StudyError, StudyPart

MAX_EVENTS = 20
MAX_PERIODS = 200


class ActuatorLimits(StudyPart):
    """An actuator's range, and its highest `rate` per unit of time."""

    min: Annotated[float, Field(ge=-1e12, le=0)] | None = None
    max: Amount | None = None
    rate: Positive | None = None

    @property
    def ends(self) -> tuple[float, float]:
        low, high = self.min, self.max
        return -math.inf if low is None else low, math.inf if high is None else high


class Limits(StudyPart):
    valve: ActuatorLimits = ActuatorLimits()
    fast_input: ActuatorLimits = ActuatorLimits()
    anti_windup: bool = True

    @property
    def ranges(self) -> tuple[ActuatorLimits, ActuatorLimits]:
        """The limits of each actuator, in the order of `ACTUATORS`."""
        return self.valve, self.fast_input


class Noise(StudyPart):
    """RMS noise on y and on each inner sensor, flat up to `bandwidth` in rad per time unit."""

    y: Amount = 0.0
    inner: Amount = 0.0
    bandwidth: Positive | None = None
    seed: Annotated[int, Field(ge=0, le=2**32)] = 1

    def at_the_valve(self, gains: list[float] | None) -> float | None:
        """Return the RMS that reaches the actuators, given the gain from each sensor, y last."""
        if gains is None:
            return None
        return math.hypot(self.y * gains[-1], *(self.inner * gain for gain in gains[:-1]))


class Valve(StudyPart):
    """A valve's curve and stiction.

    Flow is (e^(c·u) − 1)/c: equal-percentage for c > 0, quick-opening for c < 0. `stick` and `jump`
    are Kano's stiction, in the valve's units. With no jump it is a dead band.
    """

    curvature: Annotated[float, Field(ge=-100, le=100)] = 0.0
    stick: Amount = 0.0
    jump: Amount = 0.0


class Event(StudyPart):
    at: Amount = 0.0
    on: StepName = "setpoint"
    size: Size = 1.0


class SquareWave(Event):
    """A wave that is `size` for the first half of each period from `at`, and 0 for the second."""

    period: Positive


class Timeline(StudyPart):
    end: Positive
    steps: Annotated[list[Event], Field(max_length=MAX_EVENTS)] = []
    square_wave: SquareWave | None = None

    @model_validator(mode="after")
    def _not_too_many_periods(self) -> Self:
        if self.square_wave and self.end > MAX_PERIODS * self.square_wave.period:
            raise StudyError(
                f"The limit is {MAX_PERIODS} periods. Lengthen it.", "square_wave.period"
            )
        return self

    @property
    def events(self) -> list[Event]:
        wave, edges = self.square_wave, []
        if wave:
            for half in range(int(2 * (self.end - wave.at) / wave.period) + 1):
                at, size = wave.at + half * wave.period / 2, wave.size * (-1) ** half
                edges.append(Event(at=at, on=wave.on, size=size))
        return [*self.steps, *edges]


class Equipment(StudyPart):
    limits: Limits | None = None
    noise: Noise | None = None
    valve: Valve | None = None
    nonlinear: Literal["reactor"] | None = None
    timeline: Timeline | None = None

    @property
    def has_run(self) -> bool:
        return any(getattr(self, key) for key in Equipment.model_fields)

    @property
    def sticks(self) -> bool:
        return bool(self.valve and (self.valve.stick or self.valve.jump))

    @property
    def is_noisy(self) -> bool:
        return bool(self.noise and (self.noise.y or self.noise.inner))
