"""What a design asks of the system that runs it: a fast enough scan, and quiet sensors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tuning.designs import DesignResult, TunedLoop
from tuning.export.connections import Connections

# One scan of dead time then costs 3° of phase at the fastest crossover.
RADIANS_PER_SCAN = 0.05
# A sampled filter follows its design only if the scan is shorter than its time constant.
SCANS_PER_LAG = 2
# Noise is tolerable until it moves the output by this share of its span.
SWING = 0.1
# Shares of a sensor's span: noise that an ordinary transmitter can reach, and that none does.
ORDINARY_NOISE = 0.001
IMPLAUSIBLE_NOISE = 0.05


@dataclass(frozen=True)
class NoisePath:
    """The `gain` from fast noise on a sensor to a controller's output, in their own units.

    `tolerable` is the noise that swings the output by `SWING` of its span, if that span is known.
    """

    sensor: str
    gain: float
    tolerable: float | None
    is_too_strong: bool


def slowest_scan(result: DesignResult, loops: list[TunedLoop]) -> float | None:
    """Return the longest scan time that suits a design, in the study's time unit.

    It is None if the design is unstable, or has no speed of its own.
    """
    levels = [result.robustness, *(loop.robustness for loop in result.loops)]
    scans = [RADIANS_PER_SCAN / omega for each in levels for omega in each.crossovers if omega]
    poles = [pole for loop in loops for pole in np.roots(loop.tuned.controller.den)]
    scans += [1 / (SCANS_PER_LAG * float(abs(pole))) for pole in poles]
    scans += [loop.tuned.pv_filter / SCANS_PER_LAG for loop in loops if loop.tuned.pv_filter]
    return min(scans) if scans and result.stable else None


def noise_paths(
    connections: Connections, loop: TunedLoop, output: str, scan: float, spans: Mapping[str, float]
) -> list[NoisePath]:
    """Return the paths from sensor noise to a controller's output, at the Nyquist frequency.

    In a cascade, noise passes every controller on its way, and their gains multiply.
    """
    span, found = spans.get(loop.place.moves), []
    for sensor, gain in connections.gains_from_sensors(output, math.pi / scan).items():
        tolerable = SWING * span / gain if span and gain else None
        share = tolerable / spans[sensor] if tolerable and sensor in spans else None
        if share is None or share < IMPLAUSIBLE_NOISE:
            found.append(NoisePath(sensor, gain, tolerable, bool(share and share < ORDINARY_NOISE)))
    return found
