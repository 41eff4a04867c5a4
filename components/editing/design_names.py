"""A name that the page gave a design says how it is tuned, and so must follow its tuning."""

import re

from components.state.evaluated import Evaluated
from components.words.tunings import rule_title
from tuning.basics import Json
from tuning.designs import ClosedLoop, TunedLoop
from tuning.rules import FEEDFORWARD_RULES


def form_of(loop: TunedLoop) -> str:
    controller = loop.tuned.controller
    by_its_terms = "PID" if controller.kd else "PI" if controller.ki else "P"
    return by_its_terms if loop.tuned.typed else str(loop.tuned.settings.get("form", by_its_terms))


def name_by_rule(title: str, form: str, role: str) -> str:
    return f"{title} {form}" if role == "single" else f"{title} {form}, {role}"


def names_in(evaluated: Evaluated) -> list[str]:
    return [*map(evaluated.study.name_of, range(len(evaluated.study.designs)))]


def unused(name: str, names: list[str]) -> str:
    numbered = (f"{name} {number}" for number in range(2, len(names) + 2))
    return next(each for each in (name, *numbered) if each not in names)


def follow_the_tuning(before: Evaluated, study: Json, index: int) -> None:
    """Rename the design if it has one of the names that its old tuning would have been given."""
    name = before.study.designs[index].name
    if not name or before.view.designs[index].named:
        return
    stem = re.sub(r" \d+$", "", name)
    pairs = zip(_names(before, index), _names(Evaluated(study), index), strict=False)
    new = next((new for old, new in pairs if old == stem), stem)
    if new != stem:
        study["designs"][index]["name"] = unused(new, names_in(before))


def _names(evaluated: Evaluated, index: int) -> list[str]:
    """Every name that the page or an example gives such a design, always in the same order."""
    closed, spec = evaluated.closed_loop(index), evaluated.study.designs[index]
    if isinstance(closed, ClosedLoop):
        loops = [each.loop for each in closed.loops]
        form = form_of(loops[-1])
    else:
        loops, form = [], str((spec.loops or [{}])[-1].get("form", "PI"))
    fed = spec.feedforward and FEEDFORWARD_RULES[spec.feedforward["rule"]].lower()
    by_rule = [
        name_by_rule(rule_title(type(x.rule), x.tuned.settings), form_of(x), x.kind.role)
        for x in loops
    ]
    return [
        f"Single {form}",
        f"Single {form} with feedforward" if fed else f"Single {form}",
        f"{form} + {fed}" if fed else f"{form} alone",
        *by_rule,
    ]
