"""Seeded measurement noise for a run."""

import math

import numpy as np

from tuning.basics import Floats


def band_limited(seed: tuple[int, int], harmonics: int, count: int) -> Floats:
    """Return unit-RMS noise as its means over `count` steps. A seed gives the same at any count."""
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, harmonics)
    share = np.arange(1, harmonics + 1) / count
    spectrum = np.exp(1j * (phases + np.pi * share)) * np.sinc(share)
    return np.fft.irfft(np.concatenate([[0], spectrum]), count) * count / math.sqrt(2 * harmonics)
