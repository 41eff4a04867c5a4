"""Compare rules: copies of one design that differ in the rule of one loop."""

from components.editing.lineup import Lineup
from components.editing.loops import extras_of, loops_of
from components.state.evaluated import Evaluated, Shown
from components.words.tunings import rule_title
from tuning.basics import Json
from tuning.designs import TunedLoop
from tuning.rules import RULES, Settings
from tuning.structures import STRUCTURES

COMPARABLE = ("single", "cascade")
# Those that are asked for most come first, since not all fit.
RIVALS: list[Settings] = [
    {"rule": "classic", "method": "ziegler_nichols"},
    {"rule": "lambda"},
    {"rule": "simc"},
    {"rule": "classic", "method": "amigo"},
    {"rule": "classic", "method": "tyreus_luyben"},
    {"rule": "classic", "method": "cohen_coon"},
    {"rule": "classic", "method": "itae"},
    {"rule": "synthesis"},
    {"rule": "lee"},
    {"rule": "damping"},
]


def compared(now: Evaluated) -> Shown | None:
    """The selected design, or failing that the first whose loops take any rule."""
    designs = [now.selected, *now.plotted] if now.selected else []
    return next((design for design in designs if design.structure in COMPARABLE), None)


def add_rules(before: Evaluated, study: Json, path: list[str], value: str) -> str:
    """`value` is the loop's position; the outermost if empty. With no design, a single loop."""
    base = compared(before)
    design: Json = study["designs"][base.index] if base else {"structure": "single"}
    loops = loops_of(before, base.index) if base else [(STRUCTURES["single"].kinds(1)[0], {})]
    position = range(len(loops))[int(value or -1)]
    kind, settings = loops[position][0], [loop for _, loop in loops]
    wanted = _form(base.result.loops[position].loop) if base else "PI"
    present = _present(before, base, position) if base else []
    names = [each.name for each in before.designs]
    lineup = Lineup(study)
    for rival in RIVALS:
        rule = RULES[rival["rule"]]
        title, forms = rule_title(rule, rival), rule.offered("form", rival)
        form = wanted if wanted in forms else "PI"  # which every rule has
        if (title, form) not in present:
            own = rival | ({"form": form} if forms else {}) | extras_of(*loops[position])
            changed = [*settings[:position], own, *settings[position + 1 :]]
            name = f"{title} {form}, {kind.role}" if len(loops) > 1 else f"{title} {form}"
            lineup.offer(title, design | {"name": _unused(name, names), "loops": changed})
    if not base:
        return lineup.note(", each as a single loop")
    study["view"]["selected"] = base.index
    loop = f"the {kind.role} loop of " if len(loops) > 1 else "the loop of "
    return lineup.note(f", on {loop}{base.name}")


def _form(loop: TunedLoop) -> str:
    controller = loop.tuned.controller
    by_its_terms = "PID" if controller.kd else "PI" if controller.ki else "P"
    return by_its_terms if loop.tuned.typed else str(loop.tuned.settings.get("form", by_its_terms))


def _present(now: Evaluated, base: Shown, position: int) -> list[tuple[str, str]]:
    """The rule and form of that loop, in each design on show that is otherwise like the base."""

    def rest(design: Shown) -> object:
        loops = [each.loop.pinned for each in design.result.loops]
        del loops[position : position + 1]
        return design.structure, now.study.designs[design.index].feedforward, loops

    loops = (each.result.loops[position].loop for each in now.plotted if rest(each) == rest(base))
    return [(rule_title(type(loop.rule), loop.tuned.settings), _form(loop)) for loop in loops]


def _unused(name: str, names: list[str]) -> str:
    numbered = (f"{name} {number}" for number in range(2, len(names) + 2))
    return next(each for each in (name, *numbered) if each not in names)
