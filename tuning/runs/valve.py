"""What an actuator does with the signal that it is sent."""

import math

from tuning.study import ActuatorLimits, Valve


def flow(position: float, curvature: float) -> float:
    return math.expm1(min(curvature * position, 60)) / curvature if curvature else position


class KanoValve:
    """The model of Kano et al. (2004). With no jump it is a dead band, and with neither a wire."""

    def __init__(self, valve: Valve, limits: ActuatorLimits) -> None:
        self.stick, self.jump, self.ends = valve.stick, valve.jump, limits.ends
        self.slack = (valve.stick - valve.jump) / 2
        self.is_stuck, self.direction, self.position = True, 1, 0.0
        self.stop = max(self.slack, 0.0)  # the signal when it last moved the valve

    def follow(self, signal: float) -> float:
        """Where the valve goes on the next value of its signal."""
        gone = (signal - self.stop) * self.direction
        if self.is_stuck or gone <= 0:
            self.is_stuck = -self.stick <= gone <= self.jump
            if self.is_stuck:
                return self.position
            if gone < 0:
                self.direction = -self.direction
        low, high = self.ends
        self.stop = signal
        self.position = min(max(signal - self.direction * self.slack, low), high)
        return self.position


class RateLimiter:
    """An actuator's way to where it is to go, no faster than its rate."""

    def __init__(self, limits: ActuatorLimits, step: float) -> None:
        self.reach, self.position = (limits.rate or math.inf) * step, 0.0

    def toward(self, target: float) -> float:
        """Its mean position over one more step."""
        gap = target - self.position
        if abs(gap) <= self.reach:
            self.position = target
            return target - gap * abs(gap) / (2 * self.reach)
        move = math.copysign(self.reach, gap)
        self.position += move
        return self.position - move / 2
