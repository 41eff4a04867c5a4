"""Put a loop's settings into another form, as they would be typed there."""

from contextlib import suppress

from components.state.evaluated import Evaluated
from tuning.basics import DesignError
from tuning.designs import TunedLoop
from tuning.export import block_for
from tuning.pid_forms import PID_FORMS
from tuning.rules import TYPED, Manual, Settings, rounded

GAINS_AND_FILTER = "gains"  # in the menu of forms: manual with no form
LEFT_OUT = "This form has no place for the controller's filter, which was left out."
OTHER_PATH = "The feedback is the same, but this form takes the set point in another way."


def by_hand(before: Evaluated, loop: TunedLoop) -> Settings:
    """A rule's controller in the chosen form, if that holds it whole."""
    with suppress(DesignError):
        settings, note = _converted(before, loop, before.form)
        if not note:
            return settings
    return _as_gains(loop)


def _as_gains(loop: TunedLoop) -> Settings:
    pv_filter = loop.tuned.pv_filter
    return Manual.nearest_to(loop.tuned) | ({"pv_filter": pv_filter} if pv_filter else {})


def in_form(
    before: Evaluated, loop: TunedLoop | None, given: Settings, form: str
) -> tuple[Settings, str | None]:
    """The same controller, with any note. Where there is none yet, what means the same stays."""
    if form == GAINS_AND_FILTER:
        return _as_gains(loop) if loop else {}, None
    if form not in PID_FORMS:
        raise DesignError("Choose a form from the list.")
    if loop:
        return _converted(before, loop, form)
    shared = {*PID_FORMS[form].boxes} & {*PID_FORMS[given.get("form", form)].boxes}
    kept = {key: given[key] for key in ("action", *(box.key for box in shared)) if key in given}
    return {"form": form} | PID_FORMS[form].factory_settings | kept, None


def _converted(before: Evaluated, loop: TunedLoop, form: str) -> tuple[Settings, str | None]:
    study, b = before.study, loop.tuned.settings.get("b")
    block, left, _ = block_for(loop, PID_FORMS[form], study.signals.spans, study.time_unit, b)
    settings = {"form": form} | TYPED[form].settings_of(block)
    settings |= {"b": b} if b not in (None, 1) else {}
    own = loop.tuned.controller.own
    pv_filter = loop.tuned.pv_filter or (own.measurement_lag if own else 0.0)
    if pv_filter and not PID_FORMS[form].has_input_lags:
        settings["pv_filter"] = rounded(pv_filter, 6)
    if left.zeros or len(left.poles) > ("pv_filter" in settings):
        return settings, LEFT_OUT
    meanings = [box.meaning for box in PID_FORMS[form].boxes]
    extras = [each for each in ("on_error", "setpoint_lag") if own and getattr(own, each)]
    is_kept = all(each in meanings for each in extras) and (not own or own.on_error in (0, 1))
    return settings, None if is_kept else OTHER_PATH
