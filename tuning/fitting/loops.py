"""A file with many loops: choose one, or survey them all and list the worst first."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import StudyError
from tuning.fitting.diagnosis import amount, diagnose
from tuning.fitting.estimation import estimate
from tuning.fitting.roles import Recording, assign_roles, is_formula
from tuning.fitting.segments import Segments, at_limit
from tuning.fitting.selection import select
from tuning.fitting.series import white_noise
from tuning.recordings import ALL_LOOPS, Choices, FileSignals, Signal, find_tag

Progress = Callable[[int, int], None]  # is told how many loops are done, and of how many


@dataclass(frozen=True)
class SurveyedLoop:
    """`findings` has a few words for each thing that is listed, or else only a `problem`."""

    tag: str
    findings: dict[str, str]
    severity: tuple[float, ...] = (True,)

    def __str__(self) -> str:
        return f"{self.tag}: {'; '.join(filter(None, self.findings.values()))}"


class ManyLoopsError(StudyError):
    """The file holds several loops, and which to fit is in doubt. `loops` has the worst first."""

    def __init__(self, loops: list[SurveyedLoop]) -> None:
        self.question = f"The file holds {len(loops)} loops, listed worst first. Choose one."
        self.loops = sorted(loops, key=lambda each: each.severity, reverse=True)
        super().__init__("\n".join([self.question, *map(str, self.loops)]), "loop")


def choose_loop(
    signals: FileSignals, loops: dict[str, list[Signal]], choices: Choices, progress: Progress
) -> FileSignals:
    """Narrow the signals to the loop that is named, or name the input of the only one tested."""
    if choices.loop not in ("", ALL_LOOPS):
        others = loops.keys() - {find_tag(choices.loop, [*loops])}
        return signals.without([each for tag in others for each in loops[tag]])
    if len(loops) < 2 or ((choices.input or choices.outputs) and not choices.loop):
        return signals
    records, surveyed, plain = {}, [], Choices(start=choices.start, end=choices.end)
    for tag, own in loops.items():
        try:
            recording = assign_roles(replace(signals, all=own, outputs=[], named={}), plain)
            records[tag] = recording, Segments.of(recording, plain)
        except StudyError as problem:
            surveyed.append(SurveyedLoop(tag, {"problem": problem.reason}))
    tested = [recording for recording, segments in records.values() if segments.is_excited]
    inputs = [each.input for each in tested if not _is_master(each, tested)]
    if len(inputs) == 1 and not choices.loop:
        note = f"Of the file's {len(loops)} loops, only that of {inputs[0].name} was tested."
        named = signals.named | {"input": inputs[0]}
        return replace(signals, named=named, notes=[*signals.notes, note])
    for tag, record in records.items():
        surveyed.append(_surveyed(tag, *record))
        progress(len(surveyed), len(loops))
    raise ManyLoopsError(surveyed)


def _is_master(loop: Recording, others: list[Recording]) -> bool:
    """Whether its output is another's set point. The slave's test is then the cascade's."""
    aims = (each.set_point for each in others if each is not loop)
    return any(aim and is_formula(loop.input, [aim]) for aim in aims)


def _surveyed(tag: str, recording: Recording, segments: Segments) -> SurveyedLoop:
    estimation = estimate(recording, segments, wants_plant=False)
    found = diagnose(recording, segments, select(estimation, segments))
    trend, auto, valve, cycle = segments.trend, segments.auto, found.valve, found.cycle
    spread = float(np.std(trend.error[segments.chosen]))
    rows = {"at a limit": at_limit(trend.u) & auto, "in manual": ~auto}
    shares = {where: float(own[segments.chosen].mean()) for where, own in rows.items()}
    sticks = "sticks" if found.sticks else "may stick"
    findings = {
        "spread": f"error ±{amount(spread, trend.output)}",
        "cycle": f"cycles every {cycle.period:.3g} {recording.time_unit}" if cycle else "",
        "valve": f"the valve {sticks}, by {amount(valve.band, trend.input)}" if valve else "",
        "time": ", ".join(f"{x:.0%} {where}" for where, x in shares.items() if round(x, 2)),
        "model": "could give a model" * (segments.is_excited and not found.hides_the_plant),
    }
    # Loops have different units, so their spreads are compared in units of their own noise.
    rest = *shares.values(), spread / (white_noise(trend.y) or 1)
    return SurveyedLoop(tag, findings, (False, found.sticks, bool(valve), bool(cycle), *rest))
