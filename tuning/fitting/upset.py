"""A record with feedback, loads or flaws: its informative stretches, under a disturbance."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.fitting.blows import blows
from tuning.fitting.columns.recording import Recording
from tuning.fitting.disturbed.fits import JointFits, first_order, fit_plant_models
from tuning.fitting.disturbed.instruments import caused_part, instrumented
from tuning.fitting.disturbed.regression import Regression
from tuning.fitting.estimate import Estimate
from tuning.fitting.flaws import covering, runs
from tuning.fitting.judgement import spikes
from tuning.fitting.plain import smooth_drive
from tuning.fitting.survey.survey import LEAST_REACH, Survey
from tuning.recordings import STEPPED, Hint, Signal, ZohInput

ACTS, IS_CAUSED = 30.0, 20.0  # in twice the log-likelihood
ZOOMS = 3
MOST_BLOWS = 8


@dataclass(frozen=True)
class UpsetTest:
    """The `load` acts on `loaded`. `timing` is how far off the input's recorded times may be."""

    survey: Survey
    load: Signal | None = None
    loaded: Signal | None = None
    timing: float = 0.0

    def fits(self, drive: ZohInput, output: Signal) -> JointFits:
        return self.refined(self.direct_fits(drive, output), drive)

    def direct_fits(self, drive: ZohInput, output: Signal) -> JointFits:
        return fit_plant_models(
            first_order(self.survey.sample(output), drive, self.load_on(output))
        )

    def refined(self, direct: JointFits, drive: ZohInput) -> JointFits:
        """From the outside moves alone, where they were recorded."""
        trend, sample, joints = self.survey.trend, direct.joint.sample, direct.joints
        auto = self.survey.auto[np.minimum(np.searchsorted(trend.t, sample.t), len(trend.t) - 1)]
        if auto.any() and trend.r is not None:
            # Until it is closed, a loop may as well be aiming at where it is.
            aim = np.where(self.survey.auto, trend.r, trend.y)
            caused = caused_part(sample, drive, ZohInput(trend.t, aim - aim[0]), auto)
            joints = instrumented(joints, direct.joint, caused)
        return JointFits.of(joints, 0, self.timing if drive is self.drive else 0.0)

    @property
    def drive(self) -> ZohInput:
        return self.survey.trend.input.as_input

    def load_on(self, output: Signal) -> ZohInput | None:
        if not self.load or output is not self.loaded:
            return None
        return self.load.as_input if self.load.step_score >= STEPPED else _smooth(self.load)

    def measured_drive(self, signal: Signal, own: Estimate) -> ZohInput:
        return _smooth(signal)

    def round_the_loads(self, fits: JointFits) -> "UpsetTest | None":
        """With the stretches cut where a load struck, if a few such blows stand out.

        Each new stretch has a level and a free motion of its own, which is what a load's step adds.
        """
        survey, sample = self.survey, fits.joint.sample
        t, spans = survey.trend.t, blows(fits)
        # Just after a move, it is the model that misses.
        moved = np.sort(np.concatenate([t[own > own.max() / 10] for own in survey.moves.values()]))
        at = spans.mean(axis=1)
        since = at - np.append(-np.inf, moved)[np.searchsorted(moved, at + sample.step, "right")]
        spans = spans[since > sample.pace + fits.best.delay + 3 * sample.step]
        struck = covering(np.searchsorted(t, spans), len(t))
        if not 0 < len(runs(struck)) <= MOST_BLOWS:
            return None
        cut = replace(survey, spoilt=survey.spoilt | {"struck by a load": struck})
        return replace(self, survey=cut) if len(cut.stretches) else None

    def zoomed(self, output: Signal) -> "UpsetTest":
        """With no set point to show the pace, rough fits close in on the moves."""
        test = self
        for _ in range(0 if self.survey.is_paced_by_loop else ZOOMS):
            survey = test.survey
            if survey.reach < 4 * LEAST_REACH or not len(survey.stretches):
                break
            sample = survey.sample(output)
            times = first_order(sample, self.drive, self.load_on(output)).paths[0].times
            pace = max(times.sum(), sample.step) / survey.trend.step
            if pace > survey.pace / 2:
                break
            test = replace(test, survey=survey.paced(pace))
        return test


def _smooth(signal: Signal) -> ZohInput:
    kept = ~spikes(signal.values)
    return smooth_drive(signal.t[kept], signal.values[kept] - signal.values[kept][0])


def find_load(recording: Recording, survey: Survey, output: Signal) -> Signal | None:
    """The one that best helps to predict the output, of those that the loop does not move."""
    if recording.is_load_named:
        return next((each for each in recording.loads if not each.is_still), None)
    leads = {}
    for load in recording.loads:
        own = survey.with_load(load)
        if not own.moves["load"].any() or not len(own.stretches):
            continue
        sample = own.sample(output)
        u, x = sample.averaged(recording.input.as_input), sample.averaged(load.as_input)
        lead = Regression(sample.first, sample.y, u).lead_with(x)
        if (
            lead > ACTS
            and recording.roles.hints[load] is not Hint.LOAD
            and load.step_score < STEPPED
        ):
            backwards = Regression(sample.first, x)
            if np.max([backwards.lead_with(u), backwards.lead_with(sample.y)]) > IS_CAUSED:
                continue
        leads[load] = lead
    return max((each for each in leads if leads[each] > ACTS), key=leads.__getitem__, default=None)
