"""The diagnosis stage: a cycle, a sticky valve and the running controller, in plain words."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, StudyError, cached_property
from tuning.fitting.diagnosis.controller import RunningController, running_controller
from tuning.fitting.diagnosis.cycle import Cycle, find_cycle
from tuning.fitting.diagnosis.proposal import amount, propose
from tuning.fitting.estimator import WIDE, StickyValve
from tuning.fitting.roles import Recording
from tuning.fitting.segments import AT_LIMIT, Segments
from tuning.fitting.selection import Selection

NO_MODEL = "The data support no model."
NO_CURE = "Retuning will not cure it: have the valve and its positioner checked."
GOES_ON = "a cycle that goes on comes from outside."


@dataclass(frozen=True)
class Diagnosis:
    """What the record shows of the loop, whether or not it gives a model.

    `stretch` is the longest in auto. `valve` is one that may stick, or surely `sticks`.
    """

    segments: Segments
    time_unit: str
    stretch: Floats | None
    cycle: Cycle | None
    valve: StickyValve | None
    sticks: bool
    controller: RunningController | None

    @property
    def is_finding(self) -> bool:
        """Whether it found something wrong with the loop, which is of use without a model."""
        return bool(self.valve or self.cycle)

    @property
    def hides_the_plant(self) -> bool:
        return bool(self.valve and self.valve.is_wide and self.stretch is not None)

    @property
    def cautions(self) -> list[str]:
        """What to say beside a model."""
        if not self.valve:
            is_large = self.cycle and self.cycle.size > WIDE * np.ptp(self.segments.trend.y)
            return [f"{self._cycle_in_words()} That may bias the fit."] if is_large else []
        return [
            f"The valve {'seems to' if self.sticks else 'may'} stick, with a band of about "
            f"{amount(self.valve.band, self.segments.trend.input)}. The plant was fitted from "
            f"where the valve was. {NO_CURE}"
        ]

    @cached_property
    def findings(self) -> list[str]:
        """What to say in place of a model, the most important first."""
        trend, found = self.segments.trend, []
        if self.valve:
            travel = f"{trend.input.name} travels about {amount(self.valve.band, trend.input)}"
            found.append(
                f"The valve sticks: {travel} after each turn before {trend.output.name} answers. "
                f"{NO_CURE}"
                if self.sticks
                else f"The valve may stick: {travel} with no answer from {trend.output.name}. The "
                "record cannot tell that from a load."
            )
        if self.cycle:
            found += filter(None, [self._cycle_in_words(), self._cause(self.cycle)])
        if self.controller:
            terms = ", ".join(map(" ".join, self.controller.terms(self.time_unit)))
            found.append(f"The controller has about {terms}.")
        return found

    @cached_property
    def test(self) -> str:
        """The test that would give the plant."""
        band = self.valve.band if self.valve else 0.0
        ti = self.controller and self.controller.ti
        return propose(self.segments, self.time_unit, self.cycle, ti or 0.0, band)

    def _cycle_in_words(self) -> str:
        assert self.cycle
        source, output, cycle = self.segments.trend.input, self.segments.trend.output, self.cycle
        return (
            f"The loop cycles with a period of {float(f'{cycle.period:.3g}'):g} {self.time_unit}: "
            f"{output.name} swings by {amount(cycle.size, output)} from peak to peak, and "
            f"{source.name} by {amount(cycle.travel, source)}."
        )

    def _cause(self, cycle: Cycle) -> str:
        if cycle.index is None:
            return "" if self.valve else "A cycle has too few rows for its shape to tell why."
        test = (
            f"(curve-fitting test of He et al., 2007: {cycle.index:.2f}, where 0 is a sine and "
            "1 a triangle)"
        )
        if self.valve:
            shapes = f"The shapes point to a sticky valve {test}. " if cycle.is_sharp else ""
            return f"{shapes}To be sure, put the loop in manual: {GOES_ON}"
        if cycle.is_smooth:
            return (
                f"The shapes are smooth {test}, which points to tight tuning or to a cycle from "
                f"outside. Put the loop in manual: {GOES_ON}"
            )
        return (
            f"The record cannot tell whether the cause is the valve, the tuning or a cycle from "
            f"outside {test}. Put the loop in manual: {GOES_ON}"
        )


class NoModelError(StudyError):
    """The record gives no model, and `cause` says why. What it does show is in `diagnosis`."""

    def __init__(self, diagnosis: Diagnosis, reason: str, key: str) -> None:
        self.diagnosis, found = diagnosis, diagnosis.findings
        self.cause = reason if key == "input" else f"{NO_MODEL} {reason}".strip()
        parts = [*found, self.cause] if diagnosis.is_finding else [self.cause, *found]
        super().__init__(" ".join([*parts, diagnosis.test]), "" if diagnosis.is_finding else key)


def diagnose(recording: Recording, segments: Segments, selection: Selection) -> Diagnosis:
    trend, stretch, cycle = segments.trend, None, None
    sound = segments.usable | segments.bad.get(AT_LIMIT, False)
    if len(spans := segments.longest(segments.auto & sound)):
        stretch = spans[np.argmax(np.diff(spans))]
        rows = (trend.t >= stretch[0]) & (trend.t <= stretch[1])
        cycle = find_cycle(trend.t[rows], trend.u[rows], trend.error[rows])
    if cycle and trend.compression > 1:
        cycle = replace(cycle, index=None)
    valve, sticks = selection.valve, selection.is_sure
    # With no move from outside to try the valve, a smooth cycle is not laid on it.
    if not segments.is_excited and cycle and cycle.is_smooth:
        valve, sticks = None, False
    load = selection.first.load if selection.first else next(iter(recording.loads), None)
    controller = running_controller(segments, load)
    return Diagnosis(segments, recording.time_unit, stretch, cycle, valve, sticks, controller)
