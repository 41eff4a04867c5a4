"""What a lesson file holds. docs/lessons.md describes it for a lecturer."""

import copy
import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from components.lessons.quantities import FIGURE, KNOB, SWITCH, knob_value, quantity_of
from components.state.evaluated import Evaluated
from tuning.basics import Json
from tuning.study import Equipment

# As in "[1.59](0.ms tried)": what is printed, the metric, and the knobs that it holds for.
QUOTE = re.compile(r"\[([^\]]+)\]\(([\w.]+)(?: (\w+))?\)")
PHYSICAL = ("plant", "actual", "mismatch", "steps")
Values = dict[str, float]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class LessonKnob(Strict):
    field: Annotated[str, Field(pattern=f"^({KNOB})$")]
    label: str
    range: tuple[float, float] = (0, 1)
    unit: str = ""

    @model_validator(mode="after")
    def _check_range_is_given(self) -> Self:
        if self.field != SWITCH and "range" not in self.model_fields_set:
            raise ValueError("a slider needs a range")
        return self


class Prediction(Strict):
    """A question with choices. `answer` counts from 1, and choosing moves the knobs to `tried`."""

    question: str
    choices: Annotated[list[str], Field(min_length=2, max_length=5)]
    answer: int
    tried: Values
    because: str


class Goal(Strict):
    label: str
    figure: Annotated[str, Field(pattern=f"^({FIGURE}|{KNOB})$")]
    at_most: float | None = None
    at_least: float | None = None

    def is_met(self, evaluated: Evaluated) -> bool:
        value = quantity_of(evaluated, self.figure)
        low, high = self.at_least, self.at_most
        return (
            value is not None and (low is None or low <= value) and (high is None or value <= high)
        )

    def nearness(self, evaluated: Evaluated) -> float:
        """Return the smaller ratio of the metric and the bound that it misses, or 1 if met."""
        value = quantity_of(evaluated, self.figure)
        if value is None:
            return 0.0
        least = value if self.at_least is None else max(value, self.at_least)
        wanted = least if self.at_most is None else min(least, self.at_most)
        if value == wanted:
            return 1.0
        return min(value / wanted, wanted / value) if value * wanted > 0 else 0.0


class Challenge(Strict):
    text: str
    goals: Annotated[list[Goal], Field(min_length=1)]
    solved: Values
    moral: str


class Step(Strict):
    title: str
    text: str
    study: Json
    plots: Annotated[
        list[Literal["setpoint", "load", "measured_load", "bode", "nyquist", "run"]],
        Field(min_length=1, max_length=3),
    ]
    knobs: Annotated[list[LessonKnob], Field(min_length=1)]
    prediction: Prediction
    challenge: Challenge

    @model_validator(mode="after")
    def _check_parts_agree(self) -> Self:
        start = Evaluated(self.start)
        if not self._has_knobs(start):
            raise ValueError("the study must give every knob a starting value")
        if "measured_load" in self.plots and not start.study.model.measured_load:
            raise ValueError("the plant has no measured_load to plot")
        ranges = {knob.field: knob.range for knob in self.knobs}
        starts = {field: knob_value(start, field) for field in ranges}
        for values in (starts, self.prediction.tried, self.challenge.solved):
            for field, value in values.items():
                if field not in ranges or not ranges[field][0] <= value <= ranges[field][1]:
                    raise ValueError(f"{field} = {value:g} is not within the range of a knob")
        if any(low >= high for low, high in ranges.values()):
            raise ValueError("a knob's range runs from low to high")
        if not 1 <= self.prediction.answer <= len(self.prediction.choices):
            raise ValueError("the answer is the number of a choice, from 1")
        return self

    @property
    def start(self) -> Json:
        return {"version": 1} | copy.deepcopy(self.study)

    def holds(self, evaluated: Evaluated) -> bool:
        """Return whether a study is still this step's, apart from its knobs."""
        # A plant's dead time is part of its process's text.
        free = (
            "view",
            "title",
            *(re.sub(r"^(plant.*)\.delay", r"\1", k.field) for k in self.knobs),
        )
        given, present = _leaves(self.start), _leaves(evaluated.data)
        fixed = (*PHYSICAL, *Equipment.model_fields) if "run" in self.plots else PHYSICAL
        added = [key for key in present if present[key] and key.startswith(fixed)]
        kept = [key for key in (*given, *added) if not key.startswith(free)]
        return (
            evaluated.study.identities == [*map(str, range(len(self.study["designs"])))]
            and all(given.get(key) == present.get(key) for key in kept)
            and self._has_knobs(evaluated)
        )

    def _has_knobs(self, evaluated: Evaluated) -> bool:
        try:
            return all(knob_value(evaluated, knob.field) is not None for knob in self.knobs)
        except LookupError:
            return False


class Lesson(Strict):
    title: str
    summary: str
    steps: Annotated[list[Step], Field(min_length=1)]


def _leaves(data: object, path: str = "") -> dict[str, object]:
    """Return every plain value in nested data by its dotted path."""
    if not isinstance(data, Mapping | list):
        return {path.removeprefix("."): data}
    parts = data.items() if isinstance(data, Mapping) else enumerate(data)
    return {
        key: leaf for name, part in parts for key, leaf in _leaves(part, f"{path}.{name}").items()
    }
