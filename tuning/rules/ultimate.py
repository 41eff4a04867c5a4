"""The ultimate gain and period of the process that a loop sees, from its exact response."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from tuning.analysis import Robustness, frequency_grid
from tuning.pid_forms import Controller
from tuning.rules.base import Task


class Ultimate(NamedTuple):
    """The proportional gain at which the loop cycles steadily, and the period of that cycle."""

    gain: float
    period: float


def ultimate(task: Task) -> Ultimate | None:
    """Find the ultimate gain and period.

    There are none if no gain makes the loop cycle, or if no lower gain holds it.
    """
    # Like every rule, it takes a scan as dead time.
    seen, sign = replace(task.effective_process, discrete=None), task.sign
    low, high = seen.span
    omega = frequency_grid(seen, low / 100 * (1 + 1e-7), high * 100)
    values = sign * seen(omega)
    is_left = (values.real[1:] < 0) & (values.real[:-1] < 0)
    for at in ((values.imag[1:] * values.imag[:-1] < 0) & is_left).nonzero()[0][:3]:
        left, right = omega[at : at + 2]
        crossing = brentq(lambda x: seen(np.array([x]))[0].imag, left, right, xtol=1e-12 * left)
        gain = sign / float(abs(seen(np.array([crossing]))[0]))
        # A gain margin needs a stable loop, so try just under that gain and then far under.
        for share in (0.98, 0.3, 0.01):
            limit = Robustness(seen.times(*Controller(share * gain).polynomials)).margins.gain_up
            if limit is None or limit.omega == math.inf:
                continue
            if math.isclose(share * limit.value, 1, rel_tol=1e-3):
                return Ultimate(gain, 2 * math.pi / crossing)
            # A resonance further on reaches −1 first.
            return Ultimate(share * limit.value * gain, 2 * math.pi / limit.omega)
    return None
