"""The example menu, the plant typeset, and its editor."""

from functools import cache, partial

from dash import html
from dash.development.base_component import Component

from components.diagrams.equipment import equipment_drawing
from components.editing.plant import LAYOUTS, layout_of
from components.panels.aim import aim_panel
from components.panels.controls import button, menu, message, options, text_box
from components.panels.operating_points import points_editor
from components.panels.pieces import caption, messages
from components.panels.reuse import reused_unless_annotated
from components.panels.signals import signals_editor
from components.panels.typeset import typeset
from components.state.scene import Scene
from components.state.wire import as_a_part
from components.words.signals import step_names, stepped_signal, unit_of
from components.words.wording import process_role, process_symbol, titled, typed
from tuning.plant import Plant, Process
from tuning.study import EXAMPLE_GROUPS, EXAMPLES, TIME_UNITS, preset

PARTS = ("gain", "lags", "integrators", "delay")


def plant_panel(scene: Scene) -> list[Component]:
    evaluated, view = scene.evaluated, scene.view
    if any(field.startswith("plant.") for field in scene.notes):
        return _plant_panel(scene)
    shown = view.tab, view.example, view.fit_horizon, repr(view.loads), bool(drawing(scene))
    content = _plant_panel, shown, bool(evaluated.in_use(evaluated.study.model).fast_input)
    return reused_unless_annotated(scene, content, lambda: [*map(as_a_part, _plant_panel(scene))])


def _plant_panel(scene: Scene) -> list[Component]:
    study = scene.study
    model, in_use = study.model, scene.evaluated.in_use
    why = "Curves and figures are for the real plant. The controllers are tuned on the model."
    flags = []
    if in_use(study.real) != in_use(model) and scene.view.tab != "robustness":
        flags.append(button("view.tab", "Mismatch is on", "robustness", "badge warning", why))
    is_nonlinear = study.limits or study.valve or study.nonlinear or study.timeline
    if is_nonlinear and scene.view.tab != "equipment":
        flags.append(
            button("view.tab", "Linear loop shown; see Equipment", "equipment", "badge warning")
        )
    hint: list[Component | str] = [
        "The knobs kept their values. ",
        button("designs.retune", "Retune for this plant", kind="link"),
    ]
    pinned = any(
        loop.keys() - {"rule", "form", "b"}
        for d in study.designs
        for loop in d.loops or []
        if loop.get("rule") != "manual" or "form" not in loop
    )
    is_drawn, typeset_plant = bool(drawing(scene)), [formulas(in_use(model))]
    return [
        _example_menu(scene),
        html.Div(id="drawing"),
        html.P(study.source.equipment, className="help about", hidden=not is_drawn),
        html.Div([] if is_drawn else typeset_plant),
        html.Div(
            [
                html.Details(
                    [
                        html.Summary("Edit plant"),
                        *(typeset_plant if is_drawn else []),
                        *_editor(scene),
                    ],
                    className="fold",
                    id="plant-editor",
                ),
                html.Details(
                    [html.Summary("Signals and scan time"), *signals_editor(scene)],
                    className="fold",
                    id="signals-editor",
                ),
            ],
            className="folds",
        ),
        html.Div(aim_panel(scene)),
        html.Div(flags, className="row"),
        html.P(
            hint,
            className="hint",
            hidden=not (pinned and any(field.startswith("plant.") for field in scene.notes)),
        ),
    ]


def drawing(scene: Scene) -> list[Component]:
    found = equipment_drawing(scene)
    return [] if found is None else [found]


def time_unit_menu(scene: Scene) -> Component:
    units = {unit: f"time in {unit}" for unit in TIME_UNITS}
    return menu(scene, "time_unit", "Time unit", units, scene.study.time_unit)


@cache
def _examples() -> list[Component]:
    return [
        html.Optgroup(options({name: preset(name)["title"] for name in names}), label=group)
        for group, names in EXAMPLE_GROUPS.items()
    ]


def _example_menu(scene: Scene) -> Component:
    current = scene.view.example if scene.view.example in EXAMPLES else ""
    own = html.Option(
        scene.study.title or "Your own plant", value="", disabled=True, hidden=bool(current)
    )
    choice = menu(scene, "example", "Example", [own, *_examples()], current)
    new = button("new", "New", hint="Start from your own plant and its present settings")
    return html.Div([choice, new], className="example")


def formulas(plant: Plant) -> Component:
    listed = [
        _formula(process_symbol(plant, index), process_role(plant, index), process)
        for index, process in enumerate(plant.processes)
    ]
    if plant.fast_input:
        listed.append(_formula("Gf", "fast input", plant.fast_input))
    if plant.measured_load:
        listed.append(_formula("Gd", "measured load", plant.measured_load))
    if plant.load_paths:
        listed += [
            _formula("Load path", process_role(plant, index), path)
            for index, path in enumerate(plant.load_paths)
        ]
    return html.Div(listed, className="formulas")


def _formula(symbol: str, role: str, process: Process) -> Component:
    return html.Div([caption(f"{symbol} {role}"), typeset(process)])


def _editor(scene: Scene) -> list[Component]:
    study = scene.study
    source = study.source
    origin = " ".join(filter(None, [source.file and f"Fitted to {source.file}.", source.note]))
    return [
        html.P(origin, className="help", hidden=not origin),
        html.Div(
            [
                menu(scene, "plant.layout", "Layout", LAYOUTS, layout_of(study.model)),
                time_unit_menu(scene),
            ],
            className="row",
        ),
        html.Div(message(scene, "plant.layout")),
        html.Div([_process(scene, index) for index in range(len(study.model.processes))]),
        html.P(
            "Press Enter to apply. Put spaces between lags; a lag of −20 is the unstable 20s−1.",
            className="help",
        ),
        _formula_box(
            scene,
            "plant.measured_load",
            "Gd, from a measured load to y, for feedforward",
            study.plant.measured_load,
            "none",
        ),
        *points_editor(scene),
        html.Details(
            [html.Summary("Real plant, loads and steps"), *_rare_options(scene)], className="fold"
        ),
    ]


def _process(scene: Scene, index: int) -> Component:
    study, field = scene.study, f"plant.processes.{index}"
    model, process = study.model, study.model.processes[index]
    labels = ("Gain", "Lags", "Integrators", "Dead time")
    values = (
        typed(process.gain),
        "  ".join(map(typed, process.lags)),
        str(process.integrators),
        typed(process.delay),
    )
    simple = process.has_only_lags
    boxes = [
        text_box(scene, f"{field}.{part}", label, value if simple else "", disabled=not simple)
        for part, label, value in zip(PARTS, labels, values, strict=True)
    ]
    title = f"{process_symbol(model, index)}, {process_role(model, index)}"
    notes = messages(scene, field, PARTS)
    text = study.plant.processes[index]
    return html.Fieldset(
        [
            html.Legend(title),
            text_box(scene, field, f"{title}, as text", text, kind="text", hide_label=True),
            html.Div(message(scene, field)),
            html.Div(boxes, className="parts", hidden=not simple),
            html.Div(notes),
        ]
    )


def _formula_box(scene: Scene, field: str, label: str, value: str | None, empty: str) -> Component:
    box = text_box(scene, field, label, value or "", placeholder=empty, kind="text")
    return html.Div([box, *message(scene, field)])


def _rare_options(scene: Scene) -> list[Component]:
    study, model = scene.study, scene.study.model
    formula_box = partial(_formula_box, scene)
    rows = []
    overrides = [("actual.processes", "Real {}", study.actual and study.actual.processes)]
    if model.is_parallel:
        overrides.append(("plant.load_paths", "Load path beside {}", study.plant.load_paths))
    for field, label, texts in overrides:
        for index, own in enumerate(study.plant.processes):
            text = texts[index] if texts and texts[index] != own else None
            symbol = process_symbol(model, index)
            rows.append(
                formula_box(f"{field}.{index}", label.format(symbol), text, f"the same as {symbol}")
            )
    if model.measured_load:
        real = study.actual.measured_load if study.actual else None
        rows.append(formula_box("actual.measured_load", "Real Gd", real, "the same as Gd"))
    label = "Gf, from a fast second actuator to y, for mid-ranging"
    rows.append(formula_box("plant.fast_input", label, study.plant.fast_input, "none"))

    steps = {
        name: titled(title, unit_of(study, stepped_signal(model, name)))
        for name, title in step_names(scene.evaluated).items()
    }
    fixed = "" if scene.view.fit_horizon else typed(scene.evaluated.horizon)
    sizes = [
        text_box(scene, f"steps.{name}", title, typed(study.steps.get(name, 1)))
        for name, title in steps.items()
    ]
    label, automatic = f"Horizon ({study.time_unit})", f"auto: {typed(scene.evaluated.horizon)}"
    sizes.append(text_box(scene, "horizon", label, fixed, placeholder=automatic))
    notes = [*messages(scene, "steps", steps), *message(scene, "horizon")]
    rows.append(text_box(scene, "title", "Name of the study", study.title))
    notes += message(scene, "title")
    return [*rows, html.Div(sizes, className="pairs"), html.Div(notes)]
