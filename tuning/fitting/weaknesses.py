"""Say where the data cannot support a fitted model."""

import math

import numpy as np

from tuning.fitting.disturbed.estimate import JointEstimate
from tuning.fitting.estimate import Estimate
from tuning.fitting.judgement import noise_in, wanders

POOR_FIT, LOOSE = 0.05, 0.25
STRAINED = 4


def doubts(estimate: Estimate) -> list[str]:
    problem, values, widths = estimate.problem, estimate.parameters, estimate.uncertainty
    watched = estimate.watched
    found = _strains(estimate) if isinstance(estimate, JointEstimate) else _misfits(estimate)
    slowest = max(estimate.process.lags, default=0.0)
    if problem.model.integrating and slowest < watched:
        if len(problem.drive.t) < 3:
            found.append(
                "The output still ramps at the end, so a very long lag would fit as well as an "
                "integrator."
            )
    elif slowest > watched / 1.5:
        found.append(
            "The test ends long before the output settles, so gain and lag are extrapolated."
        )
    elif values.get("lag", math.inf) < problem.step:
        found.append("The lag is shorter than the sampling, so the data cannot measure it.")
    # Two lags alike can trade with each other, and the response stays the same.
    alike = values.get("second_lag", 0) > slowest / 2
    loose = [
        name
        for name in (["gain"] if alike else ["gain", "lag"])
        if name in values and widths[name] > LOOSE * abs(values[name])
    ]
    if widths["delay"] > max(values["delay"], 3 * problem.step, LOOSE * slowest):
        loose.append("dead time")
    if loose:
        found.append(
            f"The data fix the {' and the '.join(loose)} only loosely. A larger step or a longer "
            "test would help."
        )
    if problem.unsettled:
        found.append("The output was not at rest at the start. That motion was fitted too.")
    return found


def _strains(estimate: JointEstimate) -> list[str]:
    if estimate.strain < STRAINED:
        return []
    return [
        "The model misses just where the input moves. The plant may be nonlinear or of another "
        "form: compare the curves."
    ]


def _misfits(estimate: Estimate) -> list[str]:
    share, found = estimate.rms / np.ptp(estimate.problem.y), []
    if share > POOR_FIT and wanders(estimate):
        found.append(
            f"The model misses the data by {share:.0%} of its range. The plant may be nonlinear or "
            "disturbed: try a shorter stretch."
        )
    return found + _signs_in_the_data(estimate)


def _signs_in_the_data(estimate: Estimate) -> list[str]:
    """Causes of a misfit that can be named."""
    problem, found = estimate.problem, []
    t, y, drive, size = problem.t, problem.y, problem.drive, np.ptp(problem.y)
    noise, before = noise_in(y), t <= drive.t[1]
    if before.sum() > 8 and not problem.unsettled:
        slope = np.polyfit(t[before] - t[0], y[before], 1)[0]
        beyond_noise = abs(slope) * np.ptp(t[before]) * math.sqrt(before.sum()) > 15 * noise
        if beyond_noise and abs(slope) * np.ptp(t) > 3 * POOR_FIT * size:
            found.append("The output drifts before the input moves, which may bias the fit.")
    waiting = (t > drive.t[1]) & (t < drive.t[1] + estimate.delay)
    if before.any() and waiting.any() and problem.is_stepped:
        onward = (y[waiting] - y[before][-5:].mean()) * np.sign(estimate.gain * drive.levels[1])
        if -onward.min() > max(4 * noise, POOR_FIT * size):
            found.append("The output first moves the wrong way. That is taken as dead time.")
    if estimate.rms > max(1.5 * noise, 0.01 * size):
        found += [
            f"The output stays at {end:g}, as if at the end of its range."
            for end in (y.min(), y.max())
            if end != y[0] and np.mean(y == end) > 0.15 and len(np.unique(y)) > len(y) / 4
        ]
    return found
