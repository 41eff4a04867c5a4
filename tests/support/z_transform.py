"""A sampled single loop or cascade from SciPy's discretisations, with no code of the engine's."""

import math

import numpy as np
from scipy.linalg import expm
from scipy.signal import cont2discrete, tf2ss


def held(num, den, delay, scan, z):
    """A strictly proper process behind a zero-order hold, by the modified z-transform."""
    a, b, c, _ = tf2ss(num, den)
    n, late = len(a), max(math.ceil(delay / scan - 1e-9), 1)

    def over(time):
        both = expm(time * np.block([[a, b], [np.zeros((1, n + 1))]]))
        return both[:n, :n], both[:n, n:]

    (phi, gamma), (ahead, gained) = over(scan), over(late * scan - delay)
    states = np.linalg.solve(z[:, None, None] * np.eye(n) - phi, gamma[None])
    return (c @ (ahead @ states + gained)).ravel() * z**-late


def stepped(loop, scan, z):
    kp, ki, kd, den = (loop.get(key, 0) for key in ("kp", "ki", "kd", "den"))
    if not den:
        return kp + ki * scan / 2 * (z + 1) / (z - 1) + kd * (1 - 1 / z) / scan
    above, below, _ = cont2discrete(([kd, kp, ki], [*den, 0]), scan, "foh")
    return np.polyval(above.ravel(), z) / np.polyval(below, z)


def figures(processes, loops, scan):
    """The verdict, and at the valve Ms and the margins. Each process is (num, den, delay).

    All must be stable but for one integrator, so that a count of encirclements is the verdict.
    """
    angle = np.geomspace(1e-6, np.pi, 30_000)
    z, num, den, delay = np.exp(1j * angle), [1.0], [1.0], 0.0
    gain, controller, integrators = 0, 1, 0
    for (above, below, own), loop in zip(processes, loops, strict=True):
        num, den, delay = np.convolve(num, above), np.convolve(den, below), delay + own
        controller = controller * stepped(loop, scan, z)
        gain = gain + controller * held(num, den, delay, scan, z)
        integrators += bool(loop.get("ki")) + (not below[-1])
    phase = np.unwrap(np.angle(1 + gain))
    if abs(phase[-1] - phase[0] - integrators * np.pi / 2) > 1:
        return None
    crosses = np.append(gain.imag[1:] * gain.imag[:-1] < 0, True) & (gain.real < 0)
    factors = -1 / gain.real[crosses]
    unity = np.diff(np.abs(gain) > 1).nonzero()[0]
    return {
        "ms": np.abs(1 / (1 + gain)).max(),
        "up": factors[factors > 1].min(),
        "phase": np.abs(np.angle(-gain[unity] - gain[unity + 1], deg=True)).min(),
    }
