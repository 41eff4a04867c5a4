"""Errors in the plant's gains, lags and dead times."""

import cmath
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, NamedTuple

from pydantic import Field

from tuning.basics import Amount, StudyPart
from tuning.plant.plant import Plant
from tuning.plant.process import Process

FAST, MEASURED = -1, -2  # the positions that stand for the fast input and the measured load
_KEYS = {FAST: "fast_input", MEASURED: "measured_load"}


class Errors(StudyPart):
    """The relative errors in one process, where 0.2 is 20% more and `lag` stretches every lag.

    No share of a dead time of zero is any longer, so `extra_delay` is in the unit of time.
    """

    gain: Annotated[float, Field(ge=-0.99, le=100)] = 0.0
    lag: Annotated[float, Field(ge=-0.99, le=100)] = 0.0
    delay: Annotated[float, Field(ge=-1, le=100)] = 0.0
    extra_delay: Amount = 0.0


class Parameter(NamedTuple):
    process: int
    quantity: str

    @property
    def key(self) -> str:
        """Its path under the study's `mismatch`."""
        holder = _KEYS.get(self.process, f"processes.{self.process}")
        return f"{holder}.{self.quantity}"


ErrorBox = dict[Parameter, tuple[float, float]]  # the lowest and the highest error in each


class Mismatch(StudyPart):
    """How the real plant differs from its model. Errors in processes that it lacks do nothing."""

    processes: Annotated[list[Errors], Field(max_length=3)] = []
    fast_input: Errors = Errors()
    measured_load: Errors = Errors()

    def errors(self) -> dict[Parameter, float]:
        listed = [
            *enumerate(self.processes),
            (FAST, self.fast_input),
            (MEASURED, self.measured_load),
        ]
        return {Parameter(at, name): size for at, each in listed for name, size in each if size}


def process_at(plant: Plant, position: int) -> Process | None:
    return getattr(plant, _KEYS[position]) if position in _KEYS else plant.processes[position]


def output_of(plant: Plant, position: int) -> str:
    """Name the signal that a process's gain and dead time act on, and nothing else does."""
    return "fast" if position == FAST else f"clean_{plant.measurements[position]}"


def size_of(plant: Plant, parameter: Parameter, error: float = 0.0) -> float:
    """Return the gain, the slowest lag or the dead time itself, with this error."""
    process = process_at(plant, parameter.process)
    assert process
    if parameter.quantity == "extra_delay":
        return process.delay + error
    slowest = max((1 / abs(pole) for pole in process.poles if pole), default=0.0)
    sizes = {"gain": process.gain, "lag": slowest, "delay": process.delay}
    return sizes[parameter.quantity] * (1 + error)


def parameters(plant: Plant, *, with_load: bool = False) -> list[Parameter]:
    """List the parameters that can be in error. With no dead time, `extra_delay` replaces `delay`.

    The measured load's cannot change the verdict, so they are listed only on request.
    """
    found = []
    for position in [*range(len(plant.processes)), FAST, *([MEASURED] if with_load else [])]:
        if process := process_at(plant, position):
            lag = ["lag"] if any(process.poles) else []
            quantities = ["gain", *lag, "delay" if process.delay else "extra_delay"]
            found += [Parameter(position, quantity) for quantity in quantities]
    return found


def relative_box(plant: Plant, size: float) -> ErrorBox:
    """Return the box with every gain, lag and non-zero dead time off by ± `size`."""
    listed = parameters(plant, with_load=True)
    return {each: (-size, size) for each in listed if each.quantity != "extra_delay"}


def with_errors(plant: Plant, errors: Mapping[Parameter, float]) -> Plant:
    """Return the plant with errors. A load path changes only in the poles that it shares."""
    if not errors:
        return plant

    def factor(position: int, quantity: str) -> float:
        return 1 + errors.get(Parameter(position, quantity), 0.0)

    def changed(process: Process, position: int) -> Process:
        extra = errors.get(Parameter(position, "extra_delay"), 0.0)
        return Process(
            process.gain * factor(position, "gain"),
            process.zeros,
            tuple(pole / factor(position, "lag") for pole in process.poles),
            process.delay * factor(position, "delay") + extra,
        )

    def moved(path: Process, position: int) -> Process:
        own, stretch = plant.processes[position].poles, factor(position, "lag")
        shared = (any(cmath.isclose(pole, each) for each in own) for pole in path.poles)
        poles = (
            p / stretch if is_shared else p for p, is_shared in zip(path.poles, shared, strict=True)
        )
        return replace(path, poles=tuple(poles))

    def measured(path: Process) -> Process:
        """Apply the measured load's errors. A pole that is not stable moves with G₁'s."""
        stretch, own = factor(len(plant.processes) - 1, "lag"), changed(path, MEASURED)
        pairs = zip(path.poles, own.poles, strict=True)
        return replace(own, poles=tuple(new if p.real < 0 else p / stretch for p, new in pairs))

    return replace(
        plant,
        processes=tuple(changed(process, at) for at, process in enumerate(plant.processes)),
        load_paths=tuple(moved(path, at) for at, path in enumerate(plant.load_paths)),
        fast_input=plant.fast_input and changed(plant.fast_input, FAST),
        measured_load=plant.measured_load and measured(plant.measured_load),
    )
