"""The verdict, in one sentence: which design leads, by how much, and at what price."""

from dataclasses import dataclass

from components.state.evaluated import Evaluated, Shown
from components.words import aims
from components.words.advice import advice, state_of
from components.words.contrast import TIE_RATIO, has_feedforward, less, prices
from components.words.measures import worst_ms_of
from components.words.signals import actuator_word
from components.words.wording import listed


@dataclass(frozen=True)
class _Contest:
    """The leading design, set against the plain single loop or else against the runner-up."""

    response: str
    leader: Shown
    rival: Shown
    error: float
    rivals_error: float

    @property
    def claim(self) -> str:
        return "follows the set point" if self.response == "setpoint" else "rejects this load"

    @property
    def error_ratio(self) -> float:
        return self.error / self.rivals_error if self.rivals_error else 1.0

    @property
    def is_tie(self) -> bool:
        return TIE_RATIO * self.error_ratio >= 1


def summary(evaluated: Evaluated) -> str:
    sentence = advice(evaluated, evaluated.present) if evaluated.present else _comparison(evaluated)
    sentence += aims.out_of_reach(evaluated)
    for design in evaluated.plotted:
        if design.result.stable and (failed := design.result.failed_points):
            sentence += f" {design.name} fails at {listed(failed)}."
    uncertain = [design.name for design in evaluated.plotted if design.result.may_be_unstable]
    if not uncertain:
        return sentence
    who = "all" if len(uncertain) == len(evaluated.plotted) > 2 else listed(uncertain)
    return f"{sentence} But {who} may be unstable within the plant's uncertainty."


def leader(evaluated: Evaluated) -> Shown | None:
    """The design that the comparison puts first. Of two that are level, it is the selected one."""
    if evaluated.aim != "tight":
        return next(iter(aims.ranked(evaluated)), None)
    if not (contests := _contests(evaluated)):
        return next(iter(_stable(evaluated)), None)
    first = contests[0]
    return first.rival if first.is_tie and first.rival is evaluated.selected else first.leader


def _stable(evaluated: Evaluated) -> list[Shown]:
    return [design for design in evaluated.plotted if design.result.stable]


def _contests(evaluated: Evaluated) -> list[_Contest]:
    found = (
        _contest(evaluated, _stable(evaluated), response)
        for response in (evaluated.load, "setpoint")
    )
    return sorted(filter(None, found), key=lambda contest: contest.error_ratio)


def _comparison(evaluated: Evaluated) -> str:
    stable = _stable(evaluated)
    if stable and evaluated.aim != "tight":
        return aims.comparison(evaluated, stable)
    contests, holding = _contests(evaluated), [x for x in stable if not x.result.failed_points]
    if stable and not holding:
        return "No design here holds at every operating point."
    if not contests:
        return _without_a_contest(evaluated, holding)
    first, *others = contests
    if first.is_tie:
        return f"{first.leader.name} and {first.rival.name} do about equally well."
    paid = prices(evaluated, first.leader, first.rival, first.response)
    actuator = actuator_word(evaluated.study)
    price = (
        f"the price of {listed(paid)}" if paid else f"no cost in robustness or {actuator} travel"
    )
    by = f"with {less(first.error, first.rivals_error)} error than {first.rival.name}"
    if not first.error > 1e-6 * first.rivals_error:
        by = "with no error at all"
    sentence = f"{first.leader.name} {first.claim} best, {by}, at {price}"
    for other in (each for each in others if not each.is_tie):
        subject = "it also" if other.leader is first.leader else other.leader.name
        sentence += f"; {subject} {other.claim} best"
    responses = (d.result.responses[each.response] for each in contests for d in stable)
    is_final = all(response.has_settled for response in responses)
    if evaluated.study.operating_points:
        when = "" if is_final else "before all have settled, "
        return f"At {_own_point(evaluated)}, {when}{sentence}."
    return f"{sentence}." if is_final else f"Before all have settled, {sentence}."


def _own_point(evaluated: Evaluated) -> str:
    pairs = zip(evaluated.study.operating_points, evaluated.study.points, strict=True)
    own = (point.name for point, plant in pairs if plant == evaluated.study.model.alone)
    return next(own, "the plant's own operating point")


def _contest(evaluated: Evaluated, stable: list[Shown], response: str) -> _Contest | None:
    errors = {
        design: error
        for design in stable
        if design.shows(response)
        and not design.result.failed_points
        and (error := design.result.responses[response].indices[evaluated.view.integral])
        is not None
    }
    if len(errors) < 2:
        return None
    leader, *rest = sorted(errors, key=errors.__getitem__)
    plain = (
        each for each in rest if each.structure == "single" and not has_feedforward(each, response)
    )
    rival = next(plain, rest[0])
    return _Contest(response, leader, rival, errors[leader], errors[rival])


def _without_a_contest(evaluated: Evaluated, stable: list[Shown]) -> str:
    if not evaluated.plotted:
        return "Add a design to see how it controls this plant."
    if not stable:
        return (
            f"{evaluated.plotted[0].name} is unstable."
            if len(evaluated.plotted) == 1
            else "All are unstable."
        )
    design, result = stable[0], stable[0].result
    if len(stable) == 1 < len(evaluated.plotted):
        return f"Only {design.name} is stable."
    if result.sluggish:
        return f"{design.name} is {state_of(result, evaluated.study.time_unit)}."
    state = "stable but fragile" if result.fragile else "stable and robust"
    state += "" if result.fragile or result.is_robust_everywhere else " on this plant alone"
    return f"{design.name} is {state}, with a worst Ms of {worst_ms_of(result)}."
