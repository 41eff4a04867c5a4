"""A file with many loops: choose one, or survey them all and list the worst first."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import StudyError, cached_property, unknown
from tuning.fitting.diagnosis.findings import Diagnosis, diagnose
from tuning.fitting.diagnosis.proposal import amount
from tuning.fitting.estimation import estimate
from tuning.fitting.roles.columns import FileSignals
from tuning.fitting.roles.derived import is_formula
from tuning.fitting.roles.recording import Recording, assign_roles
from tuning.fitting.segments.bad_data import at_limit
from tuning.fitting.segments.stretches import Segments
from tuning.fitting.selection import select
from tuning.fitting.series import white_noise
from tuning.recordings import ALL_LOOPS, Choices, Signal

Progress = Callable[[int, int], None]  # is told how many loops are done, and of how many


@dataclass(frozen=True)
class SurveyedLoop:
    """What the record of one loop shows, or else the `problem` that it has."""

    tag: str
    recording: Recording | None = None
    segments: Segments | None = None
    problem: str = ""

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        if not (self.recording and self.segments):
            return None
        estimation = estimate(self.recording, self.segments, wants_plant=False)
        return diagnose(self.recording, self.segments, select(estimation, self.segments))

    @property
    def is_tested(self) -> bool:
        return bool(self.segments and self.segments.is_excited)

    @property
    def could_give_a_model(self) -> bool:
        return self.is_tested and not (self.diagnosis and self.diagnosis.hides_the_plant)

    @cached_property
    def shares(self) -> tuple[float, float]:
        """The shares of the time at a limit, and in manual."""
        if not (segments := self.segments):
            return 0.0, 0.0
        limited = at_limit(segments.trend.u) & segments.auto
        return float(limited[segments.chosen].mean()), float(
            1 - segments.auto[segments.chosen].mean()
        )

    @property
    def severity(self) -> tuple[float, ...]:
        """The order of the list. The error's spread is compared in units of the loop's noise."""
        if not (self.segments and self.diagnosis):
            return (True,)
        trend, found = self.segments.trend, self.diagnosis
        spread = np.std(trend.error) / (white_noise(trend.y) or 1)
        return (
            False,
            found.sticks,
            bool(found.valve),
            bool(found.cycle),
            *self.shares,
            float(spread),
        )

    @property
    def findings(self) -> dict[str, str]:
        """A few words for each thing that is listed, which are empty where nothing was found."""
        if not (self.segments and self.recording and (found := self.diagnosis)):
            return {"problem": self.problem}
        trend, unit = self.segments.trend, self.recording.time_unit
        spread = amount(float(np.std(trend.error[self.segments.chosen])), trend.output)
        sticks = "sticks" if found.sticks else "may stick"
        band = amount(found.valve.band, trend.input) if found.valve else ""
        places = zip(self.shares, ("at a limit", "in manual"), strict=True)
        return {
            "spread": f"error ±{spread}",
            "cycle": f"cycles every {found.cycle.period:.3g} {unit}" if found.cycle else "",
            "valve": f"the valve {sticks}, by {band}" if band else "",
            "time": ", ".join(f"{x:.0%} {where}" for x, where in places if round(x, 2)),
            "model": "could give a model" if self.could_give_a_model else "",
        }

    def __str__(self) -> str:
        return f"{self.tag}: {'; '.join(filter(None, self.findings.values()))}"


class ManyLoopsError(StudyError):
    """The file holds several loops, and which to fit is in doubt. `loops` has the worst first."""

    def __init__(self, loops: list[SurveyedLoop]) -> None:
        self.question = f"The file holds {len(loops)} loops, listed worst first. Choose one."
        super().__init__("\n".join([self.question, *map(str, loops)]), "loop")
        self.loops = loops


def choose_loop(
    signals: FileSignals,
    loops: dict[str, list[Signal]],
    choices: Choices,
    progress: Progress,
) -> FileSignals:
    """Narrow the signals to the loop that is named, or name the input of the only one tested."""

    def only(tag: str) -> FileSignals:
        return signals.without([each for other in loops.keys() - {tag} for each in loops[other]])

    if choices.loop not in ("", ALL_LOOPS):
        return only(_named(choices.loop, [*loops]))
    if len(loops) < 2 or ((choices.input or choices.outputs) and not choices.loop):
        return signals
    surveyed = [_surveyed(tag, replace(signals, all=own), choices) for tag, own in loops.items()]
    recordings = [each.recording for each in surveyed if each.recording]
    aims = [each.set_point for each in recordings if each.set_point and not each.set_point.is_still]
    # A master's output is its slave's set point, so the slave's test is the cascade's.
    tested = [
        each.recording.input
        for each in surveyed
        if each.recording
        and each.is_tested
        and not any(
            is_formula(each.recording.input, [aim])
            for aim in aims
            if aim is not each.recording.set_point
        )
    ]
    if len(tested) == 1 and not choices.loop:
        note = f"Of the file's {len(loops)} loops, only that of {tested[0].name} was tested."
        return replace(
            signals, named=signals.named | {"input": tested[0]}, notes=[*signals.notes, note]
        )
    severities = {}
    for each in surveyed:
        severities[each.tag] = each.severity
        progress(len(severities), len(surveyed))
    raise ManyLoopsError(sorted(surveyed, key=lambda each: severities[each.tag], reverse=True))


def _named(wanted: str, tags: list[str]) -> str:
    """Find a tag in any case, by the whole of it or by a part that no other has."""
    part = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", re.IGNORECASE)
    for found in ([*filter(part.fullmatch, tags)], [*filter(part.search, tags)]):
        if len(found) == 1:
            return found[0]
    if not tags:
        raise StudyError(
            "No tag has both an output and a measurement, as FIC1.OP and FIC1.PV.", "loop"
        )
    raise StudyError(unknown("loop", wanted, tags), "loop")


def _surveyed(tag: str, signals: FileSignals, choices: Choices) -> SurveyedLoop:
    plain = Choices(start=choices.start, end=choices.end)
    try:
        recording = assign_roles(replace(signals, outputs=[], named={}), plain)
        return SurveyedLoop(tag, recording, Segments.of(recording, plain))
    except StudyError as problem:
        return SurveyedLoop(tag, problem=problem.reason)
