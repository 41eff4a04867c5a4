"""One fitted model, with how far each of its parameters can be trusted."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import stdtrit

from tuning.basics import Floats, cached_property
from tuning.fitting.models import Probe
from tuning.fitting.search import Problem, best_parameters
from tuning.plant import Process
from tuning.recordings import ZohInput
from tuning.rules import rounded

DIGITS = 5
NUDGE = 1e-4
WIDEST = 1e12  # that a study can hold
NO_DELAY = 1e-3  # of a sample


@dataclass(frozen=True, eq=False)
class Estimate:
    """`level` is the output at rest, and `curve` the model's output at the problem's times."""

    problem: Problem
    gain: float
    shape: Floats
    delay: float
    level: float
    curve: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Estimate":
        shape, delay = best_parameters(problem)
        if "second_lag" in problem.model.shape:
            shape = np.sort(shape)[::-1]
        delay *= delay > NO_DELAY * problem.step
        weights, curve = problem.solved(shape, delay)
        return cls(problem, float(weights[0]), shape, delay, float(weights[1]), curve)

    @cached_property
    def residual(self) -> Floats:
        return self.problem.y - self.curve

    @cached_property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residual**2)))

    @property
    def is_open_loop(self) -> bool:
        """Whether `curve` is the model's answer to its input and nothing more."""
        return True

    @property
    def explained(self) -> float:
        """The share of the output's variance."""
        return 1 - self.rms**2 / (float(np.var(self.problem.y)) or 1e-300)

    @property
    def watched(self) -> float:
        """For how long the test follows the first response."""
        return float(self.problem.t[-1] - self.problem.drive.t[1] - self.delay)

    @property
    def parameters(self) -> dict[str, float]:
        names = ("gain", *self.problem.model.shape, "delay")
        values = (self.gain, *self.shape, self.delay)
        return {name: rounded(value, DIGITS) for name, value in zip(names, values, strict=True)}

    @cached_property
    def process(self) -> Process:
        gain, *shape, delay = self.parameters.values()
        return self.problem.model.process(gain, shape, delay)

    def step_response(self, t: Floats) -> Floats:
        probe = Probe(ZohInput(np.zeros(1), np.ones(1)), np.maximum(t - self.delay, 0))
        return self.gain * self.problem.model.response(probe, *self.shape)

    @cached_property
    def independent_points(self) -> float:
        """Fewer than the rows where the residual wanders, by its integrated autocorrelation."""
        count = len(self.residual)
        size = next_fast_len(2 * count)
        covariance = irfft(np.abs(rfft(self.residual, size)) ** 2, size)[:count]
        if not covariance[0] > 0:
            return count
        positive = covariance[: np.argmax(np.append(covariance, 0) <= 0)]
        return max(count / (2 * positive.sum() / covariance[0] - 1), 2.0)

    @cached_property
    def covariance(self) -> Floats:
        """Of the parameters, from the linearised model, and scaled to 95% intervals."""
        problem, columns = self.problem, self.problem.columns(self.shape, self.delay)
        nudges = np.append(self.shape, max(self.delay, problem.step)) * NUDGE
        slopes = [
            self.gain
            * (problem.columns(self.shape + nudge[:-1], self.delay + nudge[-1]) - columns)[:, 0]
            / nudge.sum()
            for nudge in np.diag(nudges)
        ]
        jacobian = np.column_stack([columns[:, 0], *slopes, columns[:, 1:]])
        sizes = np.linalg.norm(jacobian, axis=0) + 1e-150
        scaled = jacobian / sizes
        inverse = np.linalg.inv(scaled.T @ scaled + 1e-13 * np.eye(len(sizes)))
        count, points = len(problem.t), self.independent_points
        noise = self.rms * count / math.sqrt(points * (count - len(sizes)))
        spread = stdtrit(max(points - len(sizes), 2), 0.975) * noise
        own = len(self.parameters)
        return (spread**2 * inverse / np.outer(sizes, sizes))[:own, :own]

    @cached_property
    def uncertainty(self) -> dict[str, float]:
        """Half the width of each parameter's 95% interval."""
        widths = np.sqrt(np.abs(np.diag(self.covariance)))
        if "lag" in self.parameters:
            # Lags and dead time trade with each other, but none can take more than their sum.
            times = np.append(self.shape, self.delay)
            total = times.sum() + math.sqrt(abs(self.covariance[1:, 1:].sum()))
            widths[1:] = np.minimum(widths[1:], np.maximum(times, total - times))
        return {
            name: rounded(width, 2) for name, width in zip(self.parameters, widths, strict=True)
        }

    @property
    def spread(self) -> dict[str, float]:
        """The intervals as a study takes them, with one for the slowest lag alone."""
        widths, values, step = self.uncertainty, self.parameters, self.problem.step
        lag, delay = widths.get("lag", widths.get("time", 0.0)), widths["delay"]
        if "second_lag" in widths:
            # Two lags trade with each other and leave the response as it is, but their sum cannot.
            lag = min(lag, rounded(math.sqrt(abs(self.covariance[1:3, 1:3].sum())), 2))
        if values.get("lag", math.inf) < step:
            # The linearised model knows no bound here, but a whole row more would have shown.
            lag, delay = min(lag, rounded(step, 2)), min(delay, rounded(step, 2))
        found = {"gain": widths["gain"], "lag": lag, "delay": min(delay, rounded(self.watched, 2))}
        return {name: min(width, WIDEST) for name, width in found.items()}
