"""Say where the data cannot support a fitted model."""

import numpy as np

from tuning.evaluation import better_test
from tuning.fitting.series import white_noise
from tuning.fitting.validation.estimate import LOOSE, Estimate

POOR_FIT = 0.05  # of the output's range
STRAINED = 4  # errors twice their usual size
SETTLED = 1.5  # time constants: before this, a lag's curve is hard to tell from a ramp
SIGMAS = 4  # noise passes this once in 30,000 rows


def weaknesses(estimate: Estimate) -> list[str]:
    found = [*_misfits(estimate), *_unseen(estimate), *_loose(estimate)]
    if not estimate.fit.is_at_rest and not estimate.sample.has_feedback and not estimate.index:
        found.append("The output was not at rest at the start. That motion was fitted too.")
    return found


def _unseen(estimate: Estimate) -> list[str]:
    """Name what the record is too short or too coarse to show."""
    is_long = estimate.slowest > estimate.watched / SETTLED
    if estimate.model.integrating and not is_long:
        if len(estimate.sample.moves) > 1 or estimate.index:
            return []
        return [
            "The output still ramps at the end, so a very long lag would fit as well as an "
            "integrator."
        ]
    if is_long or any(rival.model.integrating for rival in estimate.rivals):
        return ["The test ends long before the output settles, so gain and lag are extrapolated."]
    if estimate.slowest < estimate.sample.row:
        return ["The lag is shorter than the sampling, so the data cannot measure it."]
    return []


def _loose(estimate: Estimate) -> list[str]:
    values, widths = estimate.parameters, estimate.widths
    sizes = {"gain": abs(values["gain"]), "lag": estimate.slowest}
    loose = [name for name, size in sizes.items() if widths[name] > LOOSE * size]
    if widths["delay"] > max(values["delay"], LOOSE * estimate.slowest):
        loose.append("dead time")
    if not loose:
        return []
    test = better_test(estimate.slowest, values["delay"], estimate.timing)
    return [f"The data fix the {' and the '.join(loose)} only loosely. {test}"]


def _misfits(estimate: Estimate) -> list[str]:
    sample, found = estimate.sample, []
    if sample.has_feedback:
        if estimate.variance_ratios.max() > STRAINED:
            found.append(
                "The model misses just where the input moves. The plant may be nonlinear or of "
                "another form: compare the curves."
            )
        return found
    size, noise = np.ptp(sample.centred(sample.y)), white_noise(sample.y)
    missed = np.std(estimate.fit.unrecorded)
    if missed > max(POOR_FIT * size, 2 * noise) and not estimate.index:
        found.append(
            f"The model misses the data by {missed / size:.0%} of its range. That is taken as a "
            "load that was not recorded. If there was none, the plant is nonlinear."
        )
    held, delay = estimate.fit.paths[estimate.index].input, estimate.parameters["delay"]
    waiting = (sample.t > held.t[1]) & (sample.t < min([held.t[1] + delay, *held.t[2:3]]))
    if waiting.any() and (before := sample.t <= held.t[1]).any():
        onward = estimate.fit.disturbance[waiting] - estimate.fit.disturbance[before][-1]
        backward = -onward * np.sign(estimate.parameters["gain"] * held.levels[1])
        if backward.max() > max(SIGMAS * noise, POOR_FIT * size):
            found.append("The output first moves the wrong way. That is taken as dead time.")
    return found
