"""A fitted plant, with all that was assumed on the way, and how it is written as JSON."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, Json
from tuning.fitting.diagnosis import Diagnosis, RunningController
from tuning.fitting.roles import Recording
from tuning.fitting.segments import Segments, auto_rows
from tuning.fitting.validation import DIGITS, OutputFit, Validation
from tuning.recordings import Choices


@dataclass(frozen=True)
class FittedPlant:
    """`cautions` are those of the notes that put the whole plant in doubt.

    `controller` is the one that was running, if its settings explain the input.
    """

    wiring: str
    outputs: list[OutputFit]
    load: OutputFit | None
    time_unit: str
    notes: list[str]
    cautions: list[str]
    controller: RunningController | None

    @classmethod
    def of(
        cls, recording: Recording, valid: Validation, diagnosis: Diagnosis, choices: Choices
    ) -> "FittedPlant":
        unit, last, segments = recording.time_unit, valid.outputs[-1], diagnosis.segments
        cautions = [*diagnosis.cautions, *_data_cautions(segments, choices)]
        cautions += [*recording.cautions, *valid.cautions]
        notes = [*recording.notes, *valid.notes, *segments.notes]
        sample = last.estimate.sample
        if len(sample.t) * sample.block < segments.usable.sum() - len(sample.starts) * sample.block:
            spans = ", ".join(f"{start:.6g} to {end:.6g}" for start, end in sample.stretches)
            notes.append(f"Fitted only what lies round the largest moves: {spans} {unit}.")
        if sample.has_feedback:
            notes.append("The loop was in auto, so the curve includes the loads that it answered.")
        elif recording.input.is_busy:
            notes.append(
                "The input moves all the time. If the loop was in auto, set the mode to auto. If "
                "that is noise which the plant never felt, the fit is biased."
            )
        # The present settings are offered as a single loop, which acts on the last output.
        controller = diagnosis.controller if recording.controlled is last.signal else None
        notes += cautions
        return cls(valid.wiring, valid.outputs, valid.load, unit, notes, cautions, controller)

    @property
    def paths(self) -> list[OutputFit]:
        return [*self.outputs, self.load] if self.load else self.outputs

    @property
    def stretches(self) -> Floats:
        """The first and last time of each stretch that the last output was fitted on."""
        return self.outputs[-1].estimate.sample.stretches

    @property
    def plant(self) -> Json:
        processes = [output.estimate.process.text(DIGITS) for output in self.outputs]
        load = {"measured_load": self.load.estimate.process.text(DIGITS)} if self.load else {}
        return {"wiring": self.wiring, "processes": processes, **load}

    def to_dict(self) -> Json:
        fits = [output.to_dict() for output in self.outputs]
        fits[0]["warnings"] += self.cautions
        found = {"plant": self.plant, "time_unit": self.time_unit, "fits": fits}
        if self.load:
            found["load_fit"] = self.load.to_dict()
        if self.controller:
            found["controller"] = self.controller.settings
        return found | {"stretches": self.stretches.tolist(), "notes": self.notes}


def _data_cautions(segments: Segments, choices: Choices) -> list[str]:
    trend, found = segments.trend, []
    if trend.compression > 1:
        found.append(
            f"{trend.output.name} is straight lines between about one row in "
            f"{trend.compression:.0f}, as a historian's compression leaves it. The dead time may "
            "be longer than it seems: export the raw values if you can."
        )
    frozen = trend.y[segments.bad.get("frozen", slice(0))]
    found += [
        f"The output stays at {end:g}, as if at the end of its range. That time was left out."
        for end in (trend.y.min(), trend.y.max())
        if end in frozen
    ]
    if choices.mode == "manual" and np.any(auto_rows(trend, None) & segments.chosen):
        found.append(
            f"{trend.input.name} answers {trend.output.name} as a controller in auto would. If it "
            "was one, this fit may show the controller and not the plant."
        )
    return found
