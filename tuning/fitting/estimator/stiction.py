"""One more candidate: a valve that sticks, before a linear plant.

The valve is Kano's, and its band is searched for with an ARX model as the plant (Jelali 2008). A
load also makes the controller travel while the measurement stays, but not by the same amount
after every turn.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from tuning.basics import Floats, between_pieces
from tuning.fitting.estimator.arx import Arx
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.series import holds
from tuning.recordings import Signal, ZohInput
from tuning.runs import KanoValve

# The grid. Bands are shares of the input's range, and of its usual swing, which a cycle's band is
# a little less than. Jumps are shares of the band. Offsets say where in its band the valve began.
OF_RANGE, OF_SWING = np.geomspace(0.04, 1.05, 9), np.linspace(0.45, 1, 10)
JUMPS_AND_OFFSETS = ((0.0, 0.0), (0.35, 0.0), (1.0, 0.0), (0.2, -0.6), (0.2, 0.6))
STEPS, HALVINGS = np.array([0.16, 0.3, 0.6]), 5  # of the compass search that follows
PARAMETERS = 3
WIDE = 0.25  # of the input's range: behind a wider band, a fit is mostly of the valve


@dataclass(frozen=True)
class StickyValve:
    """`band` is the travel lost at a turn, and `share` is that over the input's range.

    `stalls` counts the times that the input crossed half the band while the valve stood. `leak` is
    the deviance that the input explains beyond the valve's position: one that stands passes none.
    """

    band: float
    share: float
    stalls: int
    leak: float
    position: ZohInput

    @property
    def is_wide(self) -> bool:
        return self.share > WIDE


def sticky_valve(sample: Sample, held: ZohInput, loads: list[Signal]) -> StickyValve | None:
    """Return the likeliest valve that sticks, unless a free one predicts the output as well."""
    u = sample.averaged(held)
    parts = np.split(u, sample.starts[1:])
    if not (size := max(map(np.ptp, parts))) or not _can_show_a_band(u):
        return None
    known = [sample.averaged(each.as_input) for each in loads]
    evidence = partial(Arx(sample, sample.y, *known).saved, is_prompt=not sample.has_feedback)
    tried: dict[tuple[float, ...], float] = {}

    def positions(log_band: float, jump: float, offset: float) -> Floats:
        return np.concatenate([_followed(each, math.exp(log_band), jump, offset) for each in parts])

    def best_with(trials: list[Floats]) -> Floats:
        between_pieces.get()()
        for key in map(tuple, np.clip(trials, [-math.inf, 0, -1], [math.inf, 1, 1]).tolist()):
            if key not in tried:
                tried[key] = evidence(positions(*key))
        return np.array(max(tried, key=tried.__getitem__))

    swing = np.median([np.ptp(each) for each in np.array_split(u, 8)]) or size
    bands = np.log([*(OF_RANGE * size), *(OF_SWING * swing)])
    best = best_with([np.array([band, *rest]) for band, rest in product(bands, JUMPS_AND_OFFSETS)])
    free, penalty = evidence(u), PARAMETERS * math.log(len(u))
    if max(tried.values()) < free:
        return None
    for halving in np.repeat(np.arange(HALVINGS), 2):
        best = best_with([*(best + np.vstack([np.diag(STEPS), -np.diag(STEPS)]) / 2**halving)])
    # A valve's curve bends the answer too, and must not be taken for friction.
    curved = Arx(sample, sample.y, u, *known).saved((u - u.mean()) ** 2)
    if max(tried.values()) < free + max(curved, 0) + penalty / 4:
        return None
    x = positions(*best)
    band = min(math.exp(best[0]), float(np.ptp(u - x)))  # large steps show only the travel lost
    leak = Arx(sample, sample.y, x, *known).saved(u)
    stalls = sum(np.ptp(u[a : b + 1]) > band / 2 for a, b in holds(x) if b > a + 2)
    edges = sample.t - (sample.step - sample.row) / 2
    return StickyValve(band, band / size, int(stalls), leak, ZohInput(edges, x - x[0]))


def _can_show_a_band(u: Floats) -> bool:
    """Whether there are more moves than the valve has parameters, and two turns to compare."""
    signs = np.sign(np.diff(u))
    signs = signs[signs != 0]
    return bool(len(signs) > PARAMETERS and np.count_nonzero(np.diff(signs)) >= 2)


def _followed(u: Floats, band: float, jump: float, offset: float) -> Floats:
    start = float(u[0]) + offset * band * (1 + jump) / 2
    valve = KanoValve(band, jump * band, start=start)
    return np.fromiter(map(valve.follow, u.tolist()), float, len(u))
