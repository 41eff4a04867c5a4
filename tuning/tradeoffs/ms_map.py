"""The worst Ms over two knobs, and the best tuning along one of its contours."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Final, TypedDict

import numpy as np
from scipy.optimize import brentq

from tuning.analysis import LoopGain, Robustness, Sweep, stability_verdict
from tuning.basics import DesignError, StudyError, Work
from tuning.designs import guarded, tune_design, worst_ms
from tuning.evaluation import StudyLike, Trial, Trials
from tuning.rules import Settings, rounded
from tuning.structures import STRUCTURES

# Each knob takes this many values, so the cost of a map grows as its square.
GRID_POINTS = 30
MAX_GRID_POINTS = 60
# The first pass along a contour simulates at most this many points; a second refines the best.
CONTOUR_TRIALS = 14
JUDGED_BY: Final = ("iae", "worst_ms")
_PARABOLA_POINTS = np.linspace(0, 1, 65)
GridPoint = tuple[float, float]


class MsMap(TypedDict):
    x: str
    y: str
    x_values: list[float]
    y_values: list[float]
    worst_ms: list[list[float | None]]


class MapPoint(Trial):
    x: float
    y: float


def ms_map(
    study: StudyLike,
    x: str,
    y: str,
    design: int = 0,
    *,
    x_values: Sequence[float] | None = None,
    y_values: Sequence[float] | None = None,
    work: Work | None = None,
) -> MsMap:
    """Map a design's worst Ms over two of its knobs.

    The verdict on stability is exact. Peaks are interpolated on its frequency grid, to about 0.2%.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    x, y : str
        The paths of two different knobs, such as "loops.0.tau_c".
    design : int, optional
        The design's place in the study, counted from 0.
    x_values, y_values : sequence of float, optional
        At most 60 values of each knob. The default is 30, round its suggested band.
    work : optional
        For internal use.

    Returns
    -------
    dict
        `worst_ms[row][column]` is at `y_values[row]` and `x_values[column]`, and is None where the
        tuning is unstable. `x` and `y` name the knobs.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> knobs = "loops.0.tau_c", "loops.0.b"
    >>> grid = tuning.ms_map(study, *knobs, x_values=[1, 3], y_values=[1])
    >>> [round(ms, 2) for ms in grid["worst_ms"][0]]
    [1.59, 1.25]
    """
    work, trials = work or Work(), Trials(study, design)
    across, up = trials.knob(x), trials.knob(y)
    if x == y:
        raise StudyError("A map needs two different knobs.")
    work.expected = GRID_POINTS + 2 + CONTOUR_TRIALS
    xs, ys = (
        work.do(partial(knob.values, GRID_POINTS, near=True)) if given is None else list(given)
        for knob, given in ((across, x_values), (up, y_values))
    )
    if max(len(xs), len(ys)) > MAX_GRID_POINTS:
        raise StudyError(f"The limit is {MAX_GRID_POINTS} values of each knob.")
    xs, ys = [*map(across.key.checked, xs)], [*map(up.key.checked, ys)]
    peaks = _WorstMs(trials)
    rows = [
        work.do(lambda at: [peaks(trials.with_knobs({x: each, y: at})) for each in xs], at)
        for at in ys
    ]
    return {"x": x, "y": y, "x_values": xs, "y_values": ys, "worst_ms": rows}


class _WorstMs:
    """The worst Ms of a tuning, at a third of its usual cost.

    Peaks are interpolated, and an inner loop is measured once for each of its tunings.
    """

    def __init__(self, trials: Trials) -> None:
        self.trials, self.inner = trials, dict[str, float]()

    def __call__(self, loops: list[Settings]) -> float | None:
        trials, study = self.trials, self.trials.study
        structure = STRUCTURES[trials.spec.structure]
        try:
            if study.scan_time:
                closed = trials.close(loops)
                return worst_ms(closed.robustness, closed.loops)
            tuned = tune_design(
                trials.spec.model_copy(update={"loops": loops}), study.model, memo=trials.memo
            )
            with guarded():
                diagram = structure.diagram(study.model, study.real, [each.tuned for each in tuned])
                verdict = stability_verdict(diagram.loop_gain(structure.cut, whole=True))
                if not verdict.stable or verdict.sweep is None:
                    return None
                peaks = [_interpolated_ms(verdict.sweep)]
                for count, loop in enumerate(tuned[:-1], start=1):
                    if (key := repr(loops[:count])) not in self.inner:
                        self.inner[key] = _inner_ms(diagram.loop_gain(loop.place.cut))
                    peaks.append(self.inner[key])
                if (cut := tuned[-1].place.cut) != structure.cut:
                    peaks.append(
                        _interpolated_ms(Sweep.over(diagram.loop_gain(cut), verdict.sweep.omega))
                    )
        except DesignError:
            return None
        return max(peaks)


def _inner_ms(loop: LoopGain) -> float:
    verdict = stability_verdict(loop)
    return _interpolated_ms(verdict.sweep) if verdict.stable and verdict.sweep else 1.0


def _interpolated_ms(sweep: Sweep) -> float:
    """Return Ms = 1/min|1 + L|, from a parabola through the three points of 1 + L nearest to 0.

    Where the grid does not follow L, the peak is found exactly.
    """
    num, den = sweep.terms.sum(axis=1)
    size = np.abs(den / (num + den))
    at, unfollowed = int(size.argmax()), sweep.unfollowed[-1]
    # A ripple that the grid does not follow could pass the peak if it comes within 10%.
    if not 0 < at < len(size) - 1 or size[1:][unfollowed].max(initial=0) > 0.9 * size[at]:
        exact = Robustness(sweep.loop).ms
        return exact.value if exact else 1.0
    near = slice(at - 1, at + 2)
    (a, b, c), (fa, fb, fc) = sweep.omega[near].tolist(), (1 + num[near] / den[near]).tolist()
    left, right = (fb - fa) / (b - a), (fc - fb) / (c - b)
    omega = a + (c - a) * _PARABOLA_POINTS
    return float(
        1 / np.abs(fa + (omega - a) * (left + (omega - b) * (right - left) / (c - a))).min()
    )


def best_on_contour(
    study: StudyLike,
    grid: MsMap,
    ms: float,
    design: int = 0,
    response: str = "load",
    *,
    work: Work | None = None,
) -> MapPoint | None:
    """Search one contour of a map of worst Ms for the tuning of least IAE.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    grid : dict
        The result of `ms_map` for the same study and design.
    ms : float
        The worst Ms along the contour.
    design : int, optional
        The design's place in the study, counted from 0.
    response : str, optional
        The step to judge by: "setpoint", or one of the plant's loads, such as "load".
    work : optional
        For internal use.

    Returns
    -------
    dict or None
        `x` and `y` are the knobs' values at the best point found. Its `loops`, `worst_ms`, `peaks`,
        `iae`, `tv` and `noise_gain` are as in `frontier`. None means that the map has no such
        contour.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> knobs = "loops.0.tau_c", "loops.0.b"
    >>> grid = tuning.ms_map(study, *knobs, x_values=[0.5, 3], y_values=[1])
    >>> best = tuning.best_on_contour(study, grid, ms=1.59)
    >>> round(best["x"], 1), round(best["iae"], 1)
    (1.0, 2.0)
    """
    work, trials = work or Work(), Trials(study, design, response)
    edges, peaks = _crossed_edges(grid, ms), _WorstMs(trials)

    def tuning_at(x: float, y: float) -> list[Settings]:
        return trials.with_knobs({grid["x"]: x, grid["y"]: y})

    def tried(x: float, y: float) -> MapPoint | None:
        loops = tuning_at(x, y)
        indices = trials.indices(loops)
        return {**indices, "x": x, "y": y, "loops": loops} if indices else None

    def on_edge(start: GridPoint, end: GridPoint) -> MapPoint | None:
        def at(share: float) -> list[float]:
            return [a + share * (b - a) for a, b in zip(start, end, strict=True)]

        def excess(share: float) -> float:
            return ms / (peaks(tuning_at(*at(share))) or math.inf) - 1

        if excess(0) * excess(1) > 0:
            return None
        return tried(*(rounded(value, 4) for value in at(brentq(excess, 0, 1, xtol=1e-3))))

    def best_of(indices: Sequence[int]) -> tuple[int, MapPoint] | None:
        found = [(at, point) for at in indices if (point := work.do(on_edge, *edges[at]))]
        return min(found, key=lambda pair: pair[1]["iae"], default=None)

    stride = math.ceil(len(edges) / CONTOUR_TRIALS) or 1
    coarse = best_of(range(0, len(edges), stride))
    if coarse is None:
        return None
    near = range(max(coarse[0] - stride + 1, 0), min(coarse[0] + stride, len(edges)))
    best = (best_of(near[:: math.ceil(len(near) / 9)]) or coarse if stride > 1 else coarse)[1]

    # A knob that makes no difference here, such as a set-point knob under a load, is left alone.
    present_x, present_y = trials.knob(grid["x"]).value, trials.knob(grid["y"]).value
    best = _if_as_good(work.do(tried, present_x, best["y"]), best)
    return _if_as_good(work.do(tried, best["x"], present_y), best)


def _if_as_good(point: MapPoint | None, best: MapPoint) -> MapPoint:
    if point and all(math.isclose(point[key], best[key], rel_tol=1e-3) for key in JUDGED_BY):
        return point
    return best


def _crossed_edges(grid: MsMap, ms: float) -> list[tuple[GridPoint, GridPoint]]:
    """Return the cell edges that the contour crosses, each near the one before."""
    xs, ys = grid["x_values"], grid["y_values"]
    within = np.array(
        [[peak is not None and peak <= ms for peak in row] for row in grid["worst_ms"]]
    )
    left = [(r, c, r, c + 1) for r, c in np.argwhere(within[:, 1:] != within[:, :-1]).tolist()]
    left += [(r, c, r + 1, c) for r, c in np.argwhere(within[1:] != within[:-1]).tolist()]
    left.sort()
    chain = left[:1]
    for _ in left[1:]:
        left.remove(chain[-1])
        chain.append(min(left, key=lambda edge: math.dist(edge, chain[-1])))
    return [((xs[c], ys[r]), (xs[c2], ys[r2])) for r, c, r2, c2 in chain]
