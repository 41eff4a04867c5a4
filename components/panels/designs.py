"""One card for each design. Its controls are generated from what the rules declare."""

from dash import html
from dash.development.base_component import Component

from components.editing.loops import loops_of
from components.editing.rules import compared
from components.panels.controls import (
    attributes,
    button,
    icon_button,
    menu,
    message,
    options,
    swatch,
    text_box,
    toggle,
)
from components.panels.feedforward import FeedforwardPanel
from components.panels.loop import LoopPanel
from components.panels.pickers import form_menu
from components.panels.pieces import caption, cautions, messages
from components.panels.reuse import per_design, reused_unless_annotated
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.state.wire import as_a_part
from components.words.measures import worst_ms_of
from components.words.settings import form_problem
from components.words.signals import actuator_word
from components.words.wording import titled, typed
from tuning.basics import DesignError, Severity
from tuning.evaluation import beyond_range
from tuning.structures import STRUCTURES
from tuning.study import MAX_DESIGNS

ROOMY = 2  # with more designs than this, cards start folded
ACTIONS = ("compare", "compare_rules", "equalise")
EQUAL_ROBUSTNESS = "Retune every design that has a rule to its fastest tuning within this worst Ms"
SLOWED = "Slower than its rule suggests, so that no step takes the {} out of its range."
HELD_BACK = "Slower than its rule suggests, so that it holds over the model's uncertainty."
EASED = "Slower than its rule suggests, to ask less of the {}."
SCHEDULED = "Tuned afresh at each operating point. Export has the table."
NO_SET_POINT_CURVE = "Only its load controller is known, so it has no set-point curve."


def designs_panel(scene: Scene) -> list[Component]:
    evaluated, base = scene.evaluated, compared(scene.evaluated)
    lineup = (
        *((each.name, each.structure, each.works, each.view.hidden) for each in evaluated.designs),
    )
    content = (
        _actions,
        lineup,
        base and base.index,
        "current" in evaluated.study.roles,
        evaluated.view.target,
    )
    actions = reused_unless_annotated(scene, content, lambda: [*map(as_a_part, _actions(scene))])
    return [html.Div([_card(scene, design) for design in evaluated.designs]), *actions]


def _actions(scene: Scene) -> list[Component]:
    compare = button("compare", "Compare all", hint="Add every structure that suits this plant")
    equalise = button("equalise", "Equal robustness", hint=EQUAL_ROBUSTNESS)
    target = text_box(scene, "equalise", "worst Ms", typed(scene.view.target), kind="inline")
    hints = [html.P(scene.notes[key], className="hint") for key in ACTIONS if scene.notes.get(key)]
    status = [*messages(scene, "designs", ("add", "present")), *message(scene, "equalise"), *hints]
    return [
        html.Div([_add_menu(scene), _add_present(scene)], className="row actions"),
        html.Div([caption("Settings in"), form_menu(scene)], className="row actions"),
        html.Div(cautions(form_problem(scene.evaluated))),
        html.Details(
            [
                html.Summary("Compare more"),
                html.Div([compare, _compare_rules(scene)], className="row"),
                html.Div([equalise, target], className="row"),
            ],
            className="fold actions",
        ),
        html.Div(status, role="status", className="in-sight"),
    ]


def readouts(scene: Scene, designs: list[Shown]) -> dict[str, list[Component]]:
    """The parts of these designs' cards that change during a drag, by id."""
    return {name: part for design in designs for name, part in _readouts(scene, design).items()}


@per_design
def _readouts(scene: Scene, design: Shown) -> dict[str, list[Component]]:
    found = {
        f"verdict-{design.index}": [verdict(design)],
        f"warnings-{design.index}": _warnings(scene, design),
    }
    for panel in _panels(scene, design):
        found |= panel.readouts()
    return found


def verdict(design: Shown) -> Component:
    if not design.works:
        return html.Span("Not applied", className="badge warning")
    if not design.result.stable:
        return html.Span("Unstable", className="badge danger")
    if failed := design.result.failed_points:
        text = "Fails at a point" if len(failed) == 1 else f"Fails at {len(failed)} points"
        return html.Span(text, className="badge danger")
    is_sound = design.result.is_robust_everywhere and not design.result.may_be_unstable
    kind = "badge" if is_sound else "badge warning"
    hint = "The largest Ms of this design's loops and of the whole, at any operating point"
    return html.Span(
        [html.Small("worst Ms"), f" {worst_ms_of(design.result.weakest)}"],
        className=kind,
        title=hint,
    )


def _is_open(scene: Scene, design: Shown) -> bool:
    is_open = (
        len(scene.evaluated.designs) <= ROOMY if design.view.open is None else design.view.open
    )
    return is_open or not design.works


def _panels(scene: Scene, design: Shown) -> list[LoopPanel | FeedforwardPanel]:
    loops, feedforward = loops_of(scene.evaluated, design.index), FeedforwardPanel(scene, design)
    is_open = _is_open(scene, design)
    return [
        *(
            LoopPanel(scene, design, position, *loop, is_open)
            for position, loop in enumerate(loops)
        ),
        *([feedforward] if feedforward.is_offered else []),
    ]


def _card(scene: Scene, design: Shown) -> Component:
    states = {
        "folded": not _is_open(scene, design),
        "hidden": design.view.hidden,
        "selected": design is scene.evaluated.selected,
    }
    return html.Section(
        _card_parts(scene, design),
        className=" ".join(["card", *(state for state, holds in states.items() if holds)]),
        style={"--design": scene.look.colour(design)},
        key=design.id,
        **attributes(aria_label=f"Design {design.index + 1}: {design.name}"),
    )


@per_design
def _card_parts(scene: Scene, design: Shown) -> list[Component]:
    field, hidden = design.field, design.view.hidden
    is_open = _is_open(scene, design)
    retune = icon_button(
        f"{field}.retune", "retune", f"Reset {design.name} to the recommended tuning"
    )
    header = [
        icon_button(
            f"{field}.open",
            "chevron",
            f"Details of {design.name}",
            not is_open,
            aria_expanded=is_open,
        ),
        swatch(scene, design),
        text_box(
            scene, f"{field}.name", "Name of the design", design.name, kind="name", hide_label=True
        ),
        html.Span(id=f"verdict-{design.index}"),
        html.Span() if design.is_current else retune,
        icon_button(
            f"{field}.hidden", "eye", f"Hide {design.name}", not hidden, aria_pressed=hidden
        ),
        icon_button(f"{field}.duplicate", "copy", f"Duplicate {design.name}"),
        icon_button(f"{field}.remove", "remove", f"Remove {design.name}"),
    ]
    parts = [
        html.Div(header, className="card-head"),
        html.Div(
            [*_inner_choice(scene, design), *(x.component() for x in _panels(scene, design))],
            className="card-body",
        ),
        html.Div(id=f"warnings-{design.index}"),
    ]
    return [*map(as_a_part, parts)]


def _inner_choice(scene: Scene, design: Shown) -> list[Component]:
    current, spec = scene.study.current, scene.study.designs[design.index]
    is_offered = design.role == "recommended" and current and current.structure == "cascade"
    if not (is_offered and design.structure == "cascade"):
        return []
    text = "Leave the inner loop as it is"
    return [toggle(f"{design.field}.keeps_inner", text, on=bool(spec.keeps_inner))]


def _warnings(scene: Scene, design: Shown) -> list[Component]:
    notes = messages(scene, design.field, ("name", "duplicate", "take", "rival", "schedule"))
    if scene.study.designs[design.index].scheduled and scene.study.operating_points:
        notes.append(html.P(SCHEDULED, className="help always"))
    if design.view.load_only:
        notes.append(html.P(NO_SET_POINT_CURVE, className="help"))
    if scene.evaluated.is_held_back(design):
        notes.append(html.P(HELD_BACK, className="help always"))
    elif scene.evaluated.is_slowed(design):
        study = scene.study
        is_within = design.works and not beyond_range(study, design.result.responses)
        text = (SLOWED if is_within else EASED).format(actuator_word(study))
        notes.append(html.P(text, className="help always"))
    if isinstance(design.outcome, DesignError):
        is_general = design.outcome.loop is None  # or else it is shown at its loop
        return notes + message(scene, "", str(design.outcome) if is_general else "")
    return notes + [
        html.P(str(each), className="message" if each.severity is Severity.FAILURE else "caution")
        for each in design.outcome.findings
    ]


def _add_menu(scene: Scene) -> Component:
    """A structure that cannot suit the plant stays in the menu, and choosing it says why."""
    full = len(scene.evaluated.designs) >= MAX_DESIGNS
    prompt = f"The limit is {MAX_DESIGNS} designs" if full else "+ Add design"
    suited = {"": prompt}
    unsuited: dict[str, str] = {}
    for name, structure in STRUCTURES.items():
        reason = scene.evaluated.why_not(name)
        group = unsuited if reason else suited
        group[name] = titled(structure.title, reason.clause(pronoun="").strip() if reason else "")
    choices = options(suited, suited if full else [""])
    if unsuited:
        choices.append(html.Optgroup(options(unsuited), label="Not for this plant", disabled=full))
    return html.Select(
        choices,
        className="add",
        **attributes(data_field="designs.add", data_value="", aria_label="Add a design"),
    )


def _add_present(scene: Scene) -> Component:
    """A button; or, where the plant allows a cascade, a menu."""
    title = "+ Present settings"
    hint = "Type what the controller has now, to see if it should change"
    if "current" in scene.study.roles:
        return html.Span(hidden=True)
    if len(scene.study.model.processes) == 1:
        return button("designs.present", title, "single", "add", hint)
    choices = {"": title, "single": "of one controller", "cascade": "of a cascade"}
    return menu(scene, "designs.present", hint, options(choices, [""]), "", "add")


def _compare_rules(scene: Scene) -> Component:
    """A button; or, for a cascade, a menu of its loops."""
    base, title = compared(scene.evaluated), "Compare rules"
    hint = f"Add copies of {base.name if base else 'a single loop'}, each tuned by another rule"
    if not base or len(base.result.loops) == 1:
        return button("compare_rules", title, hint=hint)
    roles = (each.loop.kind.role for each in base.result.loops)
    loops = {str(at): f"on the {role} loop of {base.name}" for at, role in enumerate(roles)}
    return menu(scene, "compare_rules", hint, options({"": title} | loops, [""]), "", "rules")
