"""A controller's settings in the form that the user has chosen."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from components.state.evaluated import Evaluated
from components.words.signals import gain_unit, in_unit, name_of
from components.words.wording import figure, listed, typed, unit
from tuning import Study
from tuning.basics import DesignError, remembered
from tuning.designs import TunedLoop
from tuning.export import block_for, is_typed_in
from tuning.pid_forms import PID_FORMS, PLAIN_GAIN, BlockTuning, PidForm
from tuning.plant import Process
from tuning.rules import Key, Rule, Typed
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

    make: PidForm
    terms: list[ShownSetting]
    direct: bool = False
    filter: Process | None = None


def unit_in_words(study: Study, place: Loop, unit: str) -> str:
    """A make's unit with the signals' own in it, where they have them."""
    own = gain_unit(study, place.moves, place.measures)
    measured = study.signals.of(place.measures).unit
    if PLAIN_GAIN in unit:
        return unit.replace(PLAIN_GAIN, own) if own else unit
    return unit.replace("unit of PV", measured) if measured else unit


def short_unit(study: Study, place: Loop, unit: str) -> str:
    """Return a unit to stand beside a number. A gain between signals with no units has none."""
    words = unit_in_words(study, place, unit).replace(" per ", "/").replace(" × ", "·")
    return "" if "PV" in unit and "PV" in words else words


def unit_of_key(study: Study, structure: str, position: int, rule: type[Rule], key: Key) -> str:
    """The unit beside the box of one of a loop's keys."""
    if key.per == "step" and study.signals.u_fast.start is not None:
        return f"Δ{study.signals.u_fast.unit}"
    if not (issubclass(rule, Typed) and (box := rule.box(key.name))):
        return unit(key.unit, study.time_unit)
    own = box.unit.format(t=rule.make.time_unit or study.time_unit)
    try:
        places = STRUCTURES[structure].loops(study.model)
    except DesignError:
        places = []
    if position < len(places):
        return short_unit(study, places[position], own)
    return "" if "PV" in own else own


def brief_of(now: Evaluated, loop: TunedLoop, digits: int = 3, *, with_k1: bool = True) -> Brief:
    """Return a loop's settings in the chosen form.

    If that cannot hold the controller, they are in the ideal form, or else the parallel.
    """
    study = now.study
    if not with_k1:  # a diagram gives K₁ a block of its own
        loop = replace(loop, tuned=replace(loop.tuned, k1=None))
    tuned, ends = loop.tuned, (loop.place.measures, loop.place.moves)
    content = Brief, tuned.controller, tuned.k1, tuned.typed, ends, now.conditions
    found = remembered(content, lambda: _first_that_holds(now, loop))
    if not found:
        return Brief(PID_FORMS["ideal"], [ShownSetting("Kc", "0", "")])
    make, block, left = found
    written = typed if is_typed_in(loop, make) else partial(figure, digits=digits)
    terms = [
        ShownSetting(box.name, written(value), short_unit(study, loop.place, own))
        for box in make.boxes
        if box.meaning in BRIEF and (value := block.value(box.meaning))
        for own in [box.unit.format(t=block.time_unit)]
    ]
    return Brief(make, terms, block.direct, left if left.zeros or left.poles else None)


def _first_that_holds(
    now: Evaluated, loop: TunedLoop
) -> tuple[PidForm, BlockTuning, Process] | None:
    for make in (PID_FORMS[name] for name in (now.form, *FALLBACKS)):
        with suppress(DesignError):
            return make, *block_for(loop, make, now.spans, now.study.time_unit)[:2]
    return None


def form_problem(now: Evaluated) -> str:
    if not now.missing_ranges:
        return ""
    names = listed([name_of(now.study, signal) for signal in now.missing_ranges])
    return f"“{PID_FORMS[now.form].title}” needs the range of {names}, so the ideal form is shown."
