"""A fitted plant, and how it is written as JSON."""

from dataclasses import dataclass

from tuning.basics import Floats, Json
from tuning.fitting.diagnosis.controller import Running
from tuning.fitting.estimate import DIGITS, Estimate
from tuning.fitting.judgement import Fits
from tuning.fitting.weaknesses import doubts
from tuning.recordings import Signal
from tuning.rules import rounded


@dataclass(frozen=True)
class OutputFit:
    """`source` drives this process: the input, or in series the output before it."""

    source: Signal
    signal: Signal
    fits: Fits
    model: str

    @property
    def estimate(self) -> Estimate:
        return self.fits.estimates[self.model]

    def to_dict(self) -> Json:
        estimate = self.estimate
        return {
            "input": self.source.column.label,
            "output": self.signal.column.label,
            **_described(self.model, estimate),
            "uncertainty": estimate.uncertainty,
            "warnings": doubts(estimate),
            "alternatives": [
                _described(name, each)
                for name, each in self.fits.estimates.items()
                if name != self.model
            ],
        }


def _described(name: str, estimate: Estimate) -> Json:
    values = estimate.parameters
    return {
        "model": name,
        "process": estimate.process.text(DIGITS),
        "gain": values["gain"],
        "lags": [values[key] for key in ("lag", "second_lag") if key in values],
        **{key: values[key] for key in ("time", "damping") if key in values},
        "delay": values["delay"],
        "integrating": estimate.problem.model.integrating,
        "rms": rounded(estimate.rms, DIGITS),
    }


@dataclass(frozen=True)
class FittedPlant:
    """`cautions` are those of the notes that put the whole plant in doubt.

    `stretches` has the first and last time of each that was fitted. `controller` is the one that
    was running, if it fits well.
    """

    wiring: str
    outputs: list[OutputFit]
    load: OutputFit | None
    time_unit: str
    notes: list[str]
    cautions: list[str]
    stretches: Floats
    controller: Running | None

    @property
    def paths(self) -> list[OutputFit]:
        return [*self.outputs, self.load] if self.load else self.outputs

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
