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
    def _influence(self) -> Floats:
        """How each error moves each parameter: the gain, the shape and the dead time."""
        joint = self.joint
        start = sum(len(path.times) for path in joint.paths[: self.index])
        own = start + np.arange(len(self.shape) + 1)
        if "second_lag" in self.problem.model.shape:
            own[:2] = own[np.argsort(-joint.times[own[:2]])]
        chosen = np.eye(len(joint.information))[:, [len(joint.times) + self.index, *own]]
        return joint.slopes @ solved(joint.information, chosen)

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
        found *= np.outer(widening, widening) * stdtrit(spare, 0.975) ** 2
        found[-1, -1] += self.timing**2
        return found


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
