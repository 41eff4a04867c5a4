"""Choose how a record is to be fitted, fit its first output, and refuse what holds no model."""

from dataclasses import dataclass, field, replace

import numpy as np

from tuning.fitting.columns.cautions import cautions, input_notes
from tuning.fitting.columns.recording import Recording
from tuning.fitting.columns.responses import RESPONDS
from tuning.fitting.diagnosis.controller import Running, running_controller
from tuning.fitting.diagnosis.finding import NO_CURE, Examination, NoModelError
from tuning.fitting.diagnosis.play import with_play
from tuning.fitting.diagnosis.proposal import amount
from tuning.fitting.diagnosis.valve import Stiction, find_stiction
from tuning.fitting.disturbed.fits import JointFits
from tuning.fitting.estimate import Estimate
from tuning.fitting.judgement import Fits, noise_in, wanders
from tuning.fitting.plain import PlainTest, chosen_rows
from tuning.fitting.survey.survey import AT_LIMIT, Survey
from tuning.fitting.upset import UpsetTest, find_load
from tuning.fitting.weaknesses import LOOSE, POOR_FIT, STRAINED
from tuning.recordings import Choices, Signal

ALIKE = 0.04
SHARP = 0.1  # a relative interval that needs no bettering
CALMER = 2.5  # times, in the RMS error
LONG = 5000  # rows
UPSET = 0.98  # of the variance: a plain fit that explains less may have met a load


@dataclass(frozen=True)
class FirstFit:
    """`test` fits any further output in the same way."""

    test: PlainTest | UpsetTest
    fits: Fits
    controller: Running | None = None
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def fit_first(
    recording: Recording, survey: Survey, outputs: list[Signal], choices: Choices
) -> FirstFit:
    for output in outputs:
        chosen_rows(recording.input, output, choices)
    load = find_load(recording, survey, outputs[-1])
    if survey.is_plain and not load:
        return _plainly(recording, survey, outputs[0], choices)
    controller = running_controller(survey, load)
    examined = Examination.of(survey, recording.time_unit, controller)
    if not survey.moves:
        raise NoModelError(examined.finding(_unmoved(survey, load), examined.stiction(load)))
    loaded = survey.with_load(load) if load else survey
    test = UpsetTest(loaded, load, outputs[-1], _timing(survey, controller))
    first = _in_stretches(test, outputs[0], examined)
    return replace(first, controller=controller if controller and controller.fits_well else None)


def _timing(survey: Survey, controller: Running | None) -> float:
    """By how much the rows may misplace the input's moves."""
    between_rows = 0.5 if controller and not controller.is_exact else 0.0
    return survey.trend.step * max(
        between_rows, min(survey.trend.compression - 1, survey.pace / 4) / 2
    )


def _plainly(recording: Recording, survey: Survey, output: Signal, choices: Choices) -> FirstFit:
    """If an unrecorded load spoils that, the moves may still each have a clean answer."""
    source, test = recording.input, None
    plain = PlainTest(source, choices)
    if survey.moves and survey.chosen.sum() > LONG:
        test = UpsetTest(survey).zoomed(output)
        is_mostly_idle = np.diff(test.survey.stretches).sum() < np.ptp(survey.trend.t) / 5
        if is_mostly_idle and (rescued := _cleanly(test, output)):
            return rescued
    fits = plain.fits(source.as_input, output)
    if wanders(fits.best) and (mended := _past_the_play(plain, output, fits)):
        return mended
    if survey.moves and _may_be_upset(fits):
        test = test or UpsetTest(survey).zoomed(output)
        if (rescued := _cleanly(test, output)) and not _stands(fits, rescued.fits):
            share = fits.best.rms / np.ptp(fits.best.problem.y)
            missed = (
                f"By itself, a model misses the data by {share:.0%} of its range. That is taken to "
                "be a load that was not recorded. If there was none, the plant is nonlinear."
            )
            return replace(rescued, cautions=[missed] if share > POOR_FIT else [])
    doubts = cautions(recording, None, choices.stretch)
    examined = Examination.of(survey, recording.time_unit, None)
    if doubts and fits.best.explained < RESPONDS:
        raise NoModelError(examined.finding(" ".join(doubts)), "start")
    if not fits.follows_input:
        raise NoModelError(examined.finding(does_not_follow(source, output)), "outputs")
    return FirstFit(plain, fits, notes=input_notes(source))


def _ramps(fit: Estimate) -> bool:
    """Such a plant adds up the least drift, which a fit of several moves takes for their work."""
    return fit.problem.model.integrating or bool(fit.shape.max() > fit.watched)


def _past_the_play(plain: PlainTest, output: Signal, free: Fits) -> FirstFit | None:
    """Only if allowing for that leaves little but noise, since a load can mimic some of it."""
    if not (play := with_play(free.best.problem)):
        return None
    band, valve = play
    source, fits = plain.source, plain.fits(valve, output)
    best = fits.best
    if _ramps(best) or best.rms > min(2 * noise_in(best.problem.y), free.best.rms / CALMER):
        return None
    return FirstFit(plain, fits, notes=input_notes(source), cautions=[_sticks(band, source)])


def _sticks(band: float, source: Signal) -> str:
    return (
        f"The valve seems to stick, with a band of about {amount(band, source)}. "
        f"The plant was fitted from where the valve was. {NO_CURE}"
    )


def _may_be_upset(fits: Fits) -> bool:
    best = fits.best
    # With several moves, a load can be told from the plant even where it is small.
    moves = len(best.problem.drive.t) - 1
    is_doubtful = best.explained < UPSET or moves >= (2 if _ramps(best) else 4)
    return not fits.follows_input or (wanders(best) and is_doubtful)


def _cleanly(test: UpsetTest, output: Signal) -> FirstFit | None:
    if not len(test.survey.stretches):
        return None
    test, fits = _sharpened(test, test.fits(test.drive, output), output)
    is_clean = fits.is_firm and fits.strain < STRAINED
    return FirstFit(test, fits, notes=input_notes(test.survey.trend.input)) if is_clean else None


def _stands(plain: Fits, rescued: Fits) -> bool:
    """Whether the plain fit gives much the same step response. Its warnings then still hold."""
    best = rescued.best
    pace = min(best.shape.sum() + best.delay + best.problem.step, best.watched / 3)
    t = pace * np.array([0.5, 1, 3])
    own, other = plain.best.step_response(t), best.step_response(t)
    return plain.follows_input and bool(np.abs(own - other).max() < ALIKE * np.abs(other).max())


def _in_stretches(test: UpsetTest, output: Signal, examined: Examination) -> FirstFit:
    trend, notes, warned = test.survey.trend, [], []
    test = test.zoomed(output)
    if AT_LIMIT in test.survey.spoilt and not _is_enough(test, output):
        test = replace(test, survey=test.survey.with_limits())
        notes.append("The time at a limit was fitted too, since the rest holds too little.")
    if not len(test.survey.stretches):
        raise NoModelError(examined.finding("Too few sound rows follow any of its moves."))
    direct = test.direct_fits(test.drive, output)
    test, fits = _sharpened(test, test.refined(direct, test.drive), output)
    sample, stiction = fits.joint.sample, None
    if examined.can_try_the_valve and np.ptp(sample.averaged(test.drive)):
        free = direct if direct.joint.sample is sample else None
        stiction = find_stiction(sample, test.drive, test.load_on(output), free)
    if stiction and examined.sticks(stiction):
        if stiction.is_wide or not stiction.fits.is_firm:
            raise NoModelError(examined.finding("", stiction))
        fits = JointFits.of(stiction.fits.joints, 0, max(test.timing, sample.step / 2))
        warned.append(_sticks(stiction.band, trend.input))
    elif stiction and stiction.leaves_doubt:
        raise NoModelError(examined.finding("", _in_all(examined, test, stiction)))
    elif not fits.follows_input:
        reason = (
            f"Beside its noise and loads, {output.name} does not clearly follow {trend.input.name}."
        )
        raise NoModelError(examined.finding(reason, _in_all(examined, test, stiction)))
    elif fits.best.gain * examined.action < 0 and output is trend.output:
        reason = "The moves are too small beside the loads: a fit gives the controller's inverse."
        raise NoModelError(examined.finding(reason, stiction))
    elif examined.cycle and examined.cycle.size > LOOSE * np.ptp(trend.y) and trend.r is not None:
        notes.append(examined.cycle_in_words())
    return FirstFit(test, fits, notes=notes, cautions=warned)


def _in_all(examined: Examination, test: UpsetTest, found: Stiction | None) -> Stiction | None:
    """The rest of the record may hold more stalls than what follows its moves does."""
    whole = examined.stiction(test.load)
    return whole if whole and whole.is_wide and examined.sticks(whole) else found


def _sharpened(test: UpsetTest, fits: JointFits, output: Signal) -> tuple[UpsetTest, JointFits]:
    """A few sudden loads make the whole record look noisy, unless they are cut out."""
    if fits.looseness > SHARP and (cut := test.round_the_loads(fits)):
        better = cut.fits(cut.drive, output)
        # Cuts at a sticky valve's slips help a little too.
        is_sharp = better.looseness < min(SHARP, 0.7 * fits.looseness)
        if is_sharp or (better.is_firm and better.looseness < 0.3 * fits.looseness):
            return cut, better
    return test, fits


def _is_enough(test: UpsetTest, output: Signal) -> bool:
    """If the output leaps to a limit at every move, the dead time shows only there."""
    if not len(test.survey.stretches):
        return False
    fits = test.fits(test.drive, output)
    best = fits.best
    return fits.is_firm and best.uncertainty["delay"] < max(LOOSE * best.delay, best.problem.step)


def does_not_follow(source: Signal, output: Signal) -> str:
    return (
        f"{output.name} does not follow {source.name} more than chance would. Check the columns, "
        "and if a load upset the test, choose a stretch without it."
    )


def _unmoved(survey: Survey, load: Signal | None) -> str:
    trend = survey.trend
    closed = survey.auto & survey.chosen
    if not (closed & survey.usable).any():
        causes = " or ".join(survey.spoilt) or "still"
        return f"{trend.input.name} never moves while the record is sound: the rest is {causes}."
    moves = trend.r is not None and np.ptp(trend.r[closed])
    return (
        f"The loop {'seems to be' if trend.r is None else 'is'} in auto with a set point that "
        f"{'moves too little for the noise' if moves else 'never moves'}: {trend.input.name} only "
        f"answers {trend.output.name}, which shows the controller and not the plant."
        + (f" {load.name} moves, but a load alone cannot show the valve's path." if load else "")
    )
