"""What a design asks of the system that runs it: a fast enough scan, and quiet sensors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tuning.designs import DesignResult, TunedLoop
from tuning.export.connections import Connections

# One scan of dead time then costs 3° of phase at the fastest crossover.
RADIANS_A_SCAN = 0.05
SCANS_A_LAG = 2
SWING = 0.1
# Shares of a sensor's span: noise that an ordinary transmitter can reach, and that none does.
ORDINARY_NOISE = 0.001
UNHEARD_OF_NOISE = 0.05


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
    """In the study's time unit. None if the design is unstable, or has no speed of its own."""
    figures = [result.robustness, *(loop.robustness for loop in result.loops)]
    scans = [RADIANS_A_SCAN / omega for each in figures for omega in each.crossovers if omega]
    poles = [pole for loop in loops for pole in np.roots(loop.tuned.controller.den)]
    scans += [1 / (SCANS_A_LAG * float(abs(pole))) for pole in poles]
    return min(scans) if scans and result.stable else None


def noise_paths(
    connections: Connections, loop: TunedLoop, output: str, scan: float, spans: Mapping[str, float]
) -> list[NoisePath]:
    """In a cascade, noise passes every controller on its way, and their gains multiply."""
    span, found = spans.get(loop.place.moves), []
    for sensor, gain in connections.gains_from_sensors(output, math.pi / scan).items():
        tolerable = SWING * span / gain if span and gain else None
        share = tolerable / spans[sensor] if tolerable and sensor in spans else None
        if share is None or share < UNHEARD_OF_NOISE:
            found.append(NoisePath(sensor, gain, tolerable, bool(share and share < ORDINARY_NOISE)))
    return found
