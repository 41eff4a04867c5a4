"""Refine a fit so that it rests on the outside moves alone, by instrumental variables.

The output's answer to noise tells of the plant too, but falsely if the valve ignores small moves
or the controller acts between rows. So only the part of the errors that the moves could have
caused is made small.
"""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, between_pieces, cached_property
from tuning.fitting.disturbed.joint import Joint, Path, columns_of, solved
from tuning.fitting.disturbed.sample import Sample
from tuning.fitting.models import Probe
from tuning.recordings import ZohInput

MEMORY, WINDOWS = 12, 16  # how long a move is felt, in paces, and in how many pieces
LOAD_LAGS = (0.03, 0.1, 0.3, 1, 3)  # of the load's own


@dataclass(frozen=True, eq=False)
class Instrumented(Joint):
    """The disturbance's model is held. `basis` spans the errors that the moves could cause."""

    basis: Floats
    rest: float

    def moved(self, paths: tuple[Path, ...], noise: Floats | None = None) -> "Instrumented":
        return _projected(self, paths, self.basis, self.rest)

    @cached_property
    def cost(self) -> float:
        return self.rest + float(np.sum((self.errors @ self.basis) ** 2))

    @cached_property
    def slopes(self) -> Floats:
        return self.basis @ (self.basis.T @ self.sample.predictor.errors(self.trends, self.noise))

    @cached_property
    def information(self) -> Floats:
        return self.slopes.T @ self.slopes

    @cached_property
    def downhill(self) -> Floats:
        return self.slopes.T @ self.errors


def _projected(like: Joint, paths: tuple[Path, ...], basis: Floats, rest: float) -> Instrumented:
    between_pieces.get()()
    sample, columns = like.sample, columns_of(like.sample, paths)
    left = sample.predictor.errors(np.column_stack([sample.y, columns]), like.noise)
    seen = basis.T @ left
    weights = solved(seen[:, 1:].T @ seen[:, 1:], seen[:, 0] @ seen[:, 1:])
    errors = left[:, 0] - left[:, 1:] @ weights
    return Instrumented(
        sample, paths, columns, weights, like.noise, like.features, errors, basis, rest
    )


def instrumented(joints: dict[str, Joint], best: Joint, caused: ZohInput) -> dict[str, Joint]:
    """`caused` is the input as the outside moves alone would have made it."""
    sample, columns = best.sample, []
    for joint in joints.values():
        paths = (replace(joint.paths[0], drive=caused), *joint.paths[1:])
        columns.append(replace(joint, paths=paths, columns=columns_of(sample, paths)).trends)
    for load in best.paths[1:]:
        probe, lag = Probe(load.drive, sample.t - load.times[-1] / 2), max(*load.times, sample.pace)
        columns.append(np.column_stack([probe.lag(lag * each) for each in LOAD_LAGS]))
    left = sample.predictor.errors(np.hstack(columns), best.noise)
    left /= np.linalg.norm(left, axis=0) + 1e-150
    sizes, directions = np.linalg.eigh(left.T @ left)
    kept = sizes > 1e-7 * sizes[-1]
    basis = left @ (directions[:, kept] / np.sqrt(sizes[kept]))
    rest = max(best.cost - float(np.sum((best.errors @ basis) ** 2)), 1e-3 * best.cost)
    leader = _projected(best, best.paths, basis, rest).polished()
    return {
        name: leader if each is best else _projected(best, each.paths, basis, rest).polished(leader)
        for name, each in joints.items()
    }


def caused_part(sample: Sample, drive: ZohInput, aim: ZohInput, auto: np.ndarray) -> ZohInput:
    """In manual that is the whole input. In auto it is what the set point's past explains."""
    starts = np.arange(len(sample.t)) == sample.first
    moves, aims = (
        np.where(starts, 0, np.diff(values, prepend=values[0]))
        for values in (sample.averaged(drive), sample.averaged(aim))
    )
    longest = MEMORY * sample.pace / sample.step + WINDOWS
    windows = np.unique(np.geomspace(1, longest, WINDOWS).round().astype(int))
    sums, rows = np.append(0, np.cumsum(aims)), np.arange(len(aims)) + 1
    terms = (sums[rows] - sums[np.maximum(rows - windows[:, None], sample.first)]) * auto
    explained = solved(terms @ terms.T, terms @ moves) @ terms
    return ZohInput(sample.t, np.cumsum(np.where(auto, explained, moves)))
