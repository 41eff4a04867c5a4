"""The validated study: a plant, the designs to compare on it, and the steps to apply."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Annotated, Any, Literal, Self, get_args

import control
import numpy as np
from pydantic import BaseModel, Field, ValidationError, field_validator, model_validator
from pydantic_core import ErrorDetails

from tuning.basics import (
    STEPS,
    Amount,
    MissingKeyError,
    OutOfBoundsError,
    Positive,
    StudyError,
    StudyPart,
    quoted,
    under,
    unknown,
)
from tuning.plant import (
    Mismatch,
    Plant,
    Units,
    parse_process,
    unshared_poles,
    with_delay,
    with_errors,
)
from tuning.rules import (
    FEEDFORWARD_KEYS,
    FEEDFORWARD_RULES,
    GAINS,
    TARGETS,
    Settings,
    checked_number,
)
from tuning.structures import STRUCTURES, LoopKind
from tuning.study.equipment import Equipment
from tuning.study.signals import MAX_NAME, Signals
from tuning.study.source import Source, Uncertainty

VERSION = 1
MAX_DESIGNS = 8  # as many as have a colour and dash pattern of their own
MAX_BYTES = 256_000
TimeUnit = Literal["ms", "s", "min", "h"]
IDENTITY = "[A-Za-z0-9_-]{1,16}"
Role = Literal["current", "recommended", "candidate"]
CURRENT, RECOMMENDED = "Present settings", "Recommended"
_ROLES_BY_NAME: dict[str | None, Role] = {CURRENT: "current", RECOMMENDED: "recommended"}
TIME_UNITS: tuple[str, ...] = get_args(TimeUnit)
TOO_LARGE = f"The study is over the limit of {MAX_BYTES // 1000} kB. Remove what is not needed."


class ActualSpec(StudyPart):
    wiring: Literal["series", "parallel"] | None = None
    processes: list[str] | None = None
    load_paths: list[str] | None = None
    fast_input: str | None = None
    measured_load: str | None = None


class PlantSpec(ActualSpec):
    wiring: Literal["series", "parallel"] = "series"
    processes: list[str]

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


class DesignSpec(StudyPart):
    id: Annotated[str, Field(pattern=f"^{IDENTITY}$")] | None = None
    role: Role | None = None
    name: Annotated[str, Field(max_length=MAX_NAME)] | None = None
    structure: str
    loops: list[dict[str, Any]] | None = None
    feedforward: dict[str, Any] | None = None

    @field_validator("feedforward")
    @classmethod
    def _check_feedforward(cls, given: Settings) -> Settings:
        settings = {name: value for name, value in given.items() if value is not None}
        keys = {key.name: key for key in FEEDFORWARD_KEYS}
        rule = settings.pop("rule", "manual" if settings else "lead_lag")
        if rule not in list(FEEDFORWARD_RULES):
            raise StudyError(unknown("rule", rule, FEEDFORWARD_RULES), "rule")
        for name, value in settings.items():
            if name not in keys:
                raise StudyError(unknown("key", name, [*keys, "rule"]))
            if rule != "manual":
                raise StudyError("The rule sets this. Remove it, or use the rule manual.", name)
            with under(name):
                settings[name] = keys[name].checked(value)
        if rule == "manual" and "gain" not in settings:
            raise StudyError("Manual feedforward needs its gain. Add it.", "gain")
        return {"rule": rule} | settings

    @model_validator(mode="after")
    def _check_loops(self) -> Self:
        if self.structure not in STRUCTURES:
            raise StudyError(unknown("structure", self.structure, STRUCTURES), "structure")
        structure = STRUCTURES[self.structure]
        if self.loops is None:
            return self
        if len(self.loops) not in structure.loop_counts:
            counts = " or ".join(map(str, structure.loop_counts))
            raise StudyError(
                f"The number of loops in '{self.structure}' must be {counts}, "
                f"not {len(self.loops)}.",
                "loops",
            )
        for index, kind in enumerate(structure.kinds(len(self.loops))):
            with under(f"loops.{index}"):
                self.loops[index] = _checked_loop(self.loops[index], kind)
        return self


# This order is part of version 1 of the format, and never changes. A later rule must be named.
INFERRED_RULES = ("simc", "synthesis", "damping", "classic", "lambda", "lee", "manual")


def rules_for(loop: Settings, kind: LoopKind) -> list[str]:
    """Return the rule that a loop names, or else those that know most of its keys, best first."""
    if "rule" in loop:
        return [loop["rule"]]

    def known(name: str) -> int:
        return sum(
            key.name in loop and (not key.choices or loop[key.name] in key.choices)
            for key in kind.rule(name, loop).keys
        )

    # A structure's own rule, which is its only one, has no name in a study.
    names = [name for name in INFERRED_RULES if name in kind.rules] or list(kind.rules)
    most = max(map(known, names))
    return [name for name in names if known(name) == most]


def _checked_loop(given: Settings, kind: LoopKind) -> Settings:
    # A gain that is null must not quietly become 0.
    loop = {key: value for key, value in given.items() if value is not None or key in GAINS}
    if "rule" in loop and len(kind.rules) == 1:
        raise StudyError("This structure has a rule of its own. Remove the key.", "rule")
    if "solved" in loop and loop.keys() & TARGETS.keys():
        # Settings from a result: the knob that a target gave is solved for afresh.
        loop.pop(str(loop.pop("solved")), None)
    if "rule" in loop and loop["rule"] not in list(kind.rules):
        raise StudyError(unknown("rule", loop["rule"], kind.rules), "rule")
    rule = kind.rule(rules_for(loop, kind)[0], loop)
    keys = {key.name: key for key in kind.keys_of(rule)} | (TARGETS if rule.speed else {})
    for name in [name for name in loop if name != "rule"]:
        if name == "b" and name not in keys:
            raise StudyError("Only the loop that takes the set point has b. Move it there.", name)
        if name not in keys:
            raise StudyError(unknown("key", name, [*keys, "rule"] if len(kind.rules) > 1 else keys))
        with under(name):
            loop[name] = keys[name].checked(loop[name])
    rivals = [key for key in (rule.speed, *TARGETS) if key in loop]
    if rule.speed in loop and len(rivals) > 1:
        raise StudyError(f"{' and '.join(rivals)} each set the loop's speed. Keep one.", rivals[1])
    return loop


class Study(Equipment):
    """A checked study. `Study(**data)` and `Study.from_dict(data)` raise `StudyError`."""

    version: int
    title: Annotated[str, Field(max_length=MAX_NAME)] = ""
    time_unit: TimeUnit = "s"
    plant: PlantSpec
    actual: ActualSpec | None = None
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
        plain = _plain_json(data)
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
            raise _explained(error.errors()[0]) from None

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
    def _check_plants_and_steps(self) -> Self:
        model, actual = self.model, self.real
        if (actual.wiring, len(actual.processes)) != (model.wiring, len(model.processes)):
            raise StudyError("Give it the plant's wiring and number of processes.", "actual")
        if actual.measured_load and not model.measured_load:
            raise StudyError("Give the plant a measured load first.", "actual.measured_load")
        if self.nonlinear and (len(model.processes) > 1 or not actual.path_to_y.delay):
            raise StudyError(
                "The reactor needs a plant of one process with a dead time.", "nonlinear"
            )
        for name, size in self.steps.items():
            if name not in STEPS:
                raise StudyError(unknown("step", name, STEPS), "steps")
            with under(f"steps.{name}"):
                if abs(checked_number(size)) > 1e12:
                    raise StudyError("A step must be at most 1e12 in size. Choose other units.")
        return self

    @cached_property
    def model(self) -> Plant:
        """The plant that rules and internal models believe in."""
        with under("plant"):
            return self._installed(self.plant)

    @cached_property
    def real(self) -> Plant:
        """The plant that every reported figure and curve comes from."""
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
        with under("actual"):
            changes = self.actual.model_dump(exclude_none=True)
            return self._installed(self.plant.model_copy(update=changes))

    def _installed(self, spec: PlantSpec) -> Plant:
        units = Units(self.time_unit, (*self.signals.spans.items(),))
        return replace(spec.build(), hold=self.scan_time / 2, units=units)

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


def _plain_json(data: dict[str, Any]) -> dict[str, Any]:
    """A private copy in JSON's own types, within the size limit."""

    def plain(value: object) -> object:
        if isinstance(value, BaseModel):
            return value.model_dump(exclude_unset=True)
        if isinstance(value, control.LTI):
            return with_delay(value, 0)
        if isinstance(value, np.generic | np.ndarray):
            return value.tolist()
        raise StudyError(f"{quoted(value)} is not a JSON value. Use text, numbers and lists.")

    try:
        text = json.dumps(data, default=plain, ensure_ascii=False, separators=(",", ":"))
        encoded = text.encode(errors="replace")
        if len(encoded) > MAX_BYTES:
            raise StudyError(TOO_LARGE)
        copy: dict[str, Any] = json.loads(encoded)
    except StudyError:
        raise
    except (RecursionError, TypeError, ValueError):
        raise StudyError("The study is not plain JSON, or is nested too deeply.") from None
    return copy


_EXPECTED = {
    "dict_type": "an object in braces",
    "model_type": "an object in braces",
    "list_type": "a list in square brackets",
    "string_type": "text in quotes",
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "finite_number": "a finite number",
}


def _explained(details: ErrorDetails) -> StudyError:
    key, context = ".".join(map(str, details["loc"])), details.get("ctx", {})
    if isinstance(cause := context.get("error"), StudyError):
        return cause.under(key)
    if details["type"] == "missing":
        return MissingKeyError("This key is required. Add it.", key)
    if details["type"] == "string_too_long":
        return StudyError(f"The limit is {context['max_length']} characters. Shorten it.", key)
    if details["type"] == "string_pattern_mismatch":
        return StudyError("Use 1 to 16 letters, digits, hyphens or underscores.", key)
    if details["type"] == "too_long":
        return StudyError(f"The limit is {context['max_length']} entries. Remove some.", key)
    if (bound := context.get("ge", context.get("le"))) is not None:
        side, value = "least" if "ge" in context else "most", details["input"]
        reason = f"Expected at {side} {bound:g}, not {quoted(value)}."
        return OutOfBoundsError(reason, key, value, bound)
    expected = _EXPECTED.get(details["type"]) or context.get("expected")
    return StudyError(
        f"Expected {expected or 'another value'}, not {quoted(details['input'])}.", key
    )
