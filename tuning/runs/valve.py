"""What an actuator does with the signal that it is sent."""

import math

from tuning.study import ActuatorLimits


def flow(position: float, curvature: float) -> float:
    """Return the valve characteristic (e^(c·u) − 1)/c, for a position u and a curvature c."""
    # The exponent is capped, so that a valve which runs away cannot overflow.
    return math.expm1(min(curvature * position, 60)) / curvature if curvature else position


class KanoValve:
    """The stiction model of Kano et al. (2004), in which S is `stick` and J is `jump`.

    The valve sticks where its signal stops or turns. It slips once the signal has gone J further
    on or S back, and then trails it by (S − J)/2. With J = 0 it is a dead band.
    """

    def __init__(
        self,
        stick: float,
        jump: float,
        ends: tuple[float, float] = (-math.inf, math.inf),
        start: float = 0.0,
    ) -> None:
        self.stick, self.jump, (self.low, self.high) = stick, jump, ends
        self.slack = (stick - jump) / 2
        self.is_stuck, self.direction, self.position = True, 1.0, start
        self.stop = start + max(self.slack, 0.0)  # the signal when it last moved the valve

    def follow(self, signal: float) -> float:
        """Return the valve's position after the next value of its signal."""
        gone = (signal - self.stop) * self.direction
        if self.is_stuck or gone <= 0.0:
            if -self.stick <= gone <= self.jump:
                self.is_stuck = True
                return self.position
            self.is_stuck = False
            if gone < 0.0:
                self.direction = -self.direction
        self.stop, free = signal, signal - self.direction * self.slack
        # A fit calls this for every sample of every trial, where min and max would be slow.
        self.position = self.low if free < self.low else self.high if free > self.high else free
        return self.position


class RateLimiter:
    """An actuator that moves towards its target no faster than its rate limit."""

    def __init__(self, limits: ActuatorLimits, step: float) -> None:
        self.reach, self.position = (limits.rate or math.inf) * step, 0.0

    def toward(self, target: float) -> float:
        """Move for one step, and return the mean position over it."""
        gap = target - self.position
        if abs(gap) <= self.reach:
            self.position = target
            return target - gap * abs(gap) / (2 * self.reach)
        move = math.copysign(self.reach, gap)
        self.position += move
        return self.position - move / 2
