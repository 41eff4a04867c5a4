"""One path of a joint fit, as an estimate like any other."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import stdtrit

from tuning.basics import Floats, cached_property
from tuning.fitting.disturbed.joint import Joint, solved
from tuning.fitting.estimate import NO_DELAY, Estimate
from tuning.fitting.judgement import noise_in
from tuning.fitting.search import Problem

NUDGE = 0.3  # of a standard deviation
# A fit hides some of the disturbance just where it matters. Without this factor the intervals held
# 91% of true values in benchmarks/coverage.py, on seeds that its reported figure does not use.
MARGIN = 1.25
SLOW = 1.5  # paces: what is drawn of the disturbance is smoothed over this


@dataclass(frozen=True, eq=False)
class JointEstimate(Estimate):
    """`curve` takes in the slow part of the disturbance, and `residual` is the whole of it.

    `timing` is how far off the input's recorded times may be.
    """

    joint: Joint
    index: int
    timing: float

    @classmethod
    def of_path(cls, joint: Joint, index: int = 0, timing: float = 0.0) -> "JointEstimate":
        sample, path = joint.sample, joint.paths[index]
        shape, delay = path.times[:-1], float(path.times[-1])
        if "second_lag" in path.model.shape:
            shape = np.sort(shape)[::-1]
        response = joint.columns @ joint.weights
        slow = _slow_part(joint, sample.y - response)
        return cls(
            Problem(path.model, path.drive, sample.t, sample.y),
            float(joint.weights[index]),
            shape,
            delay if delay > NO_DELAY * sample.step else 0.0,
            float(response[0] + slow[0]),
            response + slow,
            joint,
            index,
            timing,
        )

    @cached_property
    def residual(self) -> Floats:
        left, members = self.problem.y - self.joint.columns @ self.joint.weights, self.members
        return left - members @ (left @ members / members.sum(axis=0))

    @property
    def is_open_loop(self) -> bool:
        return bool(np.ptp(self.problem.y - self.curve - self.residual) < 1e-9 * np.ptp(self.curve))

    @property
    def members(self) -> np.ndarray:
        return self.joint.sample.members

    @cached_property
    def rms(self) -> float:
        """Of what neither the paths nor the disturbance's past could predict."""
        return float(np.sqrt(np.mean(self.joint.errors**2)))

    @property
    def watched(self) -> float:
        return self.joint.sample.length - self.delay

    @cached_property
    def _own(self) -> list[int]:
        """Where the gain, the shape and the dead time stand among the joint fit's parameters."""
        joint = self.joint
        start = sum(len(path.times) for path in joint.paths[: self.index])
        own = start + np.arange(len(self.shape) + 1)
        if "second_lag" in self.problem.model.shape:
            own[:2] = own[np.argsort(-joint.times[own[:2]])]
        return [len(joint.times) + self.index, *own]

    @cached_property
    def _influence(self) -> Floats:
        """How each error moves each parameter."""
        joint = self.joint
        return joint.slopes @ solved(
            joint.information, np.eye(len(joint.information))[:, self._own]
        )

    @cached_property
    def strain(self) -> float:
        """The errors' variance where the plant's answer is seen, over that everywhere.

        A disturbance takes no notice of the moves, so well above 1 the model itself is amiss.
        """
        joint = self.joint
        seen = (self._influence**2 / ((self._influence**2).sum(axis=0) + 1e-300)).mean(axis=1)
        return float(seen @ joint.errors**2 * len(seen) / joint.cost)

    @cached_property
    def covariance(self) -> Floats:
        """Each variance is the larger of two: by the errors' mean size, and by their own sizes."""
        joint, influence = self.joint, self._influence
        spare = max(len(joint.errors) - len(joint.information), 2)
        found = influence.T @ influence * joint.cost / spare
        local = (influence**2).T @ joint.errors**2
        widening = np.sqrt(np.maximum(local / (np.diag(found) + 1e-300), 1))
        widening *= _for_95_percent(joint)[self._own]
        found *= np.outer(widening, widening)
        found[-1, -1] += self.timing**2
        return found


def _for_95_percent(joint: Joint) -> Floats:
    """The standard deviations in a 95% interval, which are more than 1.96.

    The disturbance's model is an estimate too. Its own error moves each parameter, which adds to
    the variance, and moves that variance, which takes away degrees of freedom.
    """
    sample, count = joint.sample, len(joint.errors)
    columns = np.column_stack([sample.y - joint.columns @ joint.weights, joint.trends])

    def refitted(noise: Floats) -> tuple[Floats, Floats]:
        left = sample.predictor.errors(columns, noise)
        gram = left.T @ left
        inverse = solved(gram[1:, 1:], np.eye(len(gram) - 1))
        return inverse @ gram[1:, 0], np.abs(np.diag(inverse))

    sizes, directions = np.linalg.eigh(joint.features @ joint.features.T + sample.floor[1:, 1:])
    nudges = NUDGE * directions.T * np.sqrt(joint.cost / count / (np.abs(sizes) + 1e-300))[:, None]
    values, variances = refitted(joint.noise)
    others, spreads = np.array([refitted(joint.noise + each) for each in nudges]).swapaxes(0, 1)
    added = ((others - values) ** 2).sum(axis=0) / (variances * joint.cost / count) / NUDGE**2
    unsure = (np.log(spreads / variances) ** 2).sum(axis=0) / NUDGE**2
    freedom = np.clip(1 / (unsure / 2 + 1 / max(count - len(joint.information), 2)), 3, None)
    return MARGIN * stdtrit(freedom, 0.975) * np.sqrt(1 + 2 * np.minimum(added, 1))


def _slow_part(joint: Joint, left: Floats) -> Floats:
    sample, found = joint.sample, np.zeros(len(left))
    for own in sample.members.T:
        part, t = left[own], sample.since[own]
        found[own] = part.mean()
        if len(part) > 3 and part.std() > 1.5 * noise_in(part):
            line = np.polyval(np.polyfit(t, part, 1), t)
            width = min(max(SLOW * sample.pace / sample.step, 3), len(part) / 20)
            found[own] = line + gaussian_filter1d(part - line, width, mode="nearest")
    return found
