"""Whether to change the present settings, in one sentence, and robustness in words."""

import math
from functools import lru_cache

from components.state.evaluated import Evaluated, Shown
from components.words.contrast import less, more, prices
from components.words.settings import Term, brief_of
from components.words.signals import actuator_word, amount, move, name_of, true_value
from components.words.wording import figure, listed, unpadded, with_unit
from tuning.designs import ClosedLoop, DesignResult, value_of
from tuning.evaluation import beyond_range
from tuning.rules import FRAGILE_MS, WRONG_ACTION
from tuning.runs import bandwidth, noise_gain

# A change is worth making if the present error is this many times the proposed one.
WORTHWHILE = 1.25
NOTABLE, NOTABLE_NOISE = 1.1, 3
TO = "\xa0→\xa0"
# In percent of the step: a difference in overshoot that is worth a word, and one worth a change.
NOTABLE_OVERSHOOT, WORTHWHILE_OVERSHOOT = 5, 15


def advice(now: Evaluated, present: Shown) -> str:
    proposed = now.proposed
    if not present.works:
        return "Complete the present settings on their card, to see if they are worth changing."
    old = present.result
    if not old.stable:
        if any(WRONG_ACTION in each.loop.tuned.warnings for each in old.loops):
            return "The present settings are unstable, because their action is the wrong way round."
        doubt = "On this model the present settings are unstable, so check the model if they work"
        if not (proposed and proposed.result.stable):
            return f"{doubt}."
        ms = figure(proposed.result.worst_ms)
        return f"{doubt}; changing {_change(now, present, proposed)} gives a worst Ms of {ms}."
    state = f"{'fragile' if old.fragile else 'robust'} (Ms {figure(old.worst_ms)})"
    if not proposed:
        return f"The present settings are {state}; add a design to compare them with."
    if not proposed.result.stable:
        return f"The present settings are {state}, and {proposed.name} is unstable."
    gains, losses = _differences(now, old, proposed.result)
    if is_good_enough(now, old, proposed.result):
        return (
            f"The present settings are good enough: they are {state}, and {proposed.name} "
            f"would {'gain little' if gains else 'do no better'}."
        )
    if not gains:
        return f"The present settings are {state}, but {proposed.name} would do no better."
    paid = [*losses, *prices(now, proposed, present, now.load), *_strain(now, present, proposed)]
    price = f"the price of {listed(paid)}" if paid else "no cost in robustness or speed"
    return f"Changing {_change(now, present, proposed)} would give {listed(gains)}, at {price}."


def is_good_enough(now: Evaluated, old: DesignResult, new: DesignResult) -> bool:
    steps = (now.load, "setpoint")
    overshoots = [_index(each, "setpoint", "overshoot") for each in (old, new)]
    return not (
        old.fragile
        or any(_index(old, step, "offset") and not _index(new, step, "offset") for step in steps)
        or any(_index(old, step, "iae") > WORTHWHILE * _index(new, step, "iae") for step in steps)
        or overshoots[0] > overshoots[1] + WORTHWHILE_OVERSHOOT
    )


def _index(design: DesignResult, step: str, key: str) -> float:
    return design.responses[step].indices[key] or 0.0


def _differences(now: Evaluated, old: DesignResult, new: DesignResult) -> tuple[list[str], ...]:
    """What would be gained, and what lost, in the responses."""
    gains: list[str] = []
    losses: list[str] = []
    if old.worst_ms and new.worst_ms and old.worst_ms > NOTABLE * new.worst_ms:
        loop = "a robust loop" if old.fragile and not new.fragile else "more robustness"
        gains.append(f"{loop} (Ms {figure(old.worst_ms)}{TO}{figure(new.worst_ms)})")
    before, after = (_index(each, "setpoint", "overshoot") for each in (old, new))
    if abs(before - after) > NOTABLE_OVERSHOOT:
        way, kind = ("less", gains) if after < before else ("more", losses)
        kind.append(f"{way} overshoot ({before:.0f}{TO}{after:.0f}%)")
    for step, when in ((now.load, "after a load"), ("setpoint", "after a set-point step")):
        offsets = [_index(each, step, "offset") for each in (old, new)]
        before, after = (_index(each, step, "iae") for each in (old, new))
        if bool(offsets[0]) != bool(offsets[1]):
            size = amount(now.study, "y", abs(sum(offsets)))
            if offsets[0]:
                gains.append(f"no offset {when} (now {size})")
            else:
                losses.append(f"an offset of {size} {when}")
        elif before > NOTABLE * after:
            gains.append(f"{less(after, before)} error {when}")
        elif after > NOTABLE * before > 0:
            losses.append(more(after, before, f"error {when}"))
    return gains, losses


def _strain(now: Evaluated, present: Shown, proposed: Shown) -> list[str]:
    """What the valve would have to bear that the curves do not show."""
    band, moved, found = bandwidth(now.study), actuator_word(now.study), []
    before, after = (_noise(now.closed_loop(each.index), band) for each in (present, proposed))
    if before and after and after > NOTABLE_NOISE * before:
        found.append(more(after, before, f"noise at the {moved}"))
    asks = [beyond_range(now.study, each.result.responses) for each in (present, proposed)]
    return [*found, f"more than the {moved}'s range"] if asks[1] and not asks[0] else found


@lru_cache(maxsize=128)
def _noise(closed: ClosedLoop, band: float) -> float | None:
    return noise_gain(closed, band)


def _change(now: Evaluated, present: Shown, proposed: Shown) -> str:
    """Term by term, where there is one controller and nothing else differs."""
    old, new = present.result, proposed.result
    whole = f"to {proposed.name}"
    if (old.structure, old.feedforward, 1) != (new.structure, new.feedforward, len(new.loops)):
        return whole
    before, after = (brief_of(now, each.loops[0].loop) for each in (old, new))
    if (before.make, before.direct, before.filter) != (after.make, after.direct, after.filter):
        return whole
    was, becomes = ({term.name: term for term in each.terms} for each in (before, after))
    changes = [
        f"{name} {was[name].number if name in was else 'none'}{TO}"
        f"{becomes[name].value if name in becomes else 'none'}"
        for name in (box.name for box in after.make.boxes[:3])
        if _digits(was.get(name)) != _digits(becomes.get(name))
    ]
    weights = [each.loops[0].loop.tuned.settings.get("b", 1) for each in (old, new)]
    if weights[0] != weights[1]:
        changes.append(f"b {weights[0]:.3g}{TO}{weights[1]:.3g}")
    return listed(changes) or whole


def _digits(term: Term | None) -> str:
    """A typed 18 is a computed 18.0."""
    return unpadded(term.number) if term else ""


def robustness_in_words(design: DesignResult, time_unit: str) -> str:
    if not design.stable:
        return f"It is unstable: {design.figures.cause}."
    margins = design.margins
    up, down, delay = map(value_of, (margins.gain_up, margins.gain_down, margins.delay))
    ways = [
        *([f"the process gain grew {figure(up, 2)} times"] if up else []),
        *([f"the process gain fell to {figure(down, 2)} of the model's"] if down else []),
        *([f"the dead time grew by {with_unit(delay, time_unit)}"] if delay is not None else []),
    ]
    state = "fragile" if design.fragile else "robust"
    usual, peak = f"It is {state}, with an Ms of {figure(design.worst_ms)}", design.figures.ms
    if peak and peak.value > FRAGILE_MS and 0 < peak.omega < math.inf:
        usual += (
            f", and swings with a period of about {figure(math.tau / peak.omega, 2)} {time_unit}"
        )
    usual += "."
    return f"{usual} It would turn unstable if {', or if '.join(ways)}." if ways else usual


def valve_in_words(now: Evaluated, design: DesignResult) -> str:
    """Where the set-point step takes it, once it is known where it starts."""
    study, valve = now.study, design.responses["setpoint"].signals["u"]
    if study.signals.u.start is None or not design.stable:
        return ""
    farthest, last = float(valve[abs(valve).argmax()]), float(valve[-1])
    name, reached = name_of(study, "u"), true_value(study, "u", farthest)
    if abs(last) < abs(farthest) / 100:
        return f"The set-point step takes {name} {move(study, 'u', farthest)} and back."
    text = f"The set-point step takes {name} {move(study, 'u', last)}"
    return f"{text}, by way of {reached}." if abs(farthest) > NOTABLE * abs(last) else f"{text}."
