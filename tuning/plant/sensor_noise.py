"""Noise on the sensors, and how much of it reaches the actuators."""

from collections.abc import Sequence

import numpy as np

from tuning.analysis import ACTUATORS, Block, Branch, Diagram
from tuning.basics import Floats
from tuning.plant.plant import Plant


def with_noise(diagram: Diagram, plant: Plant) -> Diagram:
    """Return a plant's diagram with each measurement read by a sensor that adds `<name>_noise`."""
    read, count = {name: f"{name}_read" for name in plant.measurements}, len(plant.blocks)
    return Diagram(
        (
            *diagram.blocks[:count],
            *(block.reading(read) for block in diagram.blocks[count:]),
            *(Block(new, Branch(name), Branch(f"{name}_noise")) for name, new in read.items()),
        )
    )


def noise_gains(diagram: Diagram, plant: Plant, crossovers: Sequence[float]) -> Floats:
    """Return the actuators' RMS movement for unit-RMS noise on each sensor, with y's last.

    That is √(∫Σ|G(jω)|² dω / band) over the paths G from the sensor to each actuator, with the
    noise flat up to its bandwidth. The diagram must be stable.
    """
    band = plant.disturbances.bandwidth
    low = min([band, *crossovers]) / 30
    omega = np.union1d(np.geomspace(low, band, 70), np.linspace(0, band, 70)[1:])
    gains = with_noise(diagram, plant).frequency_response(
        [f"{name}_noise" for name in plant.measurements],
        [name for name in ACTUATORS if name in diagram.signals],
        omega,
    )
    power = (np.abs(gains) ** 2).sum(axis=1)
    return np.sqrt((np.trapezoid(power, omega, axis=0) + power[0] * omega[0]) / band)
