"""One controller's sheet for one form, with the filters that the form cannot hold."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tuning.basics import SECONDS, Alert, Decline, DesignError, Finding
from tuning.designs import TunedLoop
from tuning.export.filters import NO_FILTER, Section, is_one_lag, peak_gain, sections
from tuning.export.split import check_buildable, split
from tuning.pid_forms import BlockTuning, Controller, Entry, PidForm
from tuning.plant import Process

# A filter with a higher peak gain gets a caution, as it can throw an input out of range.
HARMLESS_MAGNIFICATION = 2


@dataclass(frozen=True)
class Sheet:
    """The settings of one PID block, and the filters in front of it.

    `measurement` and `setpoint` are the filters on those inputs, with times in `filter_unit`.
    """

    entries: list[Entry]
    block: BlockTuning
    measurement: list[Section]
    setpoint: list[Section]
    filter_unit: str
    cautions: list[Finding]

    @property
    def direct(self) -> bool:
        return self.block.direct


def whole_controller(loop: TunedLoop) -> Controller:
    """Return the loop's controller, multiplied by its K₁ if it has one."""
    return loop.tuned.controller.times(loop.tuned.k1 or 1.0)


def spanned(loop: TunedLoop, pid_form: PidForm) -> dict[str, str]:
    """Return the signals whose spans the form needs, by their part in this loop."""
    return {part: loop.place.ends[part] for part in pid_form.percent}


def is_typed_in(loop: TunedLoop, pid_form: PidForm) -> bool:
    return loop.tuned.typed is not None and loop.tuned.typed[0] is pid_form


def sheet_for(
    loop: TunedLoop, pid_form: PidForm, spans: Mapping[str, float], time_unit: str
) -> Sheet:
    """Return a loop's sheet, or raise `DesignError` if the form has no such controller."""
    _check_gains(loop.tuned.controller, pid_form)
    if not is_typed_in(loop, pid_form):
        check_buildable(loop.tuned.controller)
    block, *filters = block_for(loop, pid_form, spans, time_unit, loop.tuned.settings.get("b"))
    filter_unit = pid_form.filter_unit(time_unit)
    measurement, setpoint = (
        sections(each, SECONDS[time_unit] / SECONDS[filter_unit]) for each in filters
    )
    cautions = pid_form.cautions(block)
    if (peak := max(map(peak_gain, filters))) > HARMLESS_MAGNIFICATION:
        cautions.append(Alert.FILTER_MAGNIFIES.of(peak=peak))
    return Sheet(pid_form.entries(block), block, measurement, setpoint, filter_unit, cautions)


def block_for(
    loop: TunedLoop,
    pid_form: PidForm,
    spans: Mapping[str, float],
    time_unit: str,
    b: float | None = None,
) -> tuple[BlockTuning, Process, Process]:
    """Return a loop's PID block, and the filters left for its measurement and its set point."""
    whole = whole_controller(loop)
    if missing := [signal for signal in spanned(loop, pid_form).values() if signal not in spans]:
        raise DesignError(Decline.RANGE_MISSING.of(signals=" and ".join(missing)))
    _check_gains(whole, pid_form)
    sign = float(np.sign(whole.ki or whole.kp or whole.kd))
    typed = loop.tuned.typed if is_typed_in(loop, pid_form) else None
    parts = split(whole.times(sign), b, pid_form, typed and typed[1].times(sign))
    pv_filter = Process.from_lags(1, [loop.tuned.pv_filter])
    if pv_filter.poles and pid_form.has_input_lags:
        measurement_lag, measurement = loop.tuned.pv_filter, parts.measurement
    else:
        measurement_lag, measurement = _own_lag(
            parts.measurement * pv_filter, pid_form.has_input_lags
        )
    # In cascade mode a block may skip its set point's filter. Only the operator's has a knob b.
    is_filtered = bool(typed) or any(key.name == "b" for key in loop.kind.extras)
    setpoint_lag, setpoint = _own_lag(parts.setpoint, pid_form.has_input_lags and is_filtered)
    by_part = {part: spans[signal] for part, signal in spanned(loop, pid_form).items()}
    factor, time_factor = pid_form.scale_factors(by_part, time_unit)
    block = BlockTuning(
        parts.terms.times(factor, time_factor),
        parts.weight,
        parts.on_error,
        sign < 0,
        pid_form.time_unit or time_unit,
        measurement_lag * time_factor,
        setpoint_lag * time_factor,
    )
    return block, measurement, setpoint


def _check_gains(controller: Controller, pid_form: PidForm) -> None:
    if not (controller.ki or controller.kp or controller.kd):
        raise DesignError(Decline.NO_GAINS.of())
    if controller.has_mixed_signs and not pid_form.negative_gains:
        raise DesignError(Decline.SIGNS_DIFFER.of())


def _own_lag(whole: Process, has_one: bool) -> tuple[float, Process]:
    """Return the time for the block's own input filter, and the filter that is left to build."""
    return (whole.lag, NO_FILTER) if has_one and is_one_lag(whole) else (0.0, whole)
