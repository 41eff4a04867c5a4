"""Fit a plant to a recording: one process, or two in series or in parallel, and a load's path."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tuning.basics import Floats, StudyError
from tuning.fitting.columns.cautions import cautions
from tuning.fitting.columns.recording import Recording
from tuning.fitting.columns.responses import is_sooner, rough_fit
from tuning.fitting.diagnosis.finding import NO_MODEL
from tuning.fitting.disturbed.fits import JointFits, fit_load_models
from tuning.fitting.fitted import FittedPlant, OutputFit
from tuning.fitting.judgement import Fits, noise_in
from tuning.fitting.method import FirstFit, does_not_follow, fit_first
from tuning.fitting.models import MODELS
from tuning.fitting.plain import chosen_rows
from tuning.fitting.survey.modes import auto_rows
from tuning.fitting.survey.survey import Survey
from tuning.fitting.upset import UpsetTest
from tuning.recordings import Choices, Signal, counted, skipped

PARALLEL_BETTER = 1.5


def fit_plant(recording: Recording, survey: Survey, choices: Choices) -> FittedPlant:
    """Outputs that were named outer first are turned round, unless the wiring is named too."""
    outputs, models = recording.outputs, [*choices.models, "", ""][:2]
    if len(choices.outputs) < 2 or not _is_backwards(recording, choices):
        return _fit_in_order(recording, survey, outputs, models, choices)
    sooner = f"{outputs[1].name} responds sooner than {outputs[0].name}"
    if not choices.wiring:
        with suppress(StudyError):
            turned = _fit_in_order(recording, survey, outputs[::-1], models[::-1], choices)
            if turned.wiring == "series":
                note = f"{sooner}, so it is taken as the inner output."
                return replace(turned, notes=[*turned.notes, note])
    caution = f"{sooner}. The inner output comes first, so check their order."
    kept = _fit_in_order(recording, survey, outputs, models, choices)
    return replace(kept, notes=[*kept.notes, caution], cautions=[*kept.cautions, caution])


def _is_backwards(recording: Recording, choices: Choices) -> bool:
    source = recording.input
    first, second = (
        rough_fit(source, Signal(each.column, *chosen_rows(source, each, choices)))
        for each in recording.outputs
    )
    return is_sooner(second, first)


def _fit_in_order(
    recording: Recording, survey: Survey, outputs: list[Signal], models: list[str], choices: Choices
) -> FittedPlant:
    source, first = recording.input, fit_first(recording, survey, outputs, choices)
    found, wiring = [(source, outputs[0], first.fits)], "series"
    notes = [*recording.notes, *first.notes]
    if len(outputs) > 1:
        wiring, fits = _second_fit(first, source, outputs, choices.wiring, notes)
        found.append((outputs[0] if wiring == "series" else source, outputs[1], fits))
        if not fits.follows_input and not choices.outputs:
            kept = recording.controlled
            other = next(each for each in outputs if each is not kept)
            note = f"Left out {other.name}: the record does not show the process between the two."
            alone = replace(recording, outputs=[kept], notes=[*recording.notes, note])
            return _fit_in_order(alone, survey, [kept], models, choices)
        if not fits.follows_input:
            raise StudyError(f"{NO_MODEL} {does_not_follow(*found[1][:2])}", "outputs")
    processes = [
        OutputFit(*each, model if model in MODELS else each[2].recommended)
        for each, model in zip(found, models, strict=False)
    ]
    load, warned = None, list(first.cautions)
    stretches = first.fits.best.problem.t[None, [0, -1]]
    if isinstance(test := first.test, UpsetTest):
        stretches = test.survey.stretches
        notes += _survey_notes(test.survey, stretches, recording.time_unit)
        load = _load_fit(test, processes[-1], warned)
    warned += _survey_cautions(survey, choices)
    warned += cautions(
        recording, test.load if isinstance(test, UpsetTest) else None, choices.stretch
    )
    notes += [note for signal in (source, *outputs) for note in skipped(signal)]
    notes += [f"{signal.column.label}: {note}" for _, signal, fits in found for note in fits.notes]
    # The present settings are offered as a single loop, which acts on the last output.
    controller = first.controller if survey.trend.output is outputs[-1] else None
    unit = recording.time_unit
    return FittedPlant(wiring, processes, load, unit, notes + warned, warned, stretches, controller)


def _second_fit(
    first: FirstFit, source: Signal, outputs: list[Signal], chosen: str, notes: list[str]
) -> tuple[str, Fits]:
    """In the chosen wiring; or else series, and parallel too if it has room to be better."""
    inner = first.test.measured_drive(outputs[0], first.fits.best)
    fits = first.test.fits(source.as_input if chosen == "parallel" else inner, outputs[1])
    if chosen:
        return chosen, fits
    tried = {"series": fits}
    if fits.best.rms > PARALLEL_BETTER * noise_in(fits.best.problem.y):
        tried["parallel"] = first.test.fits(source.as_input, outputs[1])
    errors = {name: each.best.rms for name, each in tried.items()}
    wiring = min(errors, key=lambda name: errors[name] * PARALLEL_BETTER ** (name != "series"))
    compared = " and ".join(f"{rms:.3g} in {name}" for name, rms in errors.items())
    notes.append(
        f"The plant is taken to be {wiring}: {outputs[1].name} fits with "
        f"an RMS error of {compared}. Change it if the equipment is built otherwise."
    )
    return wiring, tried[wiring]


def _load_fit(test: UpsetTest, last: OutputFit, warned: list[str]) -> OutputFit | None:
    if not test.load:
        return None
    assert isinstance(last.fits, JointFits)
    fits = fit_load_models(last.fits.joints[last.model])
    if fits.follows_input:
        return OutputFit(test.load, last.signal, fits, fits.recommended)
    warned.append(
        f"{last.signal.name} does not follow {test.load.name} clearly enough to give that path. "
        "Record a larger move of the load."
    )
    return None


def _survey_cautions(survey: Survey, choices: Choices) -> list[str]:
    trend, found = survey.trend, []
    if trend.compression > 1:
        found.append(
            f"{trend.output.name} is straight lines between about one row in "
            f"{trend.compression:.0f}, as a historian's compression leaves it. The dead time may "
            "be longer than it seems: export the raw values if you can."
        )
    frozen = trend.y[survey.spoilt.get("frozen", slice(0))]
    found += [
        f"The output stays at {end:g}, as if at the end of its range. That time was left out."
        for end in (trend.y.min(), trend.y.max())
        if end in frozen
    ]
    if choices.mode == "manual" and auto_rows(trend, None)[survey.chosen].any():
        found.append(
            f"{trend.input.name} answers {trend.output.name} as a controller in auto would. If it "
            "was one, this fit may show the controller and not the plant."
        )
    return found


def _survey_notes(survey: Survey, stretches: Floats, unit: str) -> list[str]:
    notes = [
        f"Left out {counted(int(rows.sum()), 'row')} where the record is {cause}."
        for cause, rows in survey.spoilt.items()
    ]
    t = survey.trend.t[survey.chosen]
    if np.diff(stretches).sum() < 0.9 * np.ptp(t):
        spans = ", ".join(f"{start:.6g} to {end:.6g}" for start, end in stretches)
        notes.append(f"Fitted only what follows the largest moves: {spans} {unit}.")
    closed = (survey.auto & survey.chosen).any()
    cause = "The loop was in auto" if closed else "Loads or flaws upset the test"
    return [*notes, f"{cause}, so the plant was fitted together with a model of the disturbance."]
