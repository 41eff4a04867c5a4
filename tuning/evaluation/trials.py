"""One design of a study under other knobs or on another plant: what every analysis starts from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from tuning.analysis import common_horizon
from tuning.basics import DesignError, StudyError, cached_property, unknown
from tuning.designs import ClosedLoop, Memo, TunedLoop, guarded, tune_design
from tuning.evaluation.whole_study import Evaluation, StudyLike, as_study
from tuning.plant import Plant
from tuning.rules import Key, Settings, rounded

# A slower tuning than the study's own must still settle, or its IAE would flatter it.
HORIZON_STRETCH = 3
WORTHLESS_MS = 50  # past this a tuning is of no use, and slow to simulate


class Indices(TypedDict):
    """The performance and robustness of one trial tuning.

    `tv` is the valve's travel, and `peaks` every Ms that `worst_ms` is the most of.
    """

    worst_ms: float
    iae: float
    tv: float | None
    noise_gain: float | None
    peaks: list[float]


class Trial(Indices):
    """A tuning, and its metrics."""

    loops: list[Settings]


@dataclass(frozen=True)
class Knob:
    """One knob of a design, named as in the study, such as `loops.1.lambda`."""

    position: int
    loop: TunedLoop
    key: Key

    @property
    def name(self) -> str:
        return f"loops.{self.position}.{self.key.name}"

    @property
    def symbol(self) -> str:
        return self.loop.kind.symbol(self.key)

    @property
    def value(self) -> float:
        return self.loop.tuned.settings[self.key.name]

    def values(self, count: int, *, near: bool = False) -> list[float]:
        """List values across the slider's travel or its band, and always round its value."""
        key, delay = self.key, self.loop.rule.task.plant.path_to_y.delay
        scale = key.fixed_scale(1, delay) or self.loop.rule.scale(key.name)
        low, high = scale.travel
        if near and scale.band and key.logarithmic:
            ends = [*scale.band, self.value or scale.band[0]]
            low, high = max(min(ends) / 2.5, low), min(max(ends) * 1.6, high)
        is_logarithmic = key.logarithmic and low > 0
        if self.value > 0 or not is_logarithmic:
            low, high = min(low, self.value), max(high, self.value)
        spaced = (np.geomspace if is_logarithmic else np.linspace)(low, high, count)
        return [rounded(value, 4) for value in spaced.tolist()]


def knobs_of(loops: list[TunedLoop]) -> dict[str, Knob]:
    every = (
        Knob(position, loop, key)
        for position, loop in enumerate(loops)
        for key in loop.kind.keys_of(type(loop.rule))
        if key.knob and key.name in loop.tuned.settings
    )
    return {knob.name: knob for knob in every}


class Trials:
    """Trials of one design under other knobs, or on another plant.

    Making one raises `StudyError` if there is no such design, or if it cannot be applied to the
    plant.
    """

    def __init__(self, study: StudyLike, design: int = 0, response: str = "load") -> None:
        self.study = as_study(study)
        if not 0 <= design < len(self.study.designs):
            raise StudyError(f"There is no design {design}; they count from 0.", "designs")
        self.spec = self.study.designs[design]
        self.memo = Memo()
        try:
            self.loops = tune_design(self.spec, self.study.model)
        except DesignError as error:
            raise StudyError(str(error), f"designs.{design}") from None
        if response not in (known := ["setpoint", *self.study.model.loads]):
            raise StudyError(unknown("response", response, known))
        self.response = response
        self.pinned = [dict(loop.pinned) for loop in self.loops]
        for loop, settings in zip(self.loops, self.pinned, strict=True):
            if [settings.pop(metric) for metric in loop.rule.targets() if metric in settings]:
                settings[loop.rule.speed] = loop.tuned.settings[loop.rule.speed]

    @cached_property
    def knobs(self) -> dict[str, Knob]:
        return knobs_of(self.loops)

    def knob(self, name: str) -> Knob:
        if name not in self.knobs:
            raise StudyError(unknown("knob", name, self.knobs))
        return self.knobs[name]

    def with_knobs(self, values: Mapping[str, float]) -> list[Settings]:
        loops = [dict(settings) for settings in self.pinned]
        for name, value in values.items():
            loops[self.knobs[name].position][self.knobs[name].key.name] = value
        return loops

    def close(self, loops: list[Settings] | None = None, plant: Plant | None = None) -> ClosedLoop:
        spec = self.spec.model_copy(update={"loops": loops or self.pinned})
        setpoint = self.study.steps.get("setpoint", 1)
        return ClosedLoop(spec, self.study.model, plant or self.study.real, setpoint, self.memo)

    @cached_property
    def horizon(self) -> float:
        study = self.study
        return study.horizon or common_horizon([self.close().settled_by], study.model.time_scales)

    @cached_property
    def plotted_horizon(self) -> float:
        return Evaluation(self.study).horizon

    def indices(self, loops: list[Settings]) -> Indices | None:
        """Find a tuning's indices for the step `response`, or None if it is unstable."""
        try:
            closed = self.close(loops)
            levels = [closed.robustness, *(loop.robustness for loop in closed.loops)]
            peaks = [each.ms.value if each.ms else 1.0 for each in levels]
            if not closed.robustness.stable or max(peaks) > WORTHLESS_MS:
                return None
            found = closed.response(self.response, HORIZON_STRETCH * self.horizon, self.study.steps)
            if found.indices["offset"]:
                # Its IAE grows for ever, so only the study's own horizon gives it a meaning.
                found = closed.response(self.response, self.plotted_horizon, self.study.steps)
            noise = closed.noise_gain
        except DesignError:
            return None
        if found.indices["iae"] is None:
            return None
        return {
            "worst_ms": max(peaks),
            "iae": found.indices["iae"],
            "tv": found.indices["tv"],
            "noise_gain": noise,
            "peaks": peaks,
        }


@contextmanager
def as_study_errors() -> Iterator[None]:
    """Guard the arithmetic, and raise any `DesignError` as the public `StudyError`."""
    try:
        with guarded():
            yield
    except DesignError as error:
        raise StudyError(str(error)) from None
