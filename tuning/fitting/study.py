"""A fit as a study, with all that the record says about the plant."""

import math

import numpy as np

from tuning.basics import Floats, Json
from tuning.fitting.fitted import FittedPlant
from tuning.fitting.roles import Recording
from tuning.fitting.validation import LOOSE, Estimate
from tuning.recordings import Signal
from tuning.study import CURRENT, MAX_FIT_POINTS, MAX_NAME, MAX_SENTENCES, MAX_UNIT, VERSION

DETAIL = 300  # a curve is rounded to about this many levels, so that links stay short


def fitted_study(recording: Recording, fitted: FittedPlant, file: str, *, present: bool) -> Json:
    """Make the study, whose only design is the running controller, if known and wanted."""
    signals = {"u": recording.input, "y": fitted.outputs[-1].signal}
    if len(fitted.outputs) > 1:
        signals["y2"] = fitted.outputs[0].signal
    if fitted.load:
        signals["measured_load"] = fitted.load.source
    designs = []
    if present and fitted.controller:
        designs = [
            {
                "name": CURRENT,
                "role": "current",
                "structure": "single",
                "loops": [fitted.controller.settings],
            }
        ]
    rest = _at_rest(fitted.outputs[0].estimate)
    return {
        "version": VERSION,
        "title": (f"Fitted to {file}" if file else "Fitted plant")[:MAX_NAME],
        "time_unit": fitted.time_unit,
        "plant": fitted.plant,
        "signals": {key: _described(signal, rest) for key, signal in signals.items()},
        "source": {
            "file": file[-MAX_NAME:],
            "note": _note(fitted),
            "fit": _curves(recording, fitted),
        },
        "uncertainty": {"processes": [each.estimate.spread for each in fitted.outputs]},
        "noise": _noise(fitted),
        "designs": designs,
    }


def _noise(fitted: FittedPlant) -> Json:
    """Take each sensor's noise from the second differences of what its model leaves."""
    found = {"bandwidth": float(f"{math.pi / fitted.outputs[-1].estimate.sample.step:.3g}")}
    for key, each in zip(("y", "inner"), fitted.outputs[::-1], strict=False):
        left = each.estimate.sample.y - each.estimate.curve
        found[key] = float(f"{np.std(np.diff(left, 2)) / math.sqrt(6):.2g}")
    return found


def _at_rest(estimate: Estimate) -> Floats:
    """Return times at which the plant rested: just before its first move, or else at the end.

    The last is just short of the move, which may be logged at the same time as the row before it.
    """
    sample = estimate.sample
    fit, is_settling = estimate.fit, not (sample.has_feedback or estimate.model.integrating)
    paths = zip(fit.gains, fit.paths, strict=False)
    free = sample.y - fit.disturbance - sum(gain * path.response for gain, path in paths)
    if is_settling and np.ptp(sample.centred(free)) > LOOSE * np.ptp(sample.y):
        return sample.t[-1:]
    first = min(sample.moves[sample.moves >= sample.t[0]], default=sample.t[0])
    before = np.append(sample.t[sample.t < first], np.nextafter(first, -math.inf))
    return before[len(before) // 2 :]


def _described(signal: Signal, rest: Floats) -> Json:
    name, unit = signal.column.tag_and_unit
    start = _rounded(np.median(signal.at(rest), keepdims=True), np.ptp(signal.values))[0]
    named = {"name": name[-MAX_NAME:] if signal.column.name else "", "unit": unit[:MAX_UNIT]}
    return {key: text for key, text in named.items() if text} | {"start": start}


def _note(fitted: FittedPlant) -> str:
    """Describe the fit, in as many whole sentences as there is room for."""
    last, length = fitted.outputs[-1], np.diff(fitted.stretches).sum()
    note = (
        f"{last.estimate.model.title}, fitted to {length:.5g} {fitted.time_unit} of "
        f"the record with an RMS error of {last.estimate.rms:.2g}."
    )
    if last.estimate.sample.has_feedback:
        note += " The curve includes the slow part of the loads that were not recorded."
    warnings = (text for each in fitted.paths for text in each.warnings)
    for more in (*fitted.cautions, *warnings):
        if more not in note and len(note) + len(more) < MAX_SENTENCES:
            note += f" {more}"
    return note


def _curves(recording: Recording, fitted: FittedPlant) -> Json:
    """Thin the longest stretch, with more of the points where the input and the model move."""
    estimate = fitted.outputs[-1].estimate
    start, end = fitted.stretches[np.argmax(np.diff(fitted.stretches))]
    inside = (estimate.sample.t >= start) & (estimate.sample.t <= end)
    inside |= inside.sum() < 2
    t, y, curve = estimate.sample.t[inside], estimate.sample.y[inside], estimate.curve[inside]
    u = recording.input.at(t)
    leaps = np.abs(np.diff(u))
    steps = np.argsort(-leaps)[: min(np.sum(leaps > np.ptp(u) / 10), MAX_FIT_POINTS // 8)]
    travel = np.cumsum(np.abs(np.diff(curve, prepend=curve[0])))
    progress = np.linspace(0, 1, len(t)) + travel / (travel[-1] or 1)
    wanted = np.linspace(0, progress[-1], MAX_FIT_POINTS - 2 * len(steps))
    spread = np.minimum(np.searchsorted(progress, wanted), len(t) - 1)
    rows = np.unique([*spread, *steps, *(steps + 1)])
    return {
        "t": _rounded(t[rows], min(np.ptp(t), DETAIL * estimate.sample.step)),
        "u": _rounded(u[rows], np.ptp(u)),
        "y": _rounded(y[rows], np.ptp(y)),
        "fitted": _rounded(curve[rows], np.ptp(y)),
    }


def _rounded(values: Floats, size: float) -> list[float]:
    digits = math.ceil(-math.log10((size or 1) / DETAIL))
    return [round(value, digits) for value in values.tolist()]
