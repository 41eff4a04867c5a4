"""Many plain PID blocks tried at once on one loop, from its frequency response alone.

The block is C = Kc·(1 + 1/(Ti·s) + Td·s/(Td·s/10 + 1))/(Tm·s + 1), with Tm its PV filter. A load d
at the input of the loop's own process G leaves the error E = G/(1 + L)/s, whose inverse transform
is e(t) = (2/π)·∫Re E(jω)·cos(ωt) dω. Since ∫e dt = E(0), the IAE is |E(0)| plus twice the area of
the other sign, and only that small part rests on the grid.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tuning.analysis import Block, Branch, Diagram
from tuning.basics import Complexes, Floats
from tuning.pid_forms import DERIVATIVE_FILTER_RATIO, Controller
from tuning.plant import with_noise
from tuning.rules.base import Task, Tuned

FREQUENCIES_PER_DECADE = 48  # finds a peak of 2 to about 0.05%, which an exact check then mends
TIMES_PER_DECADE = 30
FLANKS = np.linspace(-6, 6, 25)  # in half-widths of a resonance
# The dead time's first two turns are followed in steps of 0.1 rad. Later ones are taken to pass
# straight through the negative axis.
TURNS = np.arange(1.6, 12.6, 0.1)
RUN = 12  # frequencies that share one limit: enough to keep separate peaks apart


class Found(NamedTuple):
    """Each trial's row of results. A peak has a column for each run of frequencies at each point.

    `ms` holds 1/|S| and `mt` 1/|T|, which pass smoothly through 0 as a loop turns unstable.
    `noise_gain` holds its reciprocal too. `crossover` is 1/|L| above the highest one allowed.
    """

    is_stable: np.ndarray
    ms: Floats
    mt: Floats
    noise_gain: Floats
    crossover: Floats


class PidTrials:
    """A loop at each of its operating points, on a grid of frequencies.

    `fastest` is the highest crossover allowed, or infinity. `slowest` is the lowest of interest.
    A trial is a row of |Kc|, |Kc|/Ti, Td and Tm.
    """

    def __init__(self, task: Task, slowest: float, fastest: float, *, with_noise: bool) -> None:
        tasks, band = task.at_every_point, task.plant.disturbances.bandwidth
        omega = self.omega = _frequencies(tasks, slowest, fastest, band if with_noise else 0)
        s = self._s = 1j * omega
        # By point, trial and frequency.
        self.process = task.sign * np.array(
            [[each.effective_process(omega) * (task.pv_filter * s + 1)] for each in tasks]
        )
        self._load = np.array([[replace(each.process, delay=0.0)(s)] for each in tasks])
        delays = np.array([[[each.effective_process.delays[-1]]] for each in tasks])
        self._is_followed = np.gradient(omega) * delays < 5 * (TURNS[1] - TURNS[0])
        self._turns = np.array([[_stable_turn(each)] for each in tasks])
        self._too_fast = omega >= min(fastest, omega[-1])
        self._runs = np.arange(0, len(omega), RUN)

        t = np.geomspace(3 / omega[-1], 0.3 / omega[0], _count(omega, TIMES_PER_DECADE))
        middle, half = (omega[1:, None] + omega[:-1, None]) / 2, np.diff(omega)[:, None] / 2
        # Re E is taken as straight between frequencies, which makes the integral exact at any t.
        self._to_time = -2 / math.pi * np.sin(middle * t) * np.sin(half * t) / (half * t * t)
        self._dt = np.gradient(t)

        self._noise_weights = None
        if with_noise:
            inside = omega[omega <= band]
            steps = np.diff(inside, prepend=-inside[0], append=inside[-1])
            self._noise_weights = (steps[1:] + steps[:-1]) / 2 / band
            self._paths = np.array([[_noise_paths(each, inside)] for each in tasks])

    def controller(self, trials: Floats) -> Complexes:
        s, (k_c, k_i, t_d, t_m) = self._s, trials.T[..., None]
        derivative = t_d * s / (t_d / DERIVATIVE_FILTER_RATIO * s + 1) if t_d.any() else 0
        whole = k_c * (1 + derivative) + k_i * (1 / s)
        return whole / (t_m * s + 1) if t_m.any() else whole

    def robustness(self, controller: Complexes) -> Found:
        loop = self.process * controller
        difference, size = 1 + loop, np.abs(loop)
        distance = np.where(self._is_followed, np.abs(difference), 1 - size)
        # Nyquist's criterion: the angle of 1 + L at ω = 0, counted back from 0 at ω = ∞.
        steps = np.angle(difference[..., 1:] * difference[..., :-1].conj())
        turn = steps.sum(axis=2) - np.angle(difference[..., -1])
        return Found(
            (np.abs(turn - self._turns) < 0.75 * math.pi).all(axis=0),
            self._least_of_each_run(distance),
            self._least_of_each_run(distance / np.maximum(size, 0.01)),
            1 / self._noise_gains(controller / difference),
            1 / np.maximum(size[..., self._too_fast].max(axis=2).T, 0.01),
        )

    def iae(self, controller: Complexes) -> Floats:
        """Return the mean over the points of each stable trial's IAE after a unit load."""
        transform = (self._load / self._s / (1 + self.process * controller)).real
        area = transform[..., 0]
        error = np.diff(transform) @ self._to_time * np.sign(area)[..., None]
        return (np.abs(area) + 2 * np.maximum(-error, 0) @ self._dt).mean(axis=0)

    def _least_of_each_run(self, values: Floats) -> Floats:
        return np.hstack([*np.minimum.reduceat(values, self._runs, axis=2)])

    def _noise_gains(self, control_sensitivity: Complexes) -> Floats:
        if self._noise_weights is None:
            return np.ones((control_sensitivity.shape[1], 1))
        feedback = control_sensitivity[..., None, : len(self._noise_weights)]
        direct, fed_back = self._paths[:, :, 0], self._paths[:, :, 1]
        power = (np.abs(direct - fed_back * feedback) ** 2).sum(axis=2)
        return np.sqrt(power @ self._noise_weights).T


def _count(ends: Floats | tuple[float, float], per_decade: int) -> int:
    return math.ceil(per_decade * math.log10(ends[-1] / ends[0]))


def _frequencies(tasks: tuple[Task, ...], slowest: float, fastest: float, band: float) -> Floats:
    delays = sorted({float(each.effective_process.delays[-1]) for each in tasks} - {0.0})
    shortest = min(each.delay for each in tasks)
    ends = slowest / 100, max(100 * min(fastest, 1 / shortest if shortest else fastest), band)
    parts = [np.geomspace(*ends, _count(ends, FREQUENCIES_PER_DECADE)), np.array([fastest, band])]
    # A dead time that is close to a longer one is followed well enough by that one's grid.
    parts += [TURNS / x for x, y in zip(delays, [*delays[1:], math.inf], strict=False) if y > 2 * x]
    processes = [process for each in tasks for process in each.plant.processes]
    pairs = [root for each in processes for root in each.poles + each.zeros if root.imag > 0]
    parts += [root.imag + root.real * (FLANKS + 0.01) for root in pairs]
    omega = np.unique(np.concatenate(parts))
    return omega[(omega >= ends[0]) & (omega <= ends[1])]


def _stable_turn(task: Task) -> float:
    """Return the angle that 1 + L gains from ω = 0 to ∞, if the loop is stable."""
    process = task.effective_process
    integrators = 1 + process.den.near_origin()[1] - process.num.near_origin()[1]
    return math.pi * (integrators / 2 + sum(pole.real > 0 for pole in task.process.poles))


def _noise_paths(task: Task, omega: Floats) -> Complexes:
    """Return A and B for each sensor, whose noise reaches the valve as A − B·C/(1 + L)."""
    if not task.inner:
        return np.array([[0j * omega], [1 + 0j * omega]])
    trial = Tuned(Controller(1.0), {})
    blocks = (
        Block(each.signal, Branch("probe")) if each.controller is trial.controller else each
        for each in task.diagram(trial).blocks
    )
    own, sensors = task.ends["measurement"], task.plant.measurements
    noises = [f"{name}_noise" for name in sensors[: sensors.index(own) + 1]]
    opened = with_noise(Diagram((*blocks,)), task.plant)
    gains = opened.frequency_response(["probe", *noises], ["u", f"{own}_read"], omega)
    to_valve, to_reading = gains.transpose(1, 2, 0)
    return np.array([to_valve[1:], task.sign * to_valve[0] * to_reading[1:]])
