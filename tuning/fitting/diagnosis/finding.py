"""What a record holds when it holds no model, in plain words."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, StudyError
from tuning.fitting.diagnosis.controller import Running
from tuning.fitting.diagnosis.cycle import Cycle, find_cycle
from tuning.fitting.diagnosis.proposal import amount, propose
from tuning.fitting.diagnosis.valve import Stiction, find_stiction
from tuning.fitting.disturbed.sample import POINTS, Sample
from tuning.fitting.flaws import grain
from tuning.fitting.survey.survey import Survey
from tuning.recordings import Signal

NO_MODEL = "The data support no model."
NO_CURE = "Retuning will not cure it: have the valve and its positioner checked."
GOES_ON = "a cycle that goes on comes from outside."
SCALE = "where 0 is a sine and 1 a triangle"
MOST_ROWS = 50_000
PER_CYCLE = 80  # points, where the rows are more


@dataclass(frozen=True)
class Diagnosis:
    """Why there is no model, what the record shows instead, and the test that would give one.

    `stretch` is where the output is worth drawing against the measurement, if anywhere.
    """

    reason: str
    shows: list[str]
    test: str
    stretch: Floats | None = None
    cycle: Cycle | None = None
    band: float = 0.0


class NoModelError(StudyError):
    def __init__(self, finding: Diagnosis, key: str = "") -> None:
        super().__init__(" ".join([finding.reason, *finding.shows, finding.test]), key)
        self.finding = finding


@dataclass(frozen=True)
class Examination:
    """Of the longest stretch in auto."""

    survey: Survey
    time_unit: str
    controller: Running | None
    stretch: Floats | None
    cycle: Cycle | None

    @classmethod
    def of(cls, survey: Survey, time_unit: str, controller: Running | None) -> "Examination":
        trend, spans = survey.trend, survey.longest(survey.auto & survey.with_limits().usable)
        if not len(spans):
            return cls(survey, time_unit, controller, None, None)
        stretch = spans[np.argmax(np.diff(spans))]
        rows = np.flatnonzero((trend.t >= stretch[0]) & (trend.t <= stretch[1]))
        rows = rows[:: len(rows) // MOST_ROWS + 1]
        cycle = find_cycle(trend.t[rows], trend.u[rows], trend.error[rows])
        if cycle and trend.compression > 1:
            cycle = replace(cycle, index=None)
        return cls(survey, time_unit, controller, stretch, cycle)

    @property
    def can_try_the_valve(self) -> bool:
        """Compression draws flats and corners of its own."""
        return self.stretch is not None and self.survey.trend.compression == 1

    @property
    def action(self) -> float:
        """It has the sign of the controller's gain, or is 0."""
        known = self.controller
        return known.gain if known and known.fits_well else self.survey.action

    def stiction(self, load: Signal | None) -> Stiction | None:
        """Over the whole stretch, whether or not anything moves the loop."""
        trend = self.survey.trend
        if self.stretch is None or not self.can_try_the_valve:
            return None
        start, end = self.stretch
        pace = self.cycle.period / 6 if self.cycle else (end - start) / 30
        if self.cycle:
            end = min(
                end,
                start + POINTS * trend.step * max(self.cycle.period / trend.step // PER_CYCLE, 1),
            )
        sample = Sample.of(trend.t, trend.y, np.array([[start, end]]), pace, 2 * pace)
        if len(sample.t) < 60 or not np.ptp(sample.averaged(trend.input.as_input)):
            return None
        travel = self.cycle.travel if self.cycle and self.cycle.is_sharp else 0.0
        return find_stiction(
            sample, trend.input.as_input, load.as_input if load else None, None, travel
        )

    def sticks(self, stiction: Stiction | None) -> bool:
        """Sharp corners may also come from outside, so the valve must explain them too."""
        if not stiction or stiction.fits.best.gain * self.action < 0:
            return False
        # A coarse sensor stands still too, until the change is a step of its own.
        y = self.survey.trend.y
        if min(stiction.effect, np.ptp(y) / 2) < 2 * grain(y):
            return False
        if self.cycle and self.cycle.is_sharp and stiction.keeps_up(self.cycle):
            return True
        if self.survey.moves:
            return stiction.is_repeated
        # With nothing from outside to try it, the evidence must be stronger.
        is_sure = stiction.is_repeated and stiction.is_wide and stiction.is_tight
        return is_sure and (
            not self.cycle or (stiction.keeps_up(self.cycle) and not self.cycle.is_smooth)
        )

    def finding(self, reason: str, stiction: Stiction | None = None) -> Diagnosis:
        trend, cycle = self.survey.trend, self.cycle
        band = stiction.band if stiction and self.sticks(stiction) else 0.0
        if cycle and cycle.is_sharp:  # each half of it crosses the band
            band = min(band, cycle.travel)
        shows = [self.cycle_in_words(), self._cause(band)] if cycle else []
        if band:
            shows.insert(
                0,
                f"The valve sticks: {trend.input.name} travels about {amount(band, trend.input)} "
                f"after each turn before {trend.output.name} answers. {NO_CURE}",
            )
        elif stiction and stiction.leaves_doubt and not cycle and self.survey.moves:
            shows.append(
                f"{trend.input.name} travels about {amount(stiction.band, trend.input)} with no "
                f"answer from {trend.output.name}. The record cannot tell whether a load does "
                "that, or a valve that sticks."
            )
        test = propose(self.survey, self.time_unit, cycle, self.controller, band)
        stretch = self.stretch if shows else None
        if self.controller and self.controller.fits_well:
            terms = ", ".join(map(" ".join, self.controller.terms(self.time_unit)))
            shows.append(f"The controller has about {terms}.")
        return Diagnosis(
            f"{NO_MODEL} {reason}".strip(), [*filter(None, shows)], test, stretch, cycle, band
        )

    def cycle_in_words(self) -> str:
        assert self.cycle
        source, output, cycle = self.survey.trend.input, self.survey.trend.output, self.cycle
        return (
            f"The loop cycles with a period of {float(f'{cycle.period:.3g}'):g} {self.time_unit}: "
            f"{output.name} swings by {amount(cycle.size, output)} from peak to peak, and "
            f"{source.name} by {amount(cycle.travel, source)}."
        )

    def _cause(self, band: float) -> str:
        assert self.cycle
        index = self.cycle.index
        if index is None:
            return "" if band else "A cycle has too few stored rows, so its shape cannot tell why."
        test = f"(curve-fitting test of He et al., 2007: {index:.2f}, {SCALE})"
        if band:
            shapes = f"The shapes point to a sticky valve {test}. " if self.cycle.is_sharp else ""
            return f"{shapes}To be sure, put the loop in manual: {GOES_ON}"
        if self.cycle.is_smooth:
            return (
                f"The shapes are smooth {test}, which points to tight tuning or to a cycle from "
                f"outside. Put the loop in manual: {GOES_ON}"
            )
        return (
            f"The record cannot tell whether the cause is the valve, the tuning or a cycle from "
            f"outside {test}. Put the loop in manual: {GOES_ON}"
        )
