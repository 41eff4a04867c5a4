"""Fit every form of model to one output, each with the disturbances that BIC admits."""

import math
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.estimator.models import MODELS, Model
from tuning.fitting.estimator.noise import NoiseModel
from tuning.fitting.estimator.pem import Path, PemFit
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.estimator.starts import converted, load_step, scanned
from tuning.recordings import Signal, ZohInput

MOST_LOAD_STEPS = 4  # each costs a fit, and the noise model takes any others as drift
BIC = attrgetter("bic")


@dataclass(frozen=True)
class Candidates:
    """The `fits` of one output, by the form of the plant.

    With a measured `load`, its path is each fit's second, and `load_fits` has the best fit again
    for each form of that path. Any further paths are steps that nobody recorded.
    """

    fits: dict[str, PemFit]
    load: Signal | None
    load_fits: dict[str, PemFit]

    @cached_property
    def best(self) -> PemFit:
        return min(self.fits.values(), key=attrgetter("score"))


def fit_candidates(
    sample: Sample, held: ZohInput, forms: list[str], loads: list[Signal], is_named: bool
) -> Candidates:
    """Fit these forms from the input `held`, with the best of `loads` if it `is_named` or helps."""
    paths = scanned(sample, sample.y, sample.thinned(held), _longest_delay(sample))
    fit = _with_start(_started(_unfitted(sample), 0, paths).estimated())
    fit = _unless_inverse(fit, held)
    loaded = {load: _with_measured_load(fit, load) for load in loads}
    load = min(loaded, key=lambda each: loaded[each].bic, default=None)
    if load and (is_named or loaded[load].bic < fit.bic):
        fit = _rescanned(loaded[load])
    else:
        load = None
    fit = fit if fit.is_white else _with_load_steps(fit)
    fits = {name: _pruned(_in_form(fit, 0, MODELS[name])) for name in forms}
    # A richer form must not win only because its search went further.
    for simple, rich in (("first", "second"), ("integrating", "integrating-lag")):
        if fits.get(rich) is min(fits.values(), key=BIC):
            fits[simple] = min(fits[simple], _in_form(fits[rich], 0, MODELS[simple]), key=BIC)
    if not load:
        return Candidates(fits, None, {})
    name = min(fits, key=lambda each: fits[each].score)
    # A load may integrate only where the plant does.
    others = ["integrating", "integrating-lag"] if MODELS[name].integrating else ["second"]
    load_fits = {form: _in_form(fits[name], 1, MODELS[form]) for form in ("first", *others)}
    return Candidates(fits | {name: min(load_fits.values(), key=BIC)}, load, load_fits)


def output_error_fit(sample: Sample, held: ZohInput) -> PemFit:
    """Fit one lag and a dead time under white noise."""
    path = scanned(sample, sample.y, sample.thinned(held), sample.length)[-1]
    return replace(_unfitted(sample), paths=(path,), is_white=True).estimated()


def evidence(fit: PemFit, index: int) -> float:
    """Return how far BIC would rise if one path's input were left out."""
    path = fit.paths[index]
    # The path stays, with no input, since the plant's free response needs its lag.
    silent = replace(path, input=ZohInput(fit.sample.t[:1], np.zeros(1)))
    without = fit.with_path(index, silent).estimated(fit.bic)
    return without.bic - fit.bic - (len(path.times) + 1) * math.log(len(fit.sample.t))


def _unfitted(sample: Sample) -> PemFit:
    return PemFit(sample, (), NoiseModel.white_as(sample.coefficients**2, sample.least_variance))


def _longest_delay(sample: Sample) -> float:
    """A loop cannot follow its set point before the dead time has passed."""
    return 2 * (sample.response_time + sample.step) if sample.has_feedback else sample.length


def _started(fit: PemFit, index: int, paths: list[Path]) -> PemFit:
    """Return the fit with the best of these paths at `index`, each under its own noise."""
    return min((fit.with_path(index, each).with_noise_refitted() for each in paths), key=BIC)


def _explained_by(fit: PemFit, index: int) -> Floats:
    """Return the output less what the fit's other terms explain."""
    return fit.disturbance + fit.gains[index] * fit.paths[index].response


def _unless_inverse(fit: PemFit, held: ZohInput) -> PemFit:
    """Take the noise as white if the output first moves one way, and then settles the other.

    No form has such a zero, and a noise model would take the true answer for a drift.
    """
    sample = fit.sample
    if sample.has_feedback or np.std(fit.disturbance) < np.std(sample.y) / 2:
        return fit
    plain = output_error_fit(sample, held)
    is_inverse = plain.gains[0] * fit.gains[0] < 0
    return plain if is_inverse and np.std(plain.disturbance) < np.std(fit.disturbance) / 2 else fit


def _with_start(fit: PemFit) -> PemFit:
    """Let the output start off its rest, if that lowers BIC."""
    moving = replace(fit, is_at_rest=False).estimated(fit.bic)
    return _rescanned(moving) if moving.bic < fit.bic else fit


def _rescanned(fit: PemFit) -> PemFit:
    """Scan the plant's dead time again, now that more of the disturbance is known."""
    sample, old = fit.sample, fit.paths[0]
    paths = scanned(sample, _explained_by(fit, 0), old.input, _longest_delay(sample))
    others = [each for each in paths if abs(each.times[-1] - old.times[-1]) > sample.step]
    return min(fit, _started(fit, 0, others).estimated(fit.bic), key=BIC) if others else fit


def _with_measured_load(fit: PemFit, load: Signal) -> PemFit:
    sample = fit.sample
    held = load.as_input if load.is_stepped else ZohInput.through(load.t, load.values)
    paths = scanned(sample, fit.disturbance, sample.thinned(held), sample.length / 2)
    return _started(fit, 1, paths).estimated(fit.bic)


def _with_load_steps(fit: PemFit) -> PemFit:
    """Add unrecorded steps one by one. A step just where a move is answered would be a misfit."""
    sample, (lag, delay) = fit.sample, fit.paths[0].times
    moves = np.append(-math.inf, sample.moves - sample.step)
    since = sample.t - moves[np.searchsorted(moves, sample.t, "right") - 1]
    allowed = since > delay + min(lag, sample.response_time) + 2 * sample.step
    best, penalty = fit, 4 * math.log(len(sample.t))  # BIC's for one step
    for _ in range(MOST_LOAD_STEPS):
        path, saved = load_step(fit, allowed)
        # While other steps remain they pass for drift, so one that pays half is followed up.
        if saved < penalty / 2:
            break
        fit = replace(fit, paths=(*fit.paths, path)).estimated(best.bic)
        if fit.bic > best.bic + penalty / 2:
            break
        best = min(best, fit, key=BIC)
    return best


def _in_form(fit: PemFit, index: int, model: Model) -> PemFit:
    if fit.paths[index].model is model:
        return fit
    paths = converted(fit.paths[index], model, _explained_by(fit, index))
    # An integrator ramps unless its input was just right, so its start is decided afresh.
    starts = [fit, replace(fit, is_at_rest=not fit.is_at_rest)][: 1 + model.integrating]
    return min((_started(each, index, paths) for each in starts), key=BIC).estimated(fit.bic)


def _pruned(fit: PemFit) -> PemFit:
    """Drop the disturbances that only made up for a poorer form of plant."""
    rivals = [fit] if fit.is_at_rest else [fit, replace(fit, is_at_rest=True).estimated(fit.bic)]
    for step in (path for path in fit.paths if not path.is_recorded):
        rivals.append(replace(fit, paths=tuple(path for path in fit.paths if path is not step)))
    best = min(rivals, key=BIC)
    return fit if best is fit else _pruned(best.estimated())
