"""The verdict under an aim other than tight control."""

import math

from components.state.evaluated import Evaluated, Shown
from components.words.contrast import NOTABLE, less, more
from components.words.measures import worst_ms_of
from components.words.signals import actuator_word, amount, in_unit, unit_of
from components.words.wording import figure, listed, typed
from tuning import Study
from tuning.basics import Decline, DesignError
from tuning.designs import DesignResult
from tuning.evaluation import aim_of, greatest_rate, limit_of, limited_figure, meets_aim, upset_of

TO = "\xa0→\xa0"


def _signal(study: Study) -> str:
    return "y" if aim_of(study) == "smooth_flow" else "u"


def the_limit(study: Study) -> str:
    """Word the aim's limit, to follow "within" or "past"."""
    size = in_unit(typed(limit_of(study)), unit_of(study, _signal(study)))
    if aim_of(study) == "smooth_flow":
        return f"the ±{size} swing allowed"
    return f"the {size} of {actuator_word(study)} movement allowed"


def standing(study: Study, design: DesignResult) -> str:
    """Say where a stable design stands to the limit, to follow "it is"."""
    size = amount(study, _signal(study), limited_figure(study, design))
    return f"{'within' if meets_aim(study, design) else 'past'} {the_limit(study)}, at {size}"


def _rate(study: Study, design: DesignResult) -> str:
    rate, unit = greatest_rate(study, design), unit_of(study, "u")
    return (
        "a jump"
        if rate == math.inf
        else in_unit(figure(rate), unit and f"{unit}/{study.time_unit}")
    )


def differences(study: Study, old: DesignResult, new: DesignResult) -> tuple[list[str], list[str]]:
    """What a change would gain and lose, in the figures that only this aim heeds."""
    gains, losses, moved = list[str](), list[str](), actuator_word(study)
    before, after = (limited_figure(study, each) for each in (old, new))
    change = f"({figure(before)}{TO}{amount(study, _signal(study), after)})"
    is_smooth = aim_of(study) == "smooth_flow"
    what = "swing" if is_smooth else f"{moved} movement"
    if meets_aim(study, new) and not meets_aim(study, old) and after < before:
        gains.append(f"{'a ' * is_smooth}{what} within the limit {change}")
    elif after > NOTABLE * before:
        losses.append(f"more {what} {change}")
    if is_smooth:
        rates = f"(greatest rate {_rate(study, old)}{TO}{_rate(study, new)})"
        fast, slow = (greatest_rate(study, each) for each in (old, new))
        if max(fast, slow) > NOTABLE * min(fast, slow):
            word, kind = ("gentler", gains) if slow < fast else ("brisker", losses)
            kind.append(f"a {word} {moved} {rates}")
        far, near = (each.index(upset_of(study), "tv") for each in (old, new))
        if far > NOTABLE * near > 0:
            gains.append(f"{less(near, far)} {moved} travel")
        elif near > NOTABLE * far > 0:
            losses.append(more(near, far, f"{moved} travel"))
    return gains, losses


def out_of_reach(evaluated: Evaluated) -> str:
    """Say which limit to loosen, and to what, where the recommendation cannot meet the aim's."""
    study = evaluated.study
    for error in (each.outcome for each in evaluated.designs if each.role == "recommended"):
        finding = error.finding if isinstance(error, DesignError) else None
        if evaluated.aim == "tight" or not (finding and finding.kind is Decline.LIMIT_TOO_LOW):
            continue
        if isinstance(error, DesignError) and error.key == "ms":
            return f" There is no recommendation: {finding}"
        needed = limit_of(study) * finding.values["lowest"] / finding.values["asked"]
        size = amount(study, _signal(study), 1.005 * needed)
        return f" No tuning was found within {the_limit(study)}: raise that to {size}."
    return ""


def ranked(evaluated: Evaluated) -> list[Shown]:
    """List the designs that meet the aim, robust ones first and then best first."""
    study = evaluated.study

    def cost(design: Shown) -> tuple[bool, float]:
        is_weak = not design.result.is_robust_everywhere
        if evaluated.aim == "smooth_flow":
            return is_weak, greatest_rate(study, design.result)
        error = design.result.responses[evaluated.load].indices["iae"]
        return is_weak, math.inf if error is None else error

    return sorted((x for x in evaluated.plotted if meets_aim(study, x.result)), key=cost)


def comparison(evaluated: Evaluated, stable: list[Shown]) -> str:
    study, within = evaluated.study, ranked(evaluated)
    if not within:
        nearest = min(stable, key=lambda each: limited_figure(study, each.result))
        size = amount(study, _signal(study), limited_figure(study, nearest.result))
        return f"No design here stays within {the_limit(study)}; {nearest.name} has {size}."
    best, *others = within
    sentence = f"{best.name} stays within {the_limit(study)}"
    if evaluated.aim == "smooth_flow":
        moved = actuator_word(study)
        sentence += f", and its {moved}'s greatest rate is {_rate(study, best.result)}"
        sentence += (
            f", against {_rate(study, others[0].result)} for {others[0].name}" if others else ""
        )
    elif others:
        own, rival = (each.result.index(evaluated.load, "iae") for each in (best, others[0]))
        if rival > NOTABLE * own > 0:
            sentence += f", with {less(own, rival)} load error than {others[0].name}"
        else:
            sentence += f", and so does {others[0].name}"
    if others and best.result.is_robust_everywhere and not others[0].result.is_robust_everywhere:
        sentence += ", which is fragile"
    if best.result.fragile:
        sentence += f", but it is fragile (Ms {worst_ms_of(best.result)})"
    past = [
        f"{each.name} ({amount(study, _signal(study), limited_figure(study, each.result))})"
        for each in stable
        if each not in within and not each.result.failed_points
    ]
    verb = "goes" if len(past) == 1 else "go"
    return f"{sentence}. {listed(past)} {verb} past that limit." if past else f"{sentence}."
