"""Whether to change the present settings, in one sentence."""

import math

from components.state.evaluated import Evaluated, Shown
from components.words import aims
from components.words.aims import TO
from components.words.contrast import NOTABLE, less, more, prices, when_after
from components.words.measures import worst_ms_of
from components.words.settings import ShownSetting, brief_of
from components.words.signals import actuator_word, amount
from components.words.wording import listed, unpadded
from tuning.basics import Alert
from tuning.designs import ClosedLoop, DesignResult
from tuning.evaluation import beyond_range, is_good_enough, meets_aim, not_justified
from tuning.rules import PV_FILTER, rounded

NOTABLE_NOISE = 3  # the ratio of noise gains that is worth a mention where no noise is known
NOTABLE_OVERSHOOT = 5  # percent of the step: a difference that is worth a word


def advice(evaluated: Evaluated, present: Shown) -> str:
    proposed = evaluated.proposed
    if not present.works:
        return "Complete the present settings on their card, to see if they are worth changing."
    old = present.result
    if not old.stable:
        if old.found(Alert.WRONG_ACTION):
            return "The present settings are unstable, because their action is the wrong way round."
        doubt = "On this model the present settings are unstable, so check the model if they work"
        if not (proposed and proposed.result.stable):
            return f"{doubt}."
        ms = worst_ms_of(proposed.result)
        return (
            f"{doubt}; changing {_change(evaluated, present, proposed)} gives a worst Ms of {ms}."
        )
    study, state = evaluated.study, state_of(old, evaluated.study.time_unit)
    if evaluated.aim != "tight" and not old.failed_points:
        link = "and" if meets_aim(study, old) != old.fragile else "but"
        state += f" {link} {aims.standing(study, old)}"
    if not proposed:
        return f"The present settings are {state}; add a design to compare them with."
    if not proposed.result.stable:
        return f"The present settings are {state}, and {proposed.name} is unstable."
    if proposed.result.failed_points:
        return f"The present settings are {state}."
    if not meets_aim(study, proposed.result):
        past = aims.standing(study, proposed.result)
        return f"The present settings are {state}. {proposed.name} is {past}."
    gains, losses = _differences(evaluated, old, proposed.result)
    if not is_worth_changing(evaluated):
        if evaluated.is_held_back(proposed):
            return f"The present settings are {state}. {not_justified(evaluated.study)}"
        would = "gain little" if gains else "do no better"
        if losses:
            besides = f", in return for {listed(gains)}" if gains else ""
            would = f"be worse, with {listed(losses)}{besides}"
        if old.sluggish or not is_good_enough(study, old, proposed.result, evaluated.load):
            return f"The present settings are {state}. {proposed.name} would {would}."
        return (
            f"The present settings are good enough: they are {state}, and {proposed.name} "
            f"would {would}."
        )
    step = max(
        evaluated.load, "setpoint", key=lambda step: _travel_ratio(old, proposed.result, step)
    )
    paid = [
        *losses,
        *([] if evaluated.aim == "smooth_flow" else prices(evaluated, proposed, present, step)),
        *_strain(evaluated, present, proposed),
    ]
    free = (
        "no cost in the level's swing"
        if evaluated.aim == "smooth_flow"
        else "no cost in robustness or speed"
    )
    price = f"the price of {listed(paid)}" if paid else free
    return (
        f"Changing {_change(evaluated, present, proposed)} would give {listed(gains)}, at {price}."
    )


def state_of(design: DesignResult, time_unit: str) -> str:
    """What a stable design is, to follow "it is"."""
    state = f"{'fragile' if design.fragile else 'robust'} (Ms {worst_ms_of(design)})"
    if not (design.fragile or design.is_robust_everywhere):
        state += " here, though not at every operating point"
    if not design.sluggish:
        return state
    return f"{state} but sluggish, settling in {rounded(design.sluggish):,.12g} {time_unit}"


def is_worth_changing(evaluated: Evaluated) -> bool:
    """Whether the advice is to change the present settings to the proposed design."""
    present, proposed = evaluated.present, evaluated.proposed
    if not (present and present.works and proposed and proposed.result.stable):
        return False
    old, new = present.result, proposed.result
    if not old.stable:
        return True
    if not meets_aim(evaluated.study, new):
        return False
    is_enough = is_good_enough(evaluated.study, old, new, evaluated.load)
    return bool(_differences(evaluated, old, new)[0]) and not is_enough


def _travel_ratio(old: DesignResult, new: DesignResult, step: str) -> float:
    if new.responses[step].impulses and not old.responses[step].impulses:
        return math.inf
    return new.index(step, "tv") / (old.index(step, "tv") or math.inf)


def _differences(
    evaluated: Evaluated, old: DesignResult, new: DesignResult
) -> tuple[list[str], ...]:
    """What would be gained, and what lost, in the responses."""
    gains, losses = list[str](), list[str]()
    if evaluated.aim != "tight":
        gains, losses = aims.differences(evaluated.study, old, new)
    weakest = old.weakest, new.weakest
    before, after = (each.worst_ms or 0 for each in weakest)
    if old.failed_points and not new.failed_points:
        gains.append("a loop that is stable at every operating point")
    elif before > NOTABLE * after > 0:
        loop = (
            "a robust loop" if weakest[0].fragile and not weakest[1].fragile else "more robustness"
        )
        gains.append(f"{loop} (Ms {worst_ms_of(weakest[0])}{TO}{worst_ms_of(weakest[1])})")
    if evaluated.aim == "smooth_flow":
        return gains, losses
    if any(each.responses["setpoint"].indices["iae"] is None for each in (old, new)):
        return gains, losses
    before, after = (each.index("setpoint", "overshoot") for each in (old, new))
    if abs(before - after) > NOTABLE_OVERSHOOT:
        way, kind = ("less", gains) if after < before else ("more", losses)
        kind.append(f"{way} overshoot ({before:.0f}{TO}{after:.0f}%)")
    for step in (evaluated.load, "setpoint"):
        when = when_after(step)
        offsets = [each.index(step, "offset") for each in (old, new)]
        before, after = (each.index(step, "iae") for each in (old, new))
        if bool(offsets[0]) != bool(offsets[1]):
            size = amount(evaluated.study, "y", abs(sum(offsets)))
            if offsets[0]:
                gains.append(f"no offset {when} (now {size})")
            else:
                losses.append(f"an offset of {size} {when}")
        elif before > NOTABLE * after:
            gains.append(f"{less(after, before)} error {when}")
        elif after > NOTABLE * before > 0:
            losses.append(more(after, before, f"error {when}"))
    return gains, losses


def _strain(evaluated: Evaluated, present: Shown, proposed: Shown) -> list[str]:
    """What the valve would have to bear that the curves do not show."""
    moved, found = actuator_word(evaluated.study), []
    pair = (evaluated.closed_loop(each.index) for each in (present, proposed))
    before, after = (each.noise_gain if isinstance(each, ClosedLoop) else None for each in pair)
    if before and after and after > NOTABLE_NOISE * before and not evaluated.study.is_noisy:
        found.append(more(after, before, f"noise at the {moved}"))
    asks = [beyond_range(evaluated.study, each.result.responses) for each in (present, proposed)]
    return [*found, f"more than the {moved}'s range"] if asks[1] and not asks[0] else found


def _change(evaluated: Evaluated, present: Shown, proposed: Shown) -> str:
    """Word a change, term by term where there is one controller and nothing else differs."""
    old, new = present.result, proposed.result
    whole = f"to {proposed.name}"
    if (old.structure, old.feedforward, 1) != (new.structure, new.feedforward, len(new.loops)):
        return whole
    before, after = (brief_of(evaluated, each.loops[0].loop) for each in (old, new))
    if (before.pid_form, before.direct, before.filter) != (
        after.pid_form,
        after.direct,
        after.filter,
    ):
        return whole
    was, becomes = ({term.name: term for term in each.terms} for each in (before, after))
    changes = [
        f"{name} {was[name].number if name in was else 'none'}{TO}"
        f"{becomes[name].value if name in becomes else 'none'}"
        for name in (*(box.name for box in after.pid_form.boxes[:3]), PV_FILTER.symbol)
        if _digits(was.get(name)) != _digits(becomes.get(name))
    ]
    weights = [each.loops[0].loop.tuned.settings.get("b", 1) for each in (old, new)]
    if weights[0] != weights[1]:
        changes.append(f"b {weights[0]:.3g}{TO}{weights[1]:.3g}")
    return listed(changes) or whole


def _digits(term: ShownSetting | None) -> str:
    """Return a setting's digits, by which a typed 18 equals a computed 18.0."""
    return unpadded(term.number) if term else ""
