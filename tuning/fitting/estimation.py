"""The estimation stage: the candidate models of each output of a recording."""

from dataclasses import dataclass

import numpy as np

from tuning.fitting.estimator import (
    MODELS,
    Arx,
    Candidates,
    Sample,
    StickyValve,
    fit_candidates,
    sticky_valve,
)
from tuning.fitting.roles import Recording
from tuning.fitting.segments import Segments
from tuning.fitting.series import white_noise
from tuning.recordings import WIRINGS, Signal, ZohInput

CLEAN = 1.2  # times the white noise


@dataclass(frozen=True)
class Estimation:
    """The first output has candidates for a `free` valve, and for the sticky `valve` if any.

    A second output has candidates for each wiring that is open.
    """

    free: Candidates | None
    valve: StickyValve | None
    sticky: Candidates | None
    second: dict[str, Candidates]


def estimate(
    recording: Recording, segments: Segments, wiring: str = "", *, wants_plant: bool = True
) -> Estimation:
    """Fit the outputs, where a load acts on the last.

    Unless it `wants_plant` and the record is excited, it fits only to judge a sticky valve.
    """
    wants_plant = wants_plant and segments.is_excited
    if recording.input.is_still or not segments.samples:
        return Estimation(None, None, None, {})
    held, first, last = segments.trend.input.as_input, segments.samples[0], segments.samples[-1]
    is_named = recording.is_load_named
    loads = [each for each in recording.loads if is_named or not _is_driven(each, held, last)]
    forms = [*MODELS] if wants_plant else ["integrating", "first"]

    def fitted(sample: Sample, held: ZohInput) -> Candidates:
        return fit_candidates(sample, held, forms, loads * (sample is last), is_named)

    free, valve = fitted(first, held) if wants_plant else None, None
    # A fit that leaves little but white noise has no room for a valve, and compression draws
    # flats and corners of its own.
    is_clean = free and np.std(free.best.unrecorded) < CLEAN * white_noise(first.y)
    if not is_clean and segments.trend.compression == 1:
        valve = sticky_valve(first, held, loads[:1])
    second = {}
    if free and first is not last:
        inputs = {"series": ZohInput.through(first.t, free.best.smoothed), "parallel": held}
        second = {each: fitted(last, inputs[each]) for each in ([wiring] if wiring else WIRINGS)}
    if not valve:
        return Estimation(free, None, None, second)
    return Estimation(free or fitted(first, held), valve, fitted(first, valve.position), second)


def _is_driven(load: Signal, held: ZohInput, sample: Sample) -> bool:
    """Whether the loop moves this signal, so that it is no load."""
    if load.is_stepped:
        return False
    arx = Arx(sample, sample.averaged(load.as_input))
    return arx.is_helped_by(sample.averaged(held)) or arx.is_helped_by(sample.y)
