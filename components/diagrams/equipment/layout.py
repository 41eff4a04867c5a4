"""What a drawing says about itself: its equipment, and a place for each instrument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from components.diagrams.equipment.pen import Pen
from components.diagrams.sketch import Point
from components.words.signals import signals_of
from tuning.plant import Plant

LOAD = "measured_load"


@dataclass(frozen=True)
class Sensor:
    """A transmitter, with ISA's `letter` for what it measures. With no `tap` it is in its pipe."""

    name: str
    letter: str
    at: Point
    tap: Point | None = None


@dataclass(frozen=True)
class Actuator:
    """A valve or a drive, whose signal arrives from above at the point `at`."""

    name: str
    at: Point


@dataclass(frozen=True, eq=False)
class Layout:
    """A drawing's equipment, and the places of its instruments by the plant's signals.

    `controllers` has a place for the controller that reads each signal, with room on its right for
    a model. That of the measured load is the feedforward's, which is added at `junction`.
    A signal line runs level and then upright between two places.
    """

    title: str
    draw: Callable[[Pen], None]
    sensors: Mapping[str, Sensor]
    actuators: Mapping[str, Actuator]
    controllers: Mapping[str, Point]
    junction: Point | None = None

    def fits(self, plant: Plant) -> bool:
        """Return whether the plant has just the signals drawn. It may lack the measured load."""
        drawn, own = {*self.sensors, *self.actuators}, set(signals_of(plant))
        return not plant.is_parallel and drawn - {LOAD} <= own <= drawn
