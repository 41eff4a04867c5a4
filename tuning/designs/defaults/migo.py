"""The PI or PID with the most integral gain within a bound on Ms, from the frequency response.

It needs no model, so it serves as the benchmark for a rule's default, and as the last resort. The
criterion and the circle for both Ms and Mt are those of Åström and Hägglund's MIGO design.
"""

import math

import numpy as np

from tuning.analysis import LoopGain, frequency_response
from tuning.basics import Complexes, Floats
from tuning.designs.defaults.sensitivity import Sensitivity
from tuning.pid_forms import DERIVATIVE_FILTER_RATIO, Controller
from tuning.rules import Task, Tuned

FREQUENCIES_PER_DECADE = 30  # coarse, since the answer is then checked exactly
RESET_TIMES_PER_DECADE = 6  # steps of about 1.5 in τI
FLANKS = (-4, -2, -1, -0.4, 0.01, 0.4, 1, 2, 4)  # in half-widths of a resonance
PI, PID = (0.0,), (0.25, 1.0)  # τD/τI, in series form


class Migo:
    """MIGO for a loop that sees no unstable pole, and whose S multiplies the inner loops' S."""

    def __init__(self, task: Task, aim: Sensitivity) -> None:
        self.task, self.aim, self.omega = task, aim, _frequencies(task, aim)
        self.response = frequency_response(task.effective_process, "L", self.omega)

    def load_error(self, controller: Controller) -> float:
        """A lower bound on a load step's IAE: 1/ki, or more where the response swings."""
        s, process = 1j * self.omega, self.response.values
        num, den = (np.polyval(part, s) for part in controller.polynomials)
        return float(np.abs(process * den / (den + num * process) / s).max())

    def best(self, ratios: tuple[float, ...]) -> Controller | None:
        """Return the controller with the most ki within the aim, for these τD/τI."""
        task, aim, response = self.task, self.aim, self.response
        process = task.effective_process
        (above, zeros), (below, poles) = process.num.near_origin(), process.den.near_origin()
        if not above or zeros > poles:
            return None
        sign, omega = math.copysign(1, above * below), response.omega
        phase = np.radians(response.phase) + (math.pi if sign < 0 else 0)

        decades = math.log10(omega[-1] / omega[0]) - 1
        times = np.geomspace(1 / omega[-1], 0.1 / omega[0], int(RESET_TIMES_PER_DECADE * decades))
        tau_i = np.tile(times, len(ratios))[:, None]
        tau_d = tau_i * np.repeat(ratios, len(times))[:, None]
        s = 1j * omega
        shapes = (1 + 1 / (tau_i * s)) * (tau_d * s + 1) / (tau_d / DERIVATIVE_FILTER_RATIO * s + 1)
        sizes = np.abs(shapes * response.values) + 1e-300
        # Past ±180° the loop is taken to lie on the negative axis. Then keeping out of the circles
        # also rules out an encirclement, however fast a dead time turns it.
        lags = np.clip(phase + np.angle(shapes), -math.pi, math.pi)

        m = aim.own
        circles: list[tuple[float, Floats | float]] = [
            (1 + 1 / (2 * m * (m - 1)), (2 * m - 1) / (2 * m * (m - 1)))
        ]
        if task.inner:
            circles.append((1.0, np.abs(_sensitivity_inside(task, omega)) / aim.whole))
        barred = [_gains_inside(sizes, lags, *circle) for circle in circles]
        too_fast = omega >= min(aim.crossover, omega[-1])
        ceiling = (1 / sizes[:, too_fast]).min(axis=1, keepdims=True)
        barred += [(ceiling, ceiling * math.inf), (0 * ceiling, 3 / sizes[:, :1])]
        gains = _highest_free(*(np.hstack(ends) for ends in zip(*barred, strict=True)))

        best = int((gains / tau_i[:, 0]).argmax())
        k_c, t_i, t_d = sign * float(gains[best]), float(tau_i[best, 0]), float(tau_d[best, 0])
        den = (t_d / DERIVATIVE_FILTER_RATIO, 1.0) if t_d else (1.0,)
        return (
            Controller(k_c * (1 + t_d / t_i), k_c / t_i, k_c * t_d + 0.0, den=den) if k_c else None
        )


def _frequencies(task: Task, aim: Sensitivity) -> Floats:
    """Make a frequency grid that holds the peak and the flanks of every resonance."""
    low, high = task.effective_process.span
    if aim.crossover < math.inf:
        low, high = min(low, aim.crossover), max(high, aim.crossover)
    low, high = low / 1e4, high * 30
    grid = np.geomspace(low, high, int(FREQUENCIES_PER_DECADE * math.log10(high / low)))
    processes = (task.own, *task.plant.processes)
    pairs = [root for each in processes for root in each.poles + each.zeros if root.imag > 0]
    near = [root.imag + root.real * offset for root in pairs for offset in FLANKS]
    return np.union1d(grid, [omega for omega in near if low < omega < high])


def _sensitivity_inside(task: Task, omega: Floats) -> Complexes:
    inside = task.whole(Tuned(Controller(0.0), {}))
    return LoopGain(inside.den, inside.characteristic)(omega)


def _gains_inside(
    sizes: Floats, lags: Floats, centre: float, radius: Floats | float
) -> tuple[Floats, Floats]:
    """Find the gains that put the loop in a circle round −centre, between frequencies."""
    along = -centre * np.cos(lags)
    chord = along**2 - centre**2 + radius**2
    half, meets = np.sqrt(np.abs(chord)), (chord > 0) & (along > 0)
    low = np.where(meets, (along - half) / sizes, math.inf)
    high = np.where(meets, (along + half) / sizes, 0.0)
    return np.minimum(low[:, 1:], low[:, :-1]), np.maximum(high[:, 1:], high[:, :-1])


def _highest_free(starts: Floats, ends: Floats) -> Floats:
    """Find each row's highest value that none of its ranges covers, or 0 if they cover all."""
    order = starts.argsort(axis=1)
    starts, ends = (np.take_along_axis(each, order, axis=1) for each in (starts, ends))
    is_gap = starts[:, 1:] > np.maximum.accumulate(ends, axis=1)[:, :-1]
    return np.where(is_gap, starts[:, 1:], 0.0).max(axis=1)
