"""A controller's settings in the form that the user has chosen."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from components.state.evaluated import Evaluated
from components.words.signals import gain_unit, in_unit, name_of, unit_of
from components.words.wording import figure, listed, typed, unit
from tuning import Study
from tuning.basics import DesignError, remembered
from tuning.designs import TunedLoop
from tuning.export import block_for, is_typed_in
from tuning.pid_forms import PID_FORMS, BlockTuning, FormKey, PidForm, unit_text
from tuning.plant import Process
from tuning.rules import PV_FILTER, Key, Rule, Typed
from tuning.structures import STRUCTURES, Loop

FALLBACKS = ("ideal", "parallel")
BRIEF = ("p", "band", "i", "ti", "repeats", "d", "td", "lag")


@dataclass(frozen=True)
class ShownSetting:
    name: str
    number: str
    unit: str

    @property
    def value(self) -> str:
        return in_unit(self.number, self.unit)


@dataclass(frozen=True)
class Brief:
    """The terms that a controller has. `filter` is what its block cannot hold, if anything."""

    pid_form: PidForm
    terms: list[ShownSetting]
    direct: bool = False
    filter: Process | None = None


def signal_units(study: Study, place: Loop) -> tuple[str, str]:
    """Return the units of a loop's gain and of its measurement, where its signals have them."""
    return gain_unit(study, place.moves, place.measures), unit_of(study, place.measures)


def _short_unit(box: FormKey, time: str, gain: str = "", pv: str = "") -> str:
    """Return a unit to stand beside a number. A gain between signals with no units has none."""
    is_unknown = ("{gain}" in box.unit and not gain) or ("{pv}" in box.unit and not pv)
    return "" if is_unknown else unit_text(box.unit, time, gain, pv, short=True)


def unit_of_key(study: Study, structure: str, position: int, rule: type[Rule], key: Key) -> str:
    """The unit beside the box of one of a loop's keys."""
    if key.per == "step" and study.signals.u_fast.start is not None:
        return f"Δ{study.signals.u_fast.unit}"
    if key.name == "swing":
        return unit_of(study, "y")
    if not (issubclass(rule, Typed) and (box := rule.box(key.name))):
        return unit(key.unit, study.time_unit)
    try:
        places = STRUCTURES[structure].loops(study.model)
    except DesignError:
        places = []
    units = signal_units(study, places[position]) if position < len(places) else ()
    return _short_unit(box, rule.pid_form.time_unit or study.time_unit, *units)


def brief_of(
    evaluated: Evaluated, loop: TunedLoop, digits: int = 3, *, with_k1: bool = True
) -> Brief:
    """Return a loop's settings in the chosen form.

    If that cannot hold the controller, they are in the ideal form, or else the parallel.
    """
    study = evaluated.study
    pv_filter, k1 = loop.tuned.pv_filter, loop.tuned.k1 if with_k1 else None
    # The PV filter is a term of its own, and a diagram gives K₁ a block of its own.
    loop = replace(loop, tuned=replace(loop.tuned, k1=k1, settings={}))
    tuned, ends = loop.tuned, (loop.place.measures, loop.place.moves)
    content = Brief, tuned.controller, tuned.k1, tuned.typed, ends, evaluated.conditions
    found = remembered(content, lambda: _first_that_holds(evaluated, loop))
    if not found:
        return Brief(PID_FORMS["ideal"], [ShownSetting("Kc", "0", "")])
    pid_form, block, left = found
    written = typed if is_typed_in(loop, pid_form) else partial(figure, digits=digits)
    units = block.time_unit, *signal_units(study, loop.place)
    terms = [
        ShownSetting(box.name, written(value), _short_unit(box, *units))
        for box in pid_form.boxes
        if box.meaning in BRIEF and (value := block.value(box.meaning))
    ]
    terms += (
        [ShownSetting(PV_FILTER.symbol, written(pv_filter), study.time_unit)] if pv_filter else []
    )
    return Brief(pid_form, terms, block.direct, left if left.zeros or left.poles else None)


def _first_that_holds(
    evaluated: Evaluated, loop: TunedLoop
) -> tuple[PidForm, BlockTuning, Process] | None:
    for pid_form in (PID_FORMS[name] for name in (evaluated.form, *FALLBACKS)):
        with suppress(DesignError):
            return pid_form, *block_for(loop, pid_form, evaluated.spans, evaluated.study.time_unit)[
                :2
            ]
    return None


def form_problem(evaluated: Evaluated) -> str:
    if not evaluated.missing_ranges:
        return ""
    names = listed([name_of(evaluated.study, signal) for signal in evaluated.missing_ranges])
    title = PID_FORMS[evaluated.form].title
    return f"“{title}” needs the range of {names}, so the ideal form is shown."
