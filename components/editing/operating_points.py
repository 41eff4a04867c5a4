"""Edits to the operating points, and a schedule across them."""

from components.editing import design_list
from components.editing.design_names import names_in, unused
from components.editing.loops import loops_of, rule_of
from components.editing.plant import disown
from components.editing.refusals import StaleError
from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning.basics import Json, StudyError
from tuning.plant import parse_number
from tuning.rules import rounded, worst_peak
from tuning.study import MAX_NAME, MAX_POINTS


def edit_points(before: Evaluated, study: Json, at: Address, value: str) -> None:
    text, own = value.strip(), study["plant"]["processes"]
    if at.key == "add":
        add_point(before, study, "", [*own], None)
        return
    point = study["operating_points"][at.point]
    match at.key:
        case "remove":
            del study["operating_points"][at.point]
        case "name":
            point["name"] = text or f"Point {at.point + 1}"
        case "at":
            point["at"] = parse_number(text) if text else None
        case "processes":
            listed = point.get("processes") or [*own]
            listed[at.process] = text or own[at.process]
            point["processes"] = None if listed == own else listed
    if before.view.example:
        disown(before, study)


def add_point(
    before: Evaluated, study: Json, name: str, processes: list[str], at: float | None
) -> None:
    """The first to be added brings the plant itself with it, so that the table shows both."""
    points = study["operating_points"] = study.get("operating_points") or []
    if len(points) == MAX_POINTS:
        raise StudyError(f"The limit is {MAX_POINTS} operating points. Remove one.")
    if not points:
        points.append(
            {"name": "Normal", "at": None if at is None else before.study.signals.u.start}
        )
    name = unused(name or f"Point {len(points) + 1}", [each["name"] for each in points])
    points.append({"name": name[:MAX_NAME], "at": at, "processes": processes})
    if before.view.example:
        disown(before, study)


def add_schedule(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Set beside a design its schedule, which is as robust at each point as it is at its worst."""
    design = before.designs[at.design]
    name = f"{design.name[: MAX_NAME - 15]}, scheduled"
    if name in names_in(before):
        return
    if not (design.works and before.study.operating_points):
        raise StaleError("there is no longer anything to schedule")
    loops = []
    for (kind, loop), own in zip(loops_of(before, at.design), design.result.loops, strict=True):
        rule = rule_of(kind, loop)
        if rule.targets() and rule.speed in loop:
            del loop[rule.speed]
            # A design that is fragile somewhere is no standard, and leaves each point its default.
            if design.result.is_robust_everywhere:
                loop["ms"] = rounded(max(worst_peak(own.loop.rule.judged(own.loop.tuned)), 1.1))
        elif not rule.speed:
            loop = kind.extras_in(loop)
        loops.append(loop)
    twin = design_list.copy_of(study["designs"][at.design], name=name, loops=loops, scheduled=True)
    design_list.select(study, design_list.insert(before, study, twin | {"keeps_inner": None}))


def drop_stale_schedules(before: Evaluated, study: Json) -> None:
    """A schedule that was saved stands only while its loops and its plants are as they were."""
    if not (saved := [each for each in before.study.designs if each.schedule]):
        return
    is_same = study.get("operating_points") == before.data.get("operating_points")
    is_same &= study["plant"] == before.data["plant"]
    for design in study["designs"]:
        twins = [each.loops for each in saved if each.schedule == design.get("schedule")]
        if twins and not (is_same and design.get("loops") in twins):
            del design["schedule"]
