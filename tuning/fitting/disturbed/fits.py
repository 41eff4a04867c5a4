"""Fit every model under a disturbance, with a measured load if there is one, and choose."""

import math
from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.disturbed.estimate import JointEstimate
from tuning.fitting.disturbed.joint import Joint, Path, scanned
from tuning.fitting.disturbed.sample import Sample
from tuning.fitting.judgement import Fits
from tuning.fitting.models import MODELS
from tuning.recordings import ZohInput

# What each model must gain to be preferred, in twice the log-likelihood.
HURDLES = {"integrating": 0, "first": 8, "integrating-lag": 12, "second": 16, "oscillating": 28}
UNSEEN = 30  # and a lag that is longer than any stretch, since a slow load can pass for one
BEYOND_CHANCE = 30.0
VAGUE, FIRM = 0.6, 0.25  # intervals of a gain, as shares of it
SCAN_DELAYS = 10


@dataclass(frozen=True)
class JointFits(Fits):
    """With the joint fit behind each estimate. `index` says which of its paths that is."""

    joints: dict[str, Joint]
    index: int

    @classmethod
    def of(cls, joints: dict[str, Joint], index: int = 0, timing: float = 0.0) -> "JointFits":
        any_one = next(iter(joints.values()))
        name = max(joints, key=lambda each: joints[each].lead_over(any_one) - _hurdle(joints[each]))
        estimates = {
            key: JointEstimate.of_path(each, index, timing) for key, each in joints.items()
        }
        return cls({**estimates}, name, [], joints, index)

    @property
    def joint(self) -> Joint:
        return self.joints[self.recommended]

    @property
    def follows_input(self) -> bool:
        return self.looseness < VAGUE

    @property
    def is_firm(self) -> bool:
        return self.looseness < FIRM

    @property
    def strain(self) -> float:
        assert isinstance(self.best, JointEstimate)
        return self.best.strain

    @cached_property
    def looseness(self) -> float:
        """The relative interval of the gain or of the first slope, whichever is better known.

        It is infinite unless the path beats its own absence.
        """
        joint, best = self.joint, self.best
        others = tuple(path for at, path in enumerate(joint.paths) if at != self.index)
        without = joint.moved(others).moved(others)
        if joint.lead_over(without) < BEYOND_CHANCE:
            return math.inf
        sizes = np.append(best.gain, best.shape[:1])
        relative = best.covariance[: len(sizes), : len(sizes)] / np.outer(sizes, sizes)
        slope = np.array([1, -1])[: len(sizes)]
        return math.sqrt(abs(min(relative[0, 0], slope @ relative @ slope)))


def _hurdle(joint: Joint) -> float:
    names = {model.title: name for name, model in MODELS.items()}
    return sum(
        HURDLES[names[path.model.title]] + (UNSEEN if max(path.times) > joint.sample.length else 0)
        for path in joint.paths
    )


def first_order(sample: Sample, drive: ZohInput, load: ZohInput | None = None) -> Joint:
    """Scanned under a guess at the disturbance, and again under what that fit makes of it."""
    model, drives = MODELS["first"], [sample.thinned(each) for each in (drive, load) if each]
    noise = sample.predictor.mean_over(max(sample.pace / sample.step / 2, 1))
    longest = [min(each, sample.length / 2) for each in (sample.longest_delay, sample.length / 3)]
    paths: list[Path] = []
    for each, most in zip(drives, longest, strict=False):
        paths.append(scanned(sample, model, each, _delays(sample, most), noise, paths))
    best = Joint.of(sample, tuple(paths), noise).polished()
    for index, each in enumerate(drives):
        paths = [*best.paths]
        delay = paths.pop(index).times[-1]
        delays = _delays(sample, longest[index], offset=0.5)
        path = scanned(sample, model, each, delays, best.noise, paths)
        trial = Joint.of(sample, (*paths[:index], path, *paths[index:]), best.noise)
        if abs(path.times[-1] - delay) > sample.step or trial.cost < best.cost:
            best = min(best, trial.polished(), key=lambda joint: joint.cost)
    return best


def _delays(sample: Sample, longest: float, offset: float = 0.0) -> Floats:
    shares = (np.arange(2 * SCAN_DELAYS) + offset) / (2 * SCAN_DELAYS)
    return np.unique(np.round(2 * longest * shares**2.5 / sample.step) * sample.step / 2)


def fit_plant_models(start: Joint) -> JointFits:
    """`start` is the first-order fit. A load's path may integrate only where the plant does."""
    joints = {}
    for name, model in MODELS.items():
        joint = start if name == "first" else _with_model(start, 0, name)
        if model.integrating and len(start.paths) > 1:
            both = _with_model(joint, 1, "integrating", start)
            joint = both if both.lead_over(joint) > _hurdle(both) - _hurdle(joint) else joint
        joints[name] = joint
    return JointFits.of(joints)


def fit_load_models(plant: Joint) -> JointFits:
    names = ["integrating", "first", "integrating-lag"]
    joints = {
        name: plant if MODELS[name] is plant.paths[1].model else _with_model(plant, 1, name)
        for name in (names if plant.paths[0].model.integrating else ["first", "second"])
    }
    return JointFits.of(joints, 1)


def _with_model(start: Joint, index: int, name: str, rival: Joint | None = None) -> Joint:
    """More lags take their time from the dead time, and an integrator gives its lag to it."""
    sample, paths = start.sample, [*start.paths]
    old, model = paths.pop(index), MODELS[name]
    lag, delay = old.times[0], old.times[-1]
    if name == "second":
        second = min(max(delay / 2, sample.step / 2), lag / 2)
        path = Path(model, old.drive, np.array([lag, second, max(delay - second, 0)]))
    else:
        delays = np.unique(delay * np.array([0, 0.5, 0.8, 1]))
        path = scanned(sample, model, old.drive, delays, start.noise, paths)
    return start.moved((*paths[:index], path, *paths[index:])).polished(rival or start)
