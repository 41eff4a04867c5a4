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
    """`letter` is ISA's for what it measures. With no `tap` to reach for, it sits in its pipe."""

    name: str
    letter: str
    at: Point
    tap: Point | None = None


@dataclass(frozen=True)
class Actuator:
    """`at` is where its signal arrives, from above."""

    name: str
    at: Point


@dataclass(frozen=True, eq=False)
class Layout:
    """All by the plant's signals. A signal line runs level and then upright between two places.

    `controllers` has a place for the controller that reads each signal, with room on its right for
    a model. That of the measured load is the feedforward's, which is added at `junction`.
    """

    title: str
    draw: Callable[[Pen], None]
    sensors: Mapping[str, Sensor]
    actuators: Mapping[str, Actuator]
    controllers: Mapping[str, Point]
    junction: Point | None = None

    def fits(self, plant: Plant) -> bool:
        """The plant has just the signals that are drawn, though it may lack the measured load."""
        drawn, own = {*self.sensors, *self.actuators}, set(signals_of(plant))
        return not plant.is_parallel and drawn - {LOAD} <= own <= drawn
