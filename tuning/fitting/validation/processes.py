"""The validation stage: each selected process with its estimates, or why there is no model."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from tuning.basics import Json, cached_property
from tuning.fitting.estimator import Candidates, PemFit, evidence
from tuning.fitting.roles import Recording, never_moves
from tuning.fitting.segments import Segments
from tuning.fitting.selection import Selection
from tuning.fitting.series import VERY_STRONG
from tuning.fitting.validation.estimate import DIGITS, Estimate
from tuning.fitting.validation.weaknesses import weaknesses
from tuning.recordings import Choices, Signal
from tuning.rules import rounded

# A model within this of the lowest BIC has a twentieth of its odds: Occam's window (Madigan and
# Raftery 1994).
AS_GOOD = 2 * math.log(20)
NEARLY_ALL = 0.95  # of the variance


@dataclass(frozen=True)
class OutputFit:
    """One process in every form, of which `model` is taken. `source` drives it."""

    source: Signal
    signal: Signal
    estimates: dict[str, Estimate]
    recommended: str
    model: str

    @property
    def estimate(self) -> Estimate:
        return self.estimates[self.model]

    @cached_property
    def warnings(self) -> list[str]:
        return weaknesses(self.estimate)

    @cached_property
    def follows_input(self) -> bool:
        """Whether the path explains nearly all, or has a known sign and lowers BIC.

        One smooth answer to one step is too like a drift to lower it far. Under feedback the
        evidence must be very strong, since an error in the noise model adds to it.
        """
        best = self.estimates[self.recommended]
        fit, at = best.fit, best.index
        left = fit.unrecorded
        whole = fit.sample.centred(left + fit.gains[at] * fit.paths[at].response)
        is_plain = np.var(left) < (1 - NEARLY_ALL) * np.var(whole) and not fit.sample.has_feedback
        needed = VERY_STRONG * fit.sample.has_feedback
        return bool(is_plain or (best.looseness < 1 and evidence(fit, at) > needed))

    def to_dict(self) -> Json:
        return {
            "input": self.source.column.label,
            "output": self.signal.column.label,
            **self._described(self.model),
            "uncertainty": self.estimate.uncertainty,
            "warnings": [*self.warnings],
            "alternatives": [
                self._described(name) for name in self.estimates if name != self.model
            ],
        }

    def _described(self, name: str) -> Json:
        estimate = self.estimates[name]
        values = estimate.parameters
        return {
            "model": name,
            "process": estimate.process.text(DIGITS),
            "gain": values["gain"],
            "lags": [values[key] for key in ("lag", "second_lag") if key in values],
            **{key: values[key] for key in ("time", "damping") if key in values},
            "delay": values["delay"],
            "integrating": estimate.model.integrating,
            "rms": rounded(estimate.rms, DIGITS),
        }


@dataclass(frozen=True)
class Validation:
    """The processes that the record supports, or else the `reason` why it supports none.

    `key` is the choice that might mend that. `cautions` put the whole plant in doubt.
    """

    outputs: list[OutputFit] = field(default_factory=list)
    load: OutputFit | None = None
    wiring: str = "series"
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    reason: str = ""
    key: str = ""


def validate(
    recording: Recording, segments: Segments, selection: Selection, choices: Choices
) -> Validation:
    source, outputs = recording.input, recording.outputs
    if source.is_still:
        return Validation(reason=never_moves(source), key="input")
    if not segments.is_excited or not selection.first:
        return _unexcited(recording, segments, choices)
    models, notes = [*choices.models, "", ""], []

    def process(candidates: Candidates, source: Signal, at: int) -> OutputFit:
        return _process(candidates, source, outputs[at], models[at], segments)

    last, wiring = selection.first, selection.wiring
    found = [process(last, source, 0)]
    if selection.second:
        last = selection.second[wiring]
        found.append(process(last, outputs[0] if wiring == "series" else source, 1))
        if not choices.outputs and not found[1].follows_input:
            at = outputs.index(recording.controlled)
            last = selection.second.get("parallel", last) if at else selection.first
            found, wiring = [process(last, source, at)], "series"
            notes.append(
                f"Left out {outputs[1 - at].name}: the record does not show the process between "
                "the two."
            )
        elif not choices.wiring:
            notes.append(
                f"The plant is taken to be {wiring}, by how {outputs[1].name} fits. Change it if "
                "the equipment is built otherwise."
            )
    cautions = _other_steps(recording, last.load, found[-1])
    for each in (each for each in found if not each.follows_input):
        doubt = f"{each.signal.name} does not clearly follow {each.source.name}."
        if each is found[0] or not choices.wiring:
            return Validation(reason=f"Beside its noise and loads, {doubt}", key="outputs")
        cautions.append(f"{doubt} Check the wiring.")
    gain = found[0].estimates[found[0].recommended].parameters["gain"]
    if found[0].signal is recording.controlled and gain * segments.action < 0:
        reason = "The moves are too small beside the loads: a fit gives the controller's inverse."
        return Validation(reason=reason)
    load = _load_path(last, found[-1]) if last.load else None
    if load and not load.follows_input:
        cautions.append(
            f"{load.signal.name} does not follow {load.source.name} clearly enough to give that "
            "path. Record a larger move of the load."
        )
        load = None
    return Validation(found, load, wiring, notes + _load_steps(found), cautions)


def _process(
    candidates: Candidates, source: Signal, output: Signal, model: str, segments: Segments
) -> OutputFit:
    # A step is logged up to a row after it is made. Averaging under feedback blurs it further.
    sample, trend = candidates.best.sample, segments.trend
    rows = max(trend.compression, sample.block / 2 * sample.has_feedback)
    estimates = _estimates(candidates.fits, 0, rows * sample.row)
    best = next(name for name, fit in candidates.fits.items() if fit is candidates.best)
    return OutputFit(source, output, estimates, best, model or best)


def _load_path(candidates: Candidates, plant: OutputFit) -> OutputFit:
    assert candidates.load
    fit, fits = plant.estimate.fit, candidates.load_fits
    fits = fits if fit in fits.values() else {"first": fit}
    best = next(name for name in fits if fits[name] is fit)
    estimates = _estimates(fits, 1, plant.estimate.timing)
    return OutputFit(candidates.load, plant.signal, estimates, best, best)


def _estimates(fits: dict[str, PemFit], index: int, timing: float) -> dict[str, Estimate]:
    alone = {name: Estimate(fit, index, timing) for name, fit in fits.items()}
    lowest = min(fit.score for fit in fits.values())
    good = [each for each in alone.values() if each.fit.score < lowest + AS_GOOD]
    return {
        name: replace(own, rivals=tuple(each for each in good if each is not own))
        for name, own in alone.items()
    }


def _load_steps(found: list[OutputFit]) -> list[str]:
    notes = []
    for each in found:
        steps = [path for path in each.estimate.fit.paths if not path.is_recorded]
        if times := sorted(path.input.t[0] + path.times[-1] for path in steps):
            notes.append(
                f"{each.signal.name} was struck by a load that was not recorded, at about "
                f"{', '.join(f'{time:.0f}' for time in times)}. That was fitted too."
            )
    return notes


def _other_steps(recording: Recording, load: Signal | None, last: OutputFit) -> list[str]:
    found, t = [], last.estimate.sample.t
    for other in recording.other_inputs:
        leaps, times = np.abs(np.diff(other.values)), other.t[1:]
        times = times[(leaps > leaps.max() / 2) & (times > t[0]) & (times < t[-1])]
        if other is not load and len(times):
            found.append(
                f"{other.name} steps too, at {times[0]:.5g}, and is not in the model. If it acts "
                "on the output, fit a stretch without that step."
            )
    return found


def _unexcited(recording: Recording, segments: Segments, choices: Choices) -> Validation:
    trend = segments.trend
    source, closed = trend.input.name, segments.auto & segments.chosen
    if not (closed & segments.usable).any():
        if not segments.chosen.all() and not segments.by_hand.any():
            reason = f"The input, {source}, never moves in this stretch. Take in a step."
            return Validation(reason=reason, key="start")
        causes = " or ".join(segments.bad) or "too short"
        reason = f"{source} never moves while the record is sound: the rest is {causes}."
        return Validation(reason=reason)
    moves = trend.r is not None and np.ptp(trend.r[closed])
    reason = (
        f"The loop {'seems to be' if trend.r is None else 'is'} in auto with a set point that "
        f"{'moves too little for the noise' if moves else 'never moves'}: {source} only answers "
        f"{trend.output.name}, which shows the controller and not the plant."
    )
    for load in recording.loads[:1]:
        reason += f" {load.name} moves, but a load alone cannot show the valve's path."
    return Validation(reason=reason, key="mode" if trend.r is None and not choices.mode else "")
