"""What a schedule buys over one tuning for all operating points, in one sentence."""

from components.state.evaluated import Evaluated, Shown
from components.words.contrast import NOTABLE, less, more
from components.words.measures import worst_ms_of
from components.words.wording import listed, typed
from tuning.study import OperatingPoint

AT_REST = "That is at rest at each point, and says nothing of a fast move between them."


def point_title(point: OperatingPoint) -> str:
    return point.name if point.at is None else f"{point.name} ({typed(point.at)})"


def what_a_schedule_buys(evaluated: Evaluated) -> str:
    if not (pair := _compared(evaluated)):
        return ""
    scheduled, fixed = pair
    new, old = scheduled.result, fixed.result
    if new.failed_points:
        return f"{scheduled.name} fails at {listed(new.failed_points)}."
    if old.failed_points:
        return f"The schedule is stable at {listed(old.failed_points)}, where {fixed.name} is not."
    errors = [
        (x.name, x.index(evaluated.load, "iae"), y.index(evaluated.load, "iae"))
        for x, y in zip(
            new.everywhere[-len(new.points) :], old.everywhere[-len(old.points) :], strict=True
        )
    ]
    gains = [f"{less(x, y)} load error at {name}" for name, x, y in errors if y > NOTABLE * x > 0]
    costs = [
        f"{more(x, y, 'load error')} at {name}" for name, x, y in errors if x > NOTABLE * y > 0
    ]
    bought = f"buys {listed(gains)}" if gains else "buys no less load error"
    paid = f", and costs {listed(costs)}" if costs else ""
    peaks = f"Its worst Ms is {worst_ms_of(new.weakest)} against {worst_ms_of(old.weakest)}."
    return f"Beside {fixed.name}, the schedule {bought}{paid}. {peaks} {AT_REST}"


def _compared(evaluated: Evaluated) -> tuple[Shown, Shown] | None:
    """Return a scheduled design and the one tuning that is most like it, selected ones first."""
    specs = evaluated.study.designs
    shown = sorted(evaluated.plotted, key=lambda each: each is not evaluated.selected)
    scheduled = next((each for each in shown if specs[each.index].scheduled), None)
    fixed = [each for each in shown if not specs[each.index].scheduled]
    if not (scheduled and fixed):
        return None

    def unlikeness(other: Shown) -> tuple[bool, bool]:
        rules = ([type(x.loop.rule) for x in each.result.loops] for each in (scheduled, other))
        return other.structure != scheduled.structure, next(rules) != next(rules)

    return scheduled, min(fixed, key=unlikeness)
