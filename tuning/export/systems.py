"""A design's controllers for Python: as python-control objects, and as a form's settings."""

import control
import numpy as np

from tuning.basics import DesignError, Json, StudyError, unknown
from tuning.evaluation import Evaluation, StudyLike, Trials, as_study_errors
from tuning.export.filters import Section
from tuning.export.review import Review
from tuning.export.sheet import Sheet, spanned, whole_controller
from tuning.pid_forms import PID_FORMS, unit_text
from tuning.rules import rounded

# Rounding off the conversions' error lets what was typed come back as it was.
DIGITS = 12
BELOW, ABOVE = 300, 30  # how far a loop gain's frequencies reach past its crossings
# The grid ends where the dead time has turned this many radians, and a step turns a quarter of one.
PER_DECADE, MOST_TURN = 300, 32


def controllers(study: StudyLike, design: int = 0) -> list[control.TransferFunction]:
    """Return a design's controllers as python-control transfer functions.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.

    Returns
    -------
    list of control.TransferFunction
        There is one for each loop, in the study's order, from its error to its output and with K₁
        in it. The set-point weight and any predictor are not part of them.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> (pi,) = tuning.controllers(study)
    >>> pi.num[0][0].tolist(), pi.den[0][0].tolist()
    ([2.5, 0.5], [1.0, 0.0])
    """
    return [whole_controller(loop).rational for loop in Trials(study, design).loops]


def loop_gain(
    study: StudyLike, design: int = 0, loop: int | None = None
) -> control.FrequencyResponseData:
    """Return a design's loop gain L(jω) on the real plant, with exact dead time.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    loop : int, optional
        One loop's place in the design, with those inside it closed and those outside it open. By
        default, the whole design is cut at the valve.

    Returns
    -------
    control.FrequencyResponseData
        For python-control's `bode_plot`, `nyquist_plot` and `stability_margins`. It holds no poles,
        so take the verdict on stability from `evaluate`.

    Examples
    --------
    >>> import control, tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> round(float(control.stability_margins(tuning.loop_gain(study, 0))[0]), 2)
    3.14
    """
    trials = Trials(study, design)
    if loop is not None and loop not in range(len(trials.loops)):
        raise StudyError(f"There is no loop {loop}; they count from 0.", f"designs.{design}")
    with as_study_errors():
        closed = trials.close()
        own = (closed if loop is None else closed.loops[loop]).robustness.plotted
        marks = [
            *own.crossovers,
            *(each.omega for each in own.margins if each and 0 < each.omega < np.inf),
        ]
        marks = marks or [*own.loop.span]
        low, high = min(marks) / BELOW, min(ABOVE * max(marks), own.loop.nyquist)
        omega = np.geomspace(low, high, int(PER_DECADE * np.log10(high / low)))
        if delay := own.loop.delays[-1]:
            omega = omega[omega < max(MOST_TURN / delay, 1.5 * max(marks))]
        name = trials.study.name_of(design).replace(".", " ")
        return control.FrequencyResponseData(own.loop(omega), omega, smooth=True, name=name)


def settings(study: StudyLike, design: int = 0, make: str = "ideal") -> list[Json]:
    """Return what to type into a PID block, for each loop of a design.

    A predictor and feedforward are not part of the settings.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    make : str, optional
        The block's PID form, such as "ideal", "series", "parallel", "band" or "pid-compact". One
        that counts in percent takes its spans from the ranges in the study's `signals`.

    Returns
    -------
    list of dict
        There is one for each loop, in the study's order. Each has its `role`, the block's
        `equation`, `values` and `units` by the block's own names, and its `action`, "direct" or
        "reverse". `filters` lists what must stand on its `measurement` and `setpoint`, each as
        `num` and `den` with time in `filter_unit`. Read the `warnings`: they say if the design is
        unstable.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> (loop,) = tuning.settings(study, make="ideal")
    >>> loop["values"]["Kc"], loop["values"]["Ti"], loop["action"]
    (2.5, 5.0, 'reverse')
    """
    if make not in list(PID_FORMS):
        raise StudyError(unknown("make", make, PID_FORMS))
    trials, wanted = Trials(study, design), PID_FORMS[make]
    checked, spans = trials.study, trials.study.signals.spans
    for signal in (each for loop in trials.loops for each in spanned(loop, wanted).values()):
        if signal not in spans:
            raise StudyError(f"{wanted.title} needs this range. Add it.", f"signals.{signal}.range")
    outcome, found = Evaluation(checked).outcome(design), []
    if isinstance(outcome, DesignError):
        raise StudyError(str(outcome), f"designs.{design}")
    for each in Review(checked, outcome, wanted, spans).loops:
        if isinstance(each.sheet, DesignError):
            raise StudyError(str(each.sheet), f"designs.{design}")
        named = {"role": each.loop.kind.role, "equation": wanted.equation}
        warnings = [*outcome.warnings, *map(str, each.warnings)]
        found.append(named | _described(each.sheet) | {"warnings": warnings})
    return found


def _described(sheet: Sheet) -> Json:
    def listed(chain: list[Section]) -> list[Json]:
        return [{"num": each.num.tolist(), "den": each.den.tolist()} for each in chain]

    return {
        "values": {
            name: value if isinstance(value, str) else rounded(value, DIGITS)
            for name, value, _ in sheet.entries
        },
        "units": {
            name: unit_text(unit, sheet.block.time_unit) for name, _, unit in sheet.entries if unit
        },
        "action": "direct" if sheet.direct else "reverse",
        "filters": {"measurement": listed(sheet.measurement), "setpoint": listed(sheet.setpoint)},
        "filter_unit": sheet.filter_unit,
    }
