"""Where a search starts: the best of a grid of lags, at every dead time, by cross-correlation."""

from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from tuning.basics import Floats
from tuning.fitting.estimator.models import MODELS, Model, Responses
from tuning.fitting.estimator.noise import restored, transformed
from tuning.fitting.estimator.pem import Path, PemFit
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.series import cross_correlation
from tuning.recordings import ZohInput, usual_step

LAGS, MEMORIES, DAMPING = 12, 4, 0.3  # the grid: a finer one is slower, and ends in the same fit
FIRST_ORDER = MODELS["first"]


def scanned(
    sample: Sample, y: Floats, held: ZohInput, longest: float, model: Model = FIRST_ORDER
) -> list[Path]:
    """Return paths from an input that explain y well, with a dead time up to `longest`.

    The noise is not known yet, so there is one for each of several guesses: white noise on a
    random walk, or on its integral. The last guess is the nearest to white noise alone.
    """
    t = sample.even_times
    y, step = np.interp(t, sample.t, y), usual_step(t)
    responses = Responses(held, t - sample.earliest)
    grid = [[lag, DAMPING][: len(model.constants)] for lag in _lags(sample, model)]
    curves = sample.changes(np.array([y, *(model.response(responses, *each) for each in grid)]))
    delays = min(int(longest / step) + 1, len(y))
    poles = np.exp(-1 / np.geomspace(1, len(y) / 4, MEMORIES))
    filters = [([1, -1], [1, -2 * pole, pole**2]) for pole in poles[:-1]]
    places = []
    for num, den in [*filters, *(([1], [1, -pole]) for pole in poles)]:
        whitened = lfilter(num, den, curves)
        energies = np.cumsum(whitened[1:] ** 2, axis=1)[:, ::-1][:, :delays]
        matched = cross_correlation(whitened[0], whitened[1:])[:, :delays]
        saved = matched**2 / (energies + 1e-9 * energies[:, :1] + 1e-200)
        places.append(divmod(int(saved.argmax()), delays))
    return [
        Path(sample, model, held, np.array([*grid[best], sample.earliest + delay * step]))
        for best, delay in reversed(dict.fromkeys(reversed(places)))
    ]


def load_step(fit: PemFit, allowed: np.ndarray) -> tuple[Path, float]:
    """Return the step through a lag that best explains a fit's residual, and the deviance saved.

    It is the matched filter of Chang, Tiao and Chen (1988), at the points that are `allowed`.
    """
    sample, lags = fit.sample, _lags(fit.sample, FIRST_ORDER)
    count = len(sample.t)
    curves = -np.expm1(-np.arange(count) * sample.step / lags[:, None])
    halfway = transformed(np.pad(curves, ((0, 0), (count // 2, 0)))[:, :count])
    matched = cross_correlation(restored(fit.residual / fit.noise.spectrum), curves)
    saved = allowed * matched**2 / (halfway**2 @ (1 / fit.noise.spectrum))[:, None]
    best, point = divmod(int(saved.argmax()), count)
    # The dead time stands for when the load struck, counted from the start of its stretch.
    delay = sample.elapsed[point]
    step = ZohInput(np.array([sample.t[point] - delay]), np.ones(1))
    return Path(sample, FIRST_ORDER, step, np.array([lags[best], delay]), False), float(saved.max())


def converted(path: Path, model: Model, y: Floats) -> list[Path]:
    """Return starts for another form of model, from a path that explains y."""
    sample, lag = path.sample, path.times[:-1].max()
    delay = path.times.sum() - (0 if path.model.integrating else lag)
    second = min(max(delay, sample.step), lag) / 2
    times = {
        MODELS["integrating"]: [delay],
        MODELS["first"]: [lag, delay],
        MODELS["second"]: [lag, second, max(delay - second, sample.earliest)],
    }
    found = [replace(path, model=model, times=np.array(times[model]))] if model in times else []
    if model.integrating or not found:
        found += scanned(sample, y, path.input, delay + 2 * sample.step, model)
    return found


def _lags(sample: Sample, model: Model) -> Floats:
    """Return the grid of lags, which is twice as fine for a model with two constants."""
    return np.geomspace(sample.step / 2, sample.length, LAGS * len(model.constants) or 1)
