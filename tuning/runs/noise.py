"""Measurement noise, and how far it moves the actuators."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.designs import ClosedLoop, guarded
from tuning.runs.diagrams import actuators_of, with_noise
from tuning.study import Study

BANDWIDTH_RATIO = 10  # the default reaches a decade above 1/θ, so past the loop's crossover


def bandwidth(study: Study) -> float:
    """Return the noise's bandwidth: as stated, or 10 over the dead time or the shortest lag."""
    path = study.model.path_to_y
    stated = study.noise and study.noise.bandwidth
    return stated or float(f"{BANDWIDTH_RATIO / (path.delay or min(path.time_scales)):.2g}")


def noise_gain(closed: ClosedLoop, band: float) -> float | None:
    """Return the RMS actuator movement for unit-RMS noise on every sensor, flat up to `band`.

    It is √(∫Σ|G(jω)|² dω / band), summed over the paths G from each sensor's independent noise to
    each actuator. An unstable design has none.
    """
    if not closed.robustness.stable:
        return None
    low = min([band, *closed.robustness.crossovers]) / 30
    omega = np.union1d(np.geomspace(low, band, 70), np.linspace(0, band, 70)[1:])
    with guarded():
        gains = with_noise(closed).frequency_response(
            [f"{name}_noise" for name in closed.real.measurements], actuators_of(closed), omega
        )
        power = (np.abs(gains) ** 2).sum(axis=(1, 2))
    return math.sqrt((np.trapezoid(power, omega) + power[0] * omega[0]) / band)


def band_limited(seed: tuple[int, int], harmonics: int, count: int) -> Floats:
    """Return unit-RMS noise as its means over `count` steps. A seed gives the same at any count."""
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, harmonics)
    share = np.arange(1, harmonics + 1) / count
    spectrum = np.exp(1j * (phases + np.pi * share)) * np.sinc(share)
    return np.fft.irfft(np.concatenate([[0], spectrum]), count) * count / math.sqrt(2 * harmonics)
