"""The gains and dead times of one process at which a design is stable."""

from collections.abc import Iterable
from typing import TypedDict

import numpy as np

from tuning.analysis import Robustness
from tuning.basics import StudyError, Work
from tuning.evaluation import StudyLike, Trials, as_study_errors
from tuning.plant import Parameter, parameters, process_at, size_of, with_errors
from tuning.robustness.tolerance import loop_through, tolerance_of

DELAY_ERRORS = np.linspace(-1, 1.5, 26).round(6).tolist()
# These multiples of the gain are tried, from 1 outwards, until one is stable.
GAIN_PROBES = (1, 0.8, 1.25, 0.65, 1.55, 0.5, 2, 0.35, 0.2, 0.1, 0.03)
# The stable gain falls as one over the dead time, so the points crowd at the start.
REACH_SHARES = (np.linspace(0, 1, 21)[1:] ** 2).tolist()
# These shares of a tolerated error put points inside, at and past the region's edge.
EDGE_SHARES = (0.5, 0.99, 1.1)
Gains = list[float | None] | None


class Slices(TypedDict):
    delays: list[float]
    gain_errors: list[Gains]


class StableRegion(TypedDict):
    delay_errors: list[float]
    gain_errors: list[Gains]
    absolute: Slices


def stable_region(
    study: StudyLike,
    design: int = 0,
    process: int = 0,
    *,
    reach: float | None = None,
    work: Work | None = None,
) -> StableRegion:
    """Find the gain errors of one process that a design survives, at each of its dead times.

    Where the stable gains form several ranges, the one nearest to no error is given.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    process : int, optional
        The process in error, counted from 0 at the valve. The fast input is -1.
    reach : float, optional
        The dead time that `absolute` must reach. The default holds the study's uncertainty.
    work : optional
        For internal use.

    Returns
    -------
    dict
        `gain_errors` holds [low, high] for each of `delay_errors`, or None where no stable gain was
        found; a high of None is unbounded. These errors are relative, so they leave a dead time of
        zero as it is. `absolute` has `gain_errors` for the dead times `delays` themselves.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> region = tuning.stable_region(study)
    >>> low, high = region["gain_errors"][region["delay_errors"].index(0)]
    >>> low, round(high, 2)
    (-1.0, 2.14)
    """
    work, trials = work or Work(), Trials(study, design)
    if reach is None:
        reach = work.do(delay_reach, trials.study, [design], process)
    return _region(trials, process, reach, {}, work)


def slices_as_set(study: StudyLike, design: int, process: int, reach: float, work: Work) -> Slices:
    """Return the `absolute` region with the study's `mismatch` in every other parameter."""
    trials = Trials(study, design)
    return _region(trials, process, reach, trials.study.mismatch.errors(), work)["absolute"]


def _region(
    trials: Trials, process: int, reach: float, mismatch: dict[Parameter, float], work: Work
) -> StableRegion:
    delay, baseline = _delay_of(trials, process), trials.study.baseline
    own = size_of(baseline, delay)
    others = {p: x for p, x in mismatch.items() if p.process != process or p.quantity == "lag"}
    as_set = size_of(with_errors(baseline, mismatch), delay)
    reach = max(reach, 1.1 * as_set)

    def gains_at(error: float) -> Gains:
        loop = loop_through(trials, process, others | {delay: error})
        for probe in GAIN_PROBES:
            scaled = Robustness(loop.times(np.array([probe]), np.ones(1)))
            if scaled.stable:
                down, up = scaled.margins.gain_down, scaled.margins.gain_up
                return [
                    probe * down.value - 1 if down else -1.0,
                    probe * up.value - 1 if up else None,
                ]
        return None

    with as_study_errors():
        # A region far narrower than the grid still gets its own points.
        found = work.do(tolerance_of, trials, delay)
        edges = [edge for edge in (found["down"], found["up"]) if edge]
        usual, last = [0.0], reach / own - 1 if own else reach
        if own:
            near = (edge * x for edge in edges if edge < DELAY_ERRORS[-1] for x in EDGE_SHARES)
            usual = sorted({error for error in (*DELAY_ERRORS, *near) if error >= -1})
        further = []
        if (room := last - usual[-1]) > 1e-9:
            further = [usual[-1] + room * share for share in REACH_SHARES]
            near = (edge * share for edge in edges for share in EDGE_SHARES)
            further += [error for error in near if usual[-1] < error < last]
        errors = sorted({*usual, *further, as_set / own - 1 if own else as_set})
        work.expected = max(work.expected, len(errors))
        gains = {error: work.do(gains_at, error) for error in errors}
    relative = usual if own else list(DELAY_ERRORS)
    return {
        "delay_errors": relative,
        "gain_errors": [gains[error if own else 0.0] for error in relative],
        "absolute": {
            "delays": [size_of(baseline, delay, error) for error in errors],
            "gain_errors": list(gains.values()),
        },
    }


def delay_reach(study: StudyLike, designs: Iterable[int], process: int) -> float:
    """Return a dead time long enough to show the uncertainty, and where these designs fail.

    One very robust design must not squeeze the others into a corner, unless it is the first.
    """
    limits: list[float] = []
    least, usual = 0.0, 1.0
    for design in designs:
        trials = Trials(study, design)
        plant, delay = trials.study.baseline, _delay_of(trials, process)
        own, uncertainty = process_at(plant, process), trials.study.uncertainty
        assert own
        least, usual = own.delay * (1 + DELAY_ERRORS[-1]), max(own.time_scales)
        if ends := uncertainty and uncertainty.box(plant).get(delay):
            least = max(least, 1.3 * size_of(plant, delay, ends[1]))
        with as_study_errors():
            if error := tolerance_of(trials, delay)["up"]:
                limits.append(size_of(plant, delay, error))
    if not limits:
        return least or usual
    return max(least, 1.2 * limits[0], min(2 * max(limits), 6 * min(limits)))


def _delay_of(trials: Trials, process: int) -> Parameter:
    listed = [each for each in parameters(trials.study.baseline) if each.process == process]
    if not listed:
        raise StudyError(f"There is no process {process}; they count from 0 at the valve.")
    return listed[-1]
