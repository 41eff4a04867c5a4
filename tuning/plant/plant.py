"""The physical plant: its processes, its sensors and where loads enter.

Processes are listed from the valve outwards. As in the papers, they are numbered the other way:
G₁ gives y, G₂ gives y2 and G₃ gives y3.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import control
import numpy as np

from tuning.analysis import Block, Branch
from tuning.basics import Floats, StudyError, cached_property
from tuning.plant.process import Process


@dataclass(frozen=True)
class Units:
    """What a form's settings are counted against: the unit of time, and each known span."""

    time: str = "s"
    spans: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Disturbances:
    """The size of each load that has one, and the bandwidth of the sensors' noise."""

    loads: tuple[tuple[str, float], ...] = ()
    bandwidth: float = 1.0

    def size(self, load: str) -> float:
        return dict(self.loads).get(load, 1.0)


@dataclass(frozen=True)
class Plant:
    """The processes and their wiring. `hold` is the dead time that a scan adds at each actuator.

    `other_points` are its models at other operating points, at which a tuning must hold too.
    """

    wiring: str
    processes: tuple[Process, ...]
    load_paths: tuple[Process, ...] = ()
    fast_input: Process | None = None
    measured_load: Process | None = None
    hold: float = 0.0
    units: Units = Units()
    disturbances: Disturbances = Disturbances()
    other_points: tuple["Plant", ...] = ()

    @cached_property
    def alone(self) -> "Plant":
        """The plant at this operating point only."""
        return replace(self, other_points=()) if self.other_points else self

    @cached_property
    def as_controlled(self) -> "Plant":
        """The plant that rules and internal models see, with the hold in its dead times."""
        if not self.hold:
            return self
        held, driven = Process(1.0, delay=self.hold), len(self.processes) if self.is_parallel else 1
        processes = (*(each * held for each in self.processes[:driven]), *self.processes[driven:])
        fast_input = self.fast_input and self.fast_input * held
        others = tuple(each.as_controlled for each in self.other_points)
        return replace(
            self, processes=processes, fast_input=fast_input, hold=0.0, other_points=others
        )

    @property
    def scan_time(self) -> float:
        return 2 * self.hold

    @property
    def is_parallel(self) -> bool:
        return self.wiring == "parallel"

    @property
    def measurements(self) -> list[str]:
        """The name of each process's measured output, from the valve outwards."""
        return [f"y{number}" for number in range(len(self.processes), 1, -1)] + ["y"]

    @property
    def loads(self) -> list[str]:
        count = len(self.processes)
        between = [] if self.is_parallel else [f"load_{n}" for n in range(2, count + 1)]
        inner = ["inner_load"] if count > 1 else []
        measured = ["measured_load"] if self.measured_load else []
        return ["load", *between, *inner, "output_load", *measured]

    @cached_property
    def path_to_y(self) -> Process:
        """The transfer function from the valve to y."""
        if self.is_parallel:
            return self.processes[-1]
        return math.prod(self.processes[1:], start=self.processes[0])

    @property
    def time_scales(self) -> list[float]:
        return [scale for process in self.processes for scale in process.time_scales]

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The blocks from the controller's `u` to the sensors. `valve` is the plant's input."""
        return _blocks(self)


@lru_cache(maxsize=256)
def _blocks(plant: Plant) -> tuple[Block, ...]:
    held = Branch("u", delay=plant.hold)
    blocks = [Block("valve", held, *([] if plant.load_paths else [Branch("load")]))]
    source = "valve"
    for index, (process, measured) in enumerate(
        zip(plant.processes, plant.measurements, strict=True)
    ):
        if index and not plant.is_parallel:
            blocks.append(Block(f"feed_{index}", Branch(source), Branch(f"load_{index + 1}")))
            source = f"feed_{index}"
        loads = {"load": plant.load_paths[index]} if plant.load_paths else {}
        if plant.measured_load and measured == "y":
            loads["measured_load"] = plant.measured_load
        paths = _with_load_paths(source, process, loads)
        added = ["inner_load"] if index == 0 else []
        if measured == "y":
            added = ["output_load", "fast"]
        blocks.append(Block(f"clean_{measured}", *paths))
        blocks.append(Block(measured, *map(Branch, [f"clean_{measured}", *added])))
        if not plant.is_parallel:
            source = measured
    return tuple(blocks)


def unshared_poles(process: Process, load_path: Process) -> tuple[list[complex], list[complex]]:
    """Return the poles that only the process has, and those that only its load path has."""
    only_process, only_load = list(process.poles), []
    for pole in load_path.poles:
        twin = next((own for own in only_process if cmath.isclose(own, pole)), None)
        if twin is None:
            only_load.append(pole)
        else:
            only_process.remove(twin)
    if any(pole.real >= 0 for pole in only_load):
        raise StudyError(
            "This load path has an unstable or integrating pole that its process does not share, "
            "so no controller could hold it. Give both the same pole, or make the path stable."
        )
    return only_process, only_load


def _with_load_paths(source: str, process: Process, loads: dict[str, Process]) -> list[Branch]:
    """Put a process and its load paths over one denominator, so that a shared pole is one state."""
    if not loads:
        return [Branch(source, process.rational, process.delay)]
    lacking: dict[str, list[complex]] = {source: []}
    own: dict[str, list[complex]] = {source: []}
    for name, path in loads.items():
        lacking[name], own[name] = unshared_poles(process, path)

    def factors(name: str) -> Floats:
        others = [pole for other in own if other != name for pole in own[other]]
        return Process(1, poles=(*lacking[name], *others)).den

    den = np.convolve(process.den, factors(source))
    return [
        Branch(
            name, control.TransferFunction(np.convolve(path.num, factors(name)), den), path.delay
        )
        for name, path in ({source: process} | loads).items()
    ]
