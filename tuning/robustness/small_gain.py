"""The small-gain test (Praveen Kumar and Lakshmi Narayana 2018, section 4)."""

from typing import TypedDict

import numpy as np

from tuning.analysis import band_of_interest, frequency_grid, plot_grid
from tuning.basics import DesignError, Floats, StudyError
from tuning.designs import ClosedLoop
from tuning.evaluation import StudyLike, Trials

# Each refinement makes the grid about four times as fine round the highest peaks.
REFINEMENTS, MOST_PEAKS = 2, 12


class SmallGain(TypedDict):
    omega: list[float]
    t: list[float]
    bound: list[float | None]
    peak: float
    passes: bool
    stable: bool


def small_gain(study: StudyLike, design: int = 0) -> SmallGain:
    """Test whether |T| on the model stays under the bound 1/|ΔL/L| that the real plant sets.

    L is the whole design's loop gain, so with one path to y, ΔL/L is ΔG/G.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.

    Returns
    -------
    dict
        `t` lists |T| and `bound` the bound, at the frequencies `omega`; the bound is None where the
        plants agree. `peak` is the largest |T·ΔL/L|. `passes` says that the test is met, which is
        enough for stability but not needed. `stable` is the exact verdict.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> test = tuning.small_gain(study | {"mismatch": {"processes": [{"gain": 0.5}]}})
    >>> round(test["peak"], 2), test["passes"], test["stable"]
    (0.5, True, True)
    """
    trials = Trials(study, design)
    try:
        return small_gain_test(trials.close(plant=trials.study.model), trials.close())
    except DesignError as error:
        raise StudyError(str(error)) from None


def small_gain_test(nominal: ClosedLoop, actual: ClosedLoop) -> SmallGain:
    """Apply the small-gain test |T·ΔL/L| < 1 to one design, closed on two plants."""
    low, high = band_of_interest(nominal.robustness)
    low, high = low / 30, high * 30
    omega = np.union1d(*(plot_grid(each.robustness, low, high) for each in (nominal, actual)))
    omega = np.union1d(omega, frequency_grid(actual.robustness.loop, omega[0], omega[-1]))
    for _ in range(REFINEMENTS):
        omega = np.union1d(
            omega, _frequencies_near_peaks(omega, _magnitudes(nominal, actual, omega)[2])
        )
    t, error, product = _magnitudes(nominal, actual, omega)
    peak = float(product.max())
    unstable_poles = {
        sum(pole.real > 0 for process in each.real.processes for pole in process.poles)
        for each in (nominal, actual)
    }
    applies = nominal.robustness.stable and len(unstable_poles) == 1
    return {
        "omega": omega.tolist(),
        "t": np.nan_to_num(t).tolist(),
        "bound": [1 / each if each > 1e-9 else None for each in error.tolist()],
        "peak": peak,
        # The grid is finite, so the test never overrules the verdict.
        "passes": applies and peak < 1 and actual.robustness.stable,
        "stable": actual.robustness.stable,
    }


def _magnitudes(nominal: ClosedLoop, actual: ClosedLoop, omega: Floats) -> tuple[Floats, ...]:
    """Return |T|, |ΔL/L| and their product."""
    with np.errstate(all="ignore"):
        model, real = nominal.robustness.loop(omega), actual.robustness.loop(omega)
        t, error = np.abs(model / (1 + model)), np.nan_to_num(np.abs(real / model - 1))
        return t, error, np.nan_to_num(t * error)


def _frequencies_near_peaks(omega: Floats, sizes: Floats) -> Floats:
    """Return more frequencies round the highest peaks, which neither loop's grid was made for."""
    inner = sizes[1:-1]
    peaks = ((inner > sizes[:-2]) & (inner >= sizes[2:])).nonzero()[0]
    highest = peaks[inner[peaks].argsort()[-MOST_PEAKS:]]
    return np.linspace(omega[highest], omega[highest + 2], 9)[1:-1].ravel()
