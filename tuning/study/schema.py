"""The validated study: a plant, the designs to compare on it, and the steps to apply."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, ValidationError, model_validator

from tuning.basics import STEPS, Amount, Positive, StudyError, quoted, under, unknown
from tuning.plant import Disturbances, Mismatch, Plant, Units, with_errors
from tuning.rules import checked_number
from tuning.structures import STRUCTURES
from tuning.study.aim import Aim
from tuning.study.design_spec import DesignSpec, Role
from tuning.study.equipment import Equipment
from tuning.study.given_controllers import with_manual_loops
from tuning.study.json_checks import as_study_error, plain_json
from tuning.study.plant_spec import MAX_POINTS, ActualSpec, OperatingPoint, PlantSpec
from tuning.study.signals import MAX_NAME, Signals
from tuning.study.source import Source, Uncertainty

VERSION = 1
MAX_DESIGNS = 8  # as many as have a colour and dash pattern of their own
BANDWIDTH_RATIO = 10  # the noise's default reaches a decade above 1/θ, so past the crossover
TimeUnit = Literal["ms", "s", "min", "h"]
CURRENT, RECOMMENDED = "Present settings", "Recommended"
_ROLES_BY_NAME: dict[str | None, Role] = {CURRENT: "current", RECOMMENDED: "recommended"}
TIME_UNITS: tuple[str, ...] = get_args(TimeUnit)


class Study(Equipment):
    """A checked study. `Study(**data)` and `Study.from_dict(data)` raise `StudyError`."""

    version: int
    title: Annotated[str, Field(max_length=MAX_NAME)] = ""
    time_unit: TimeUnit = "s"
    plant: PlantSpec
    actual: ActualSpec | None = None
    operating_points: Annotated[list[OperatingPoint], Field(max_length=MAX_POINTS)] = []
    aim: Aim = Aim()
    mismatch: Mismatch = Mismatch()
    uncertainty: Uncertainty | None = None
    source: Source = Source()
    signals: Signals = Signals()
    scan_time: Amount = 0.0
    designs: list[DesignSpec]
    steps: dict[str, Any] = {}
    horizon: Positive | None = None
    view: dict[str, Any] = {}

    def __init__(self, /, **data: Any) -> None:
        if "designs" in data:
            data["designs"] = with_manual_loops(data["designs"])
        plain = plain_json(data)
        if isinstance(plain.get("version"), float) and plain["version"] == VERSION:
            plain["version"] = VERSION
        if "version" in plain and plain["version"] != VERSION:
            raise StudyError(
                f"This release reads version {VERSION}, not {quoted(plain['version'])}. "
                "Correct it, or update Loopwright.",
                "version",
            )
        if isinstance(plain.get("designs"), list) and len(plain["designs"]) > MAX_DESIGNS:
            raise StudyError(f"The limit is {MAX_DESIGNS} designs. Remove some.", "designs")
        try:
            super().__init__(**plain)
        except ValidationError as error:
            raise as_study_error(error.errors()[0]) from None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        if not isinstance(data, Mapping):
            raise StudyError("A study is an object with the keys version, plant and designs.")
        return cls(**{str(key): value for key, value in data.items()})

    def to_dict(self) -> dict[str, Any]:
        """Return the study as plain JSON values, without the keys that were left out."""
        data = self.model_dump(exclude_unset=True)
        first = [key for key in data if key not in Equipment.model_fields and key != "view"]
        return {key: data[key] for key in first} | data

    @model_validator(mode="after")
    def _check_steps_and_plants(self) -> Self:
        for name, size in self.steps.items():
            if name not in STEPS:
                raise StudyError(unknown("step", name, STEPS), "steps")
            with under(f"steps.{name}"):
                if abs(checked_number(size)) > 1e12:
                    raise StudyError("A step must be at most 1e12 in size. Choose other units.")
        model, actual = self.model, self.real
        if self.nonlinear and (len(model.processes) > 1 or not actual.path_to_y.delay):
            raise StudyError(
                "The reactor needs a plant of one process with a dead time.", "nonlinear"
            )
        return self

    @model_validator(mode="after")
    def _check_designs(self) -> Self:
        """A design that keeps the current inner loops takes a copy of them here."""
        current = self.current
        for index, design in enumerate(self.designs):
            if design.schedule and len(design.schedule) != len(self.operating_points):
                reason = "Give it one entry for each operating point, or remove it."
                raise StudyError(reason, f"designs.{index}.schedule")
            if design.keeps_inner and current and current.structure == design.structure:
                inner, own = (current.loops or [])[:-1], design.loops or [{}]
                if inner:
                    loops = [*map(dict, inner), own[-1]]
                    self.designs[index] = design.model_copy(update={"loops": loops})
        return self

    @cached_property
    def bare_plant(self) -> Plant:
        """The plant as it is written, with no scan, units or other operating points."""
        with under("plant"):
            return self.plant.build()

    @property
    def bandwidth(self) -> float:
        """The noise's bandwidth: as stated, or 10 over the dead time or the shortest lag."""
        path = self.bare_plant.path_to_y
        stated = self.noise and self.noise.bandwidth
        return stated or float(f"{BANDWIDTH_RATIO / (path.delay or min(path.time_scales)):.2g}")

    @cached_property
    def points(self) -> list[Plant]:
        """The model at each operating point."""
        return [
            self._variant(point, f"operating_points.{index}")
            for index, point in enumerate(self.operating_points)
        ]

    @cached_property
    def model(self) -> Plant:
        """The plant that rules and internal models believe in."""
        alone = self._installed(self.bare_plant)
        others = dict.fromkeys(point for point in self.points if point != alone)
        return replace(alone, other_points=(*others,)) if others else alone

    @cached_property
    def real(self) -> Plant:
        """The plant that every reported metric and curve comes from."""
        return with_errors(self.baseline, self.mismatch.errors())

    @property
    def equipment(self) -> Plant:
        """The released name of `real`."""
        return self.real

    @cached_property
    def baseline(self) -> Plant:
        """The real plant before any `mismatch`."""
        if self.actual is None:
            return self.model
        return replace(self._variant(self.actual, "actual"), other_points=self.model.other_points)

    @cached_property
    def real_points(self) -> list[Plant]:
        """Each operating point with the `mismatch`. One that is the plant itself is `real`."""
        return [
            self.real if each == self.model.alone else with_errors(each, self.mismatch.errors())
            for each in self.points
        ]

    def design_at(self, index: int, point: int | None = None) -> tuple[DesignSpec, Plant, Plant]:
        """Return a design, the model that it is tuned on, and the plant that it runs on."""
        spec = self.designs[index]
        if point is None:
            return spec, self.model.alone if spec.scheduled else self.model, self.real
        if spec.schedule and spec.schedule[point]:
            spec = spec.model_copy(update={"loops": spec.schedule[point]})
        return spec, self.points[point] if spec.scheduled else self.model, self.real_points[point]

    def _variant(self, changes: ActualSpec, key: str) -> Plant:
        own = self.bare_plant
        with under(key):
            other = self.plant.overridden(changes).build()
            if (other.wiring, len(other.processes)) != (own.wiring, len(own.processes)):
                raise StudyError("Give it the plant's wiring and number of processes.")
            if other.measured_load and not own.measured_load:
                raise StudyError("Give the plant a measured load first.", "measured_load")
        return self._installed(other)

    def _installed(self, plant: Plant) -> Plant:
        loads = sorted((name, size) for name, size in self.steps.items() if name != "setpoint")
        return replace(
            plant,
            hold=self.scan_time / 2,
            units=Units(self.time_unit, (*self.signals.spans.items(),)),
            disturbances=Disturbances((*loads,), self.bandwidth),
        )

    @cached_property
    def identities(self) -> list[str]:
        """Each design's `id`. With none, or with one that is taken, it follows the position."""
        given, found = [design.id for design in self.designs], list[str]()
        for index, own in enumerate(given):
            numbers = (str(each) for each in count(index) if str(each) not in (*given, *found))
            found.append(own if own and own not in found else next(numbers))
        return found

    @cached_property
    def roles(self) -> list[Role]:
        """Each design's `role`. With none, it follows the view's `present`, or else the name."""
        entries, found = self.view.get("designs"), list[Role]()
        for index, design in enumerate(self.designs):
            entry = entries[index : index + 1] if isinstance(entries, list) else []
            is_marked = any(isinstance(each, dict) and each.get("present") for each in entry)
            named = "current" if is_marked else _ROLES_BY_NAME.get(design.name, "candidate")
            role = design.role or named
            found.append("candidate" if role == "current" and role in found else role)
        return found

    @property
    def current(self) -> DesignSpec | None:
        """The design that stands for what the controller has now."""
        return self.designs[self.roles.index("current")] if "current" in self.roles else None

    def name_of(self, index: int) -> str:
        """A design's own name, or its structure's, numbered if that is used more than once."""
        design = self.designs[index]
        kind = design.structure, bool(design.feedforward)
        twins = sum(
            (each.structure, bool(each.feedforward)) == kind for each in self.designs[:index]
        )
        title = STRUCTURES[design.structure].title
        if design.feedforward:
            title += " with feedforward"
        return design.name or (f"{title} {twins + 1}" if twins else title)
