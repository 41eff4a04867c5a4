"""From a trajectory to the curves that are plotted and the indices that are compared."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tuning.analysis.collocation import DEGREE, interpolation
from tuning.analysis.realisation import Realisation
from tuning.analysis.simulation import Trajectory
from tuning.basics import Floats, weigh

SETTLED_WITHIN = 0.02  # the usual 2% band for the settling time
THINNING_TOLERANCE = 5e-4  # of a curve's size: a tighter one sends more points to the plot
NO_OFFSET = 1e-7  # of the peak: below it is round-off
JUMP = 1e-3  # of the valve's peak: a smaller gap between two pieces is the simulation's own error
ACTUATORS = {"u": "tv", "u_fast": "tv_fast"}  # each with the key of its total variation

# Each piece is sampled at Chebyshev points, which crowd where a fast transient would be.
_PARTS = 64
_ANGLES = np.linspace(0, np.pi, _PARTS + 1)
FRACTIONS = (1 - np.cos(_ANGLES)) / 2
SAMPLING = interpolation(FRACTIONS).T
SAMPLING[:, [0, -1]] = np.eye(DEGREE + 1)[:, [0, -1]]
_SLOPES = np.diff(SAMPLING, axis=1) / np.diff(FRACTIONS)
_EVEN = np.arange(0, _PARTS + 1, 2)
_MOMENTS = np.zeros(_PARTS + 1)
_MOMENTS[_EVEN] = 1 / (1 - _EVEN**2)
_WEIGHTS = np.linalg.solve(np.cos(np.arange(_PARTS + 1)[:, None] * _ANGLES), _MOMENTS)


def _bisection_tables() -> tuple[Floats, Floats]:
    """Tabulate each sample's distance from the chord that it bisects, and the samples it needs."""
    surplus, rests_on = np.zeros((_PARTS + 1, _PARTS + 1)), np.eye(_PARTS + 1)
    for index in sorted(range(1, _PARTS), key=lambda index: -(index & -index)):
        left, right = index - (index & -index), index + (index & -index)
        share = (FRACTIONS[index] - FRACTIONS[left]) / (FRACTIONS[right] - FRACTIONS[left])
        surplus[[left, index, right], index] = share - 1, 1, -share
        rests_on[index] += rests_on[left] + rests_on[right]
    return SAMPLING @ surplus, rests_on.astype(np.float32)


_SURPLUS, _RESTS_ON = _bisection_tables()


@dataclass(frozen=True, eq=False)
class Response:
    """One step's curves on a thinned grid, its indices, and its impulses as (time, area).

    `t` rises strictly; a jump is two samples a hair apart. With e = r − y, `iae`, `ise` and `itae`
    integrate |e|, e² and t·|e|. `tv` is the valve's total variation, jumps included. `peak` is the
    largest |y|, `overshoot` is in percent of the set-point step, and `settling_time` is when |e|
    last exceeds 2% of that step, or of the peak for a load. `offset` is the e left for ever.
    `rate` is the valve's greatest |du/dt|, which it lacks if it jumps.
    """

    t: Floats
    signals: dict[str, Floats]
    indices: dict[str, float | None]
    impulses: dict[str, list[tuple[float, float]]]
    has_started: bool

    def __post_init__(self) -> None:
        weigh(self, (1 + len(self.signals)) * self.t.nbytes)

    @property
    def has_settled(self) -> bool:
        return self.has_started and self.indices["settling_time"] is not None


def absolute_integrals(trajectory: Trajectory, mixes: Floats) -> Floats:
    """Return ∫|y| dt for each row of `mixes`, which weighs the responses to the step inputs."""
    y = np.tensordot(mixes, trajectory.values[0], axes=1) @ SAMPLING
    return np.abs(y) @ _WEIGHTS @ np.diff(trajectory.edges)


def responses_of(
    model: Realisation,
    trajectory: Trajectory,
    steps: Mapping[str, float],
    outputs: Sequence[str],
    *,
    with_indices: bool,
) -> dict[str, Response]:
    """Scale a trajectory to the sizes in `steps`, as one response each. `outputs` starts with y."""
    edges, values = trajectory.edges, trajectory.values
    widths = edges[1:] - edges[:-1]
    times = edges[:-1, None] + widths[:, None] * FRACTIONS
    times[:, -1] = edges[1:] - np.maximum(1e-9 * widths, 1e-14 * edges[1:])
    times[-1, -1] = edges[-1]
    samples = (values.reshape(-1, DEGREE + 1) @ SAMPLING).reshape(*values.shape[:2], -1)
    kept = _worth_plotting(trajectory)
    unit = _unit_indices(
        times.ravel(),
        (widths[:, None] * _WEIGHTS).ravel(),
        samples,
        outputs,
        np.array([name == "setpoint" for name in steps]),
    )
    if "u" in outputs:
        unit["rate"] = _greatest_rates(values[outputs.index("u")], widths)

    final = model.final_values().tolist() if with_indices else [0.0] * len(steps)
    found = {}
    for column, (name, step) in enumerate(steps.items()):
        impulses = {
            output: _impulses(edges, step * trajectory.impulses[row, column])
            for row, output in enumerate(outputs)
            if model.impulsive[row, column]
        }
        impulses = {output: marks for output, marks in impulses.items() if marks}
        indices = {
            key: None if math.isnan(row[column]) else row[column] * abs(step) ** _POWER.get(key, 1)
            for key, row in unit.items()
        }
        left = (name == "setpoint") - final[column]
        # With perfect feedforward y's own peak is round-off too.
        size = max(name == "setpoint", unit["peak"][column], NO_OFFSET * max(unit["peak"]))
        indices["offset"] = step * left + 0.0 if abs(left) > NO_OFFSET * size else 0.0
        void = [ACTUATORS[output] for output in impulses if output in ACTUATORS]
        void += ["rate"] if "u" in impulses else []
        if not with_indices or "y" in impulses:
            void = list(indices)
        elif not step:
            void = ["overshoot", "settling_time"]
        at = kept[column].nonzero()[0]
        curves = step * samples[:, column].take(at, axis=1) + 0.0
        found[name] = Response(
            times.take(at),
            dict(zip(outputs, curves, strict=True)),
            indices | dict.fromkeys(void),
            impulses,
            bool(model.arrival[0, column] < edges[-1]),
        )
    return found


# an index scales as |step|^power
_POWER = {"ise": 2, "overshoot": 0, "settling_time": 0}


def _unit_indices(
    times: Floats,
    weights: Floats,
    samples: Floats,
    outputs: Sequence[str],
    is_setpoint: NDArray[np.bool_],
) -> dict[str, list[float]]:
    """Return each index for unit steps, by step input, with NaN where it does not exist."""
    y = samples[0]
    error, peak = np.abs(is_setpoint[:, None] - y), np.abs(y).max(axis=1)
    bands = SETTLED_WITHIN * np.where(is_setpoint, 1, peak)
    # Under 0.001% is the simulation's own error, and counts as none.
    overshoot = 100 * (y.max(axis=1) - 1)
    indices = {
        "iae": (error @ weights).tolist(),
        "ise": (error**2 @ weights).tolist(),
        "itae": (error @ (weights * times)).tolist(),
        "peak": peak.tolist(),
        "overshoot": np.where(is_setpoint, overshoot * (overshoot > 1e-3) + 0.0, np.nan).tolist(),
        "settling_time": [last_above(times, *pair) for pair in zip(error, bands, strict=True)],
    }
    for output, signal in zip(outputs, samples, strict=True):
        if output in ACTUATORS:
            moves = np.abs(signal[:, 1:] - signal[:, :-1]).sum(axis=1)
            indices[ACTUATORS[output]] = (moves + np.abs(signal[:, 0])).tolist()
    return indices


def _greatest_rates(values: Floats, widths: Floats) -> list[float]:
    """Return a signal's greatest slope for each step input, or NaN where it jumps."""
    rates = (np.abs(values @ _SLOPES).max(axis=2) / widths).max(axis=1)
    gaps = values[..., 0].copy()
    gaps[:, 1:] -= values[:, :-1, -1]
    jumps = np.abs(gaps).max(axis=1) > JUMP * np.abs(values).max(axis=(1, 2))
    return np.where(jumps, np.nan, rates).tolist()


def last_above(times: Floats, size: Floats, band: float) -> float:
    """Return when `size` last exceeds `band`: 0 if it never does, NaN if it does at the end."""
    above = (size > band).nonzero()[0]
    if not len(above):
        return 0.0
    last = above[-1]
    if last + 1 == len(size):
        return np.nan
    # Most responses end as an exponential, which a straight line would cut late.
    before, after, at = np.log([size[last] + band / 10, size[last + 1] + band / 10, 1.1 * band])
    share = (before - at) / (before - after)
    return float(times[last] + share * (times[last + 1] - times[last]))


def _worth_plotting(trajectory: Trajectory) -> NDArray[np.bool_]:
    """Mark, by step input, the samples that straight lines need in order to follow every output."""
    values = trajectory.values
    peaks = np.abs(values.transpose(3, 0, 1, 2), order="C").max(axis=0)  # quicker on this axis
    so_far = np.maximum(np.maximum.accumulate(peaks, axis=2), 4 * trajectory.sizes[..., None])
    allowed = THINNING_TOLERANCE * np.maximum(peaks, 0.05 * so_far)
    surplus = np.abs((values / allowed[..., None]).reshape(-1, DEGREE + 1) @ _SURPLUS)
    needed = (surplus.reshape(len(values), -1, _PARTS + 1) > 1).any(axis=0)
    kept = (needed.astype(np.float32) @ _RESTS_ON > 0).reshape(*values.shape[1:3], -1)
    kept[..., [0, _PARTS // 2, -1]] = True
    jumps = np.abs(values[..., 1:, 0] - values[..., :-1, -1])
    kept[:, :-1, -1] = (jumps > 0.2 * allowed[..., :-1]).any(axis=0)
    return kept.reshape(len(kept), -1)


def _impulses(times: Floats, areas: Floats) -> list[tuple[float, float]]:
    """Return the time and area of each impulse that is not negligible beside those before it."""
    size = np.abs(areas)
    floor = np.maximum(0.01 * np.maximum.accumulate(size), 1e-9 * size.max())
    return [(float(times[i]), float(areas[i])) for i in (size > floor).nonzero()[0]]
