"""When things happen in a run: its timeline, its equal steps, and its controllers' scans."""

import math
from dataclasses import dataclass

import numpy as np

from tuning.basics import Alert, Finding, Floats
from tuning.designs import ClosedLoop
from tuning.runs import reactor
from tuning.runs.noise import band_limited
from tuning.study import MAX_EVENTS, Event, Noise, Study, Timeline

STEP_COUNTS = (3000, 40_000)  # the fewest and the most: more are truer, but take longer
SPARE = 1.3  # times as many steps, among which to find some that fit
TURN_PER_STEP = 0.06  # radians at the fastest crossover
COARSE_TURN = 0.2  # radians a step at that crossover, past which the run counts as coarse
NOISE_TURN = 0.6  # radians a step at the noise's bandwidth, or about ten steps a period
HORIZONS_TO_CYCLE = 6
SAMPLED_STEP = 2  # as measured: a scan, or a step between scans, takes twice as long as a plain one


def timeline_of(study: Study, horizon: float) -> Timeline:
    """Return the study's timeline, or else steps in the set point and loads, a horizon apart.

    With a sticky valve that default lasts longer, since its cycle is slower than the loop.
    """
    load = 0.2 * reactor.FLOW if study.nonlinear else 1
    steps = [
        Event(at=0, on="setpoint", size=study.steps.get("setpoint", 1)),
        Event(at=horizon, on="load", size=study.steps.get("load", load)),
    ]
    if study.model.measured_load and not study.nonlinear:
        size = study.steps.get("measured_load", 1)
        steps.append(Event(at=min(2 * horizon, 1e12), on="measured_load", size=size))
    horizons = len(steps) + (HORIZONS_TO_CYCLE if study.sticks else 0)
    return study.timeline or Timeline(end=min(horizons * horizon, 1e12), steps=steps)


def late_steps(study: Study) -> dict[str, Finding]:
    """Return a warning for each step that the run never reaches, by its key in the study."""
    if not (timeline := study.timeline):
        return {}
    steps = {f"steps.{index}": step for index, step in enumerate(timeline.steps)}
    return {
        f"timeline.{key}.at": (
            Alert.STEP_AFTER_THE_END.of(at=step.at, end=timeline.end, unit=study.time_unit)
        )
        for key, step in (steps | {"square_wave": timeline.square_wave}).items()
        if step and step.at >= timeline.end
    }


@dataclass(frozen=True)
class Schedule:
    """A run's time grid and its inputs.

    `per_scan` is the steps in a scan, and 0 where the controllers are taken as continuous. `events`
    are those that have an effect. `noise` holds each noisy sensor's means, by input.
    """

    step: float
    count: int
    per_scan: int
    is_coarse: bool
    events: list[Event]
    noise: dict[str, Floats]

    @classmethod
    def of(cls, closed: ClosedLoop, study: Study, horizon: float) -> "Schedule":
        timeline, band = timeline_of(study, horizon), study.bandwidth
        end, noise = timeline.end, study.noise or Noise()
        wanted, least = _steps_wanted(closed, study, end)
        step, count, per_scan = _steps(closed, timeline, least, study.scan_time)

        harmonics = min(max(int(band * end / (2 * math.pi)), 1), count // 2 - 1)
        sensors = {
            f"{sensor}_noise": size * band_limited((noise.seed, place), harmonics, count)
            for place, sensor in enumerate(reversed(closed.real.measurements))
            if (size := noise.inner if place else noise.y)
        }
        known = set(closed.steps) - ({"measured_load"} if study.nonlinear else set())
        events = [e for e in timeline.events if e.on in known and e.size and e.at < end]
        is_coarse = wanted * TURN_PER_STEP > count * COARSE_TURN
        return cls(step, count, per_scan, is_coarse, events, sensors)

    @property
    def stepped(self) -> list[str]:
        """The inputs that the timeline moves."""
        return [*dict.fromkeys(event.on for event in self.events)]

    @property
    def left_alone(self) -> int:
        """The first step after the last event."""
        return math.ceil(max((event.at for event in self.events), default=0) / self.step)

    def means(self, name: str) -> Floats:
        """Return an input's mean over each step."""
        found, ends = np.zeros(self.count), np.arange(1, self.count + 1) * self.step
        for event in self.events:
            if event.on == name:
                found += event.size * np.clip((ends - event.at) / self.step, 0, 1)
        return self.noise.get(name, found)

    def scanned(self, name: str) -> Floats:
        """Return an input's value at each scan."""
        at = np.array(range(0, self.count, self.per_scan))
        found = np.zeros(len(at))
        for event in self.events:
            if event.on == name:
                found += event.size * (at >= event.at / self.step - 1e-6)
        return self.noise[name][at] if name in self.noise else found


def effort(closed: ClosedLoop, study: Study, horizon: float) -> float:
    """Estimate how long the run takes to compute, in steps of a run with no scan."""
    end = timeline_of(study, horizon).end
    least = _steps_wanted(closed, study, end)[1]
    if not _is_sampled(study.scan_time, least, end):
        return least
    scans = end / study.scan_time
    return SAMPLED_STEP * (max(least, scans) + scans)


def _steps_wanted(closed: ClosedLoop, study: Study, end: float) -> tuple[float, int]:
    """Return the steps that the fastest loop and the noise need, and that within `STEP_COUNTS`."""
    noise = study.bandwidth / NOISE_TURN if study.is_noisy else 0
    wanted = end * max(closed.fastest_crossover / TURN_PER_STEP, noise)
    return wanted, int(min(max(wanted, STEP_COUNTS[0]), STEP_COUNTS[1]))


def _is_sampled(scan: float, least: int, end: float) -> bool:
    return scan * min(2 * least, SPARE * STEP_COUNTS[1]) >= end


def _steps(
    closed: ClosedLoop, timeline: Timeline, least: int, scan: float
) -> tuple[float, int, int]:
    """Choose the steps' length, their number, and how many make a scan.

    A scan under about half a step is left as the linear loop has it. Over such a step, a held
    output has the mean of one that is half a scan late.
    """
    end = timeline.end
    is_sampled = _is_sampled(scan, least, end)
    whole = scan if is_sampled else end
    fewest = math.ceil(least * scan / end) if is_sampled else least
    choices = min(max(int(SPARE * fewest) - fewest, 1), STEP_COUNTS[1])
    counts = float(fewest) + np.arange(choices)
    # A dead time or an event that falls inside a step is smeared over it, so that is avoided.
    delays = [path.delay for block in closed.diagram.blocks for path in block.paths]
    if is_sampled:
        real = closed.real
        paths = (*real.processes, *real.load_paths, real.fast_input, real.measured_load)
        delays = [end, *(path.delay for path in paths if path)]
    times = np.array([*{*delays, *(event.at for event in timeline.events[:MAX_EVENTS])}])
    inside = np.outer(counts, times / whole) % 1
    parts = int(counts[(inside * (1 - inside)).sum(axis=1).round(6).argmin()])
    return whole / parts, round(parts * end / whole), parts if is_sampled else 0
