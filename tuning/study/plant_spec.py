"""A study's plant as it is written, and the `Plant` that is built from it."""

from typing import Annotated, Literal

from pydantic import Field

from tuning.basics import Size, StudyError, StudyPart, under
from tuning.plant import Plant, parse_process, unshared_poles
from tuning.study.signals import MAX_NAME

MAX_POINTS = 6  # as many as one small table and one plot can show


class ActualSpec(StudyPart):
    wiring: Literal["series", "parallel"] | None = None
    processes: list[str] | None = None
    load_paths: list[str] | None = None
    fast_input: str | None = None
    measured_load: str | None = None


class OperatingPoint(ActualSpec):
    """The plant at another rate. `at` is the value there of whatever a schedule goes by."""

    name: Annotated[str, Field(max_length=MAX_NAME)]
    at: Size | None = None


class PlantSpec(ActualSpec):
    wiring: Literal["series", "parallel"] = "series"
    processes: list[str]

    def overridden(self, other: ActualSpec) -> "PlantSpec":
        changes = other.model_dump(include={*ActualSpec.model_fields}, exclude_none=True)
        return self.model_copy(update=changes)

    def build(self) -> Plant:
        parallel, count = self.wiring == "parallel", len(self.processes)
        if parallel and count != 2:
            raise StudyError("A parallel plant has two processes: secondary, primary.", "processes")
        if not 1 <= count <= 3:
            raise StudyError(
                f"A series plant has one to three processes, not {count}.", "processes"
            )
        if self.load_paths is not None and not parallel:
            raise StudyError("Only a parallel plant has load paths. Remove them.", "load_paths")
        if self.load_paths is not None and len(self.load_paths) != 2:
            raise StudyError(
                "Give two load paths: to the secondary, then the primary.", "load_paths"
            )
        processes, load_paths = [], []
        for index, text in enumerate(self.processes):
            with under(f"processes.{index}"):
                processes.append(parse_process(text))
        for index, text in enumerate(self.load_paths or []):
            with under(f"load_paths.{index}"):
                load_paths.append(parse_process(text))
                unshared_poles(processes[index], load_paths[index])
        with under("fast_input"):
            fast_input = None if self.fast_input is None else parse_process(self.fast_input)
        measured_load = None
        if self.measured_load is not None:
            with under("measured_load"):
                measured_load = parse_process(self.measured_load)
                unshared_poles(processes[-1], measured_load)
        return Plant(self.wiring, tuple(processes), tuple(load_paths), fast_input, measured_load)
