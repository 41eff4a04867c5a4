"""Limits, the valve's faults, noise, the scan and the timeline. What is not in use is folded."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import (
    button,
    icon_button,
    knob_row,
    menu,
    message,
    span,
    text_box,
    toggle,
    unfolded_if,
)
from components.panels.pieces import caption, cautions, messages, panel
from components.state.evaluated import Evaluated
from components.state.scene import Scene
from components.words.run import LIMITED, run_start, step_unit
from components.words.signals import in_unit, step_names, unit_of
from components.words.wording import in_full, titled, typed
from tuning.rules import Scale
from tuning.runs import late_steps, timeline_of
from tuning.study import ActuatorLimits, Limits, Noise, SquareWave, Valve

EquipmentBox = tuple[str, str, float | None]
VALVE_HELP = (
    "A stuck valve frees when its signal turns back by the stick, or goes on by the jump. With no "
    "jump, that is a dead band. A curve above 0 is equal-percentage."
)


def _boxes(scene: Scene, prefix: str, boxes: list[EquipmentBox]) -> Component:
    fields = [
        text_box(
            scene, f"{prefix}.{key}", label, "" if x is None else in_full(x), placeholder="none"
        )
        for key, label, x in boxes
    ]
    notes = messages(scene, prefix, [key for key, _, _ in boxes])
    return html.Div([html.Div(fields, className="spread"), *notes])


def _fold(scene: Scene, title: str, field: str, *parts: Component, in_use: bool) -> Component:
    is_wanted = in_use or any(drafted.startswith(field) for drafted in scene.page.drafts)
    return html.Details([html.Summary(title), *parts], className="fold", **unfolded_if(is_wanted))


def equipment_panel(scene: Scene) -> list[Component]:
    study = scene.study
    limits = study.limits or Limits()
    ranges = _range(scene, "valve", "Valve", limits.valve)
    if scene.evaluated.in_use(study.model).fast_input:
        ranges += _range(scene, "fast_input", "Fast", limits.fast_input)
    head = [
        html.H2("Equipment"),
        toggle("limits.anti_windup", "Anti-windup", on=limits.anti_windup),
    ]
    reactor: list[Component | str] = [
        "The run is on the nonlinear reactor. ",
        button("nonlinear", "Use the linear plant", kind="link"),
    ]
    parts = [
        *ranges,
        _valve(scene),
        _noise(scene),
        html.P(reactor, className="hint", hidden=not study.nonlinear),
    ]
    return [panel(head, *parts, kind="card equipment wide-labels"), _timeline(scene)]


def _range(scene: Scene, actuator: str, name: str, limits: ActuatorLimits) -> list[Component]:
    study, signal, field = scene.study, LIMITED[actuator], f"limits.{actuator}"
    start, unit, time = run_start(study, signal), unit_of(study, signal), study.time_unit
    low, high = (
        None if end is None else round(start + end, 10) for end in (limits.min, limits.max)
    )
    boxes: list[EquipmentBox] = [
        ("min", titled(f"{name} min", unit), low),
        ("max", titled("max", unit), high),
        ("rate", titled("rate", f"{unit} per {time}".strip()), limits.rate),
    ]
    own = study.signals.of(signal).name or "It"
    starting = f"{own} starts at {in_unit(typed(start), unit)}. "
    words: list[Component | str] = [starting if start else "Limits count from the start. "]
    ends = study.signals.range_of(signal)
    if ends and ends[0] <= start <= ends[1] and ends != (low, high):
        whole = f"{in_full(ends[0])} to {in_unit(in_full(ends[1]), unit)}"
        words.append(button(f"{field}.take", f"Use its range, {whole}", kind="link"))
    note = html.P(words, className="help")
    return [_boxes(scene, field, boxes), html.Div([note, *message(scene, f"{field}.take")])]


def _valve(scene: Scene) -> Component:
    study = scene.study
    valve, unit = study.valve or Valve(), unit_of(study, "u")
    stiction: list[EquipmentBox] = [
        ("stick", titled("Stick", unit), valve.stick or None),
        ("jump", titled("Jump", unit), valve.jump or None),
    ]
    # The curvature is per unit of the valve, so over a wide range a little goes far.
    most = 1.5 / max(study.signals.spans.get("u", 0) / 4, 1)
    label = "Curvature of the valve"
    return _fold(
        scene,
        "Sticky or curved valve",
        "valve.",
        _boxes(scene, "valve", stiction),
        knob_row(
            scene, "valve.curvature", "Curve", label, valve.curvature, Scale((-most, most)), ""
        ),
        html.P(VALVE_HELP, className="help"),
        in_use=valve != Valve(),
    )


def _noise(scene: Scene) -> Component:
    study = scene.study
    noise, inner = study.noise or Noise(), study.model.measurements[:-1]
    sizes: list[EquipmentBox] = [("y", titled("RMS on y", unit_of(study, "y")), noise.y or None)]
    if inner:
        units = " or ".join(dict.fromkeys(filter(None, (unit_of(study, each) for each in inner))))
        sizes.append(("inner", titled("RMS on inner", units), noise.inner or None))
    shape: list[EquipmentBox] = [
        ("bandwidth", f"Up to (rad/{study.time_unit})", study.bandwidth),
        ("seed", "Seed", noise.seed),
    ]
    rows = (_boxes(scene, "noise", boxes) for boxes in (sizes, shape))
    return _fold(scene, "Noise", "noise.", *rows, in_use=study.is_noisy)


def _step_titles(evaluated: Evaluated) -> dict[str, str]:
    return step_names(evaluated) | ({"load": "Flow F"} if evaluated.study.nonlinear else {})


def _timeline(scene: Scene) -> Component:
    study = scene.study
    timeline, titles = timeline_of(study, scene.evaluated.horizon), _step_titles(scene.evaluated)
    rows, late = [], late_steps(study)
    for index, event in enumerate(timeline.steps):
        field, number = f"timeline.steps.{index}", f"step {index + 1}"
        cells = [
            text_box(scene, f"{field}.at", f"Time of {number}", typed(event.at), hide_label=True),
            menu(scene, f"{field}.on", f"Where {number} enters", titles, event.on),
            text_box(
                scene, f"{field}.size", f"Size of {number}", typed(event.size), hide_label=True
            ),
            span(step_unit(study, event.on), "unit"),
            icon_button(f"{field}.remove", "remove", f"Remove {number}"),
        ]
        notes = [*messages(scene, field, ("at", "on", "size")), *cautions(late.get(f"{field}.at"))]
        rows.append(html.Div([html.Div(cells, className="event"), *notes]))
    head = [
        html.H2("Timeline"),
        button("timeline.steps.add", "Add a step", kind="link"),
        button("timeline.clear", "Reset", kind="link"),
    ]
    captions = [caption(text) for text in (f"at ({study.time_unit})", "step on", "size", "")]
    has_units = any(step_unit(study, event.on) for event in timeline.steps)
    return panel(
        head,
        html.Div(captions, className="event"),
        html.Div([*rows, *message(scene, "timeline.steps.add")]),
        _boxes(scene, "timeline", [("end", f"End ({study.time_unit})", timeline.end)]),
        _square_wave(scene, timeline.square_wave),
        kind="card equipment with-units" if has_units else "card equipment",
    )


def _square_wave(scene: Scene, wave: SquareWave | None) -> Component:
    study, field = scene.study, "timeline.square_wave"
    boxes: list[EquipmentBox] = [
        ("period", titled("Period", study.time_unit), wave.period if wave else None)
    ]
    on = []
    if wave:
        boxes += [
            ("size", titled("size", step_unit(study, wave.on)), wave.size),
            ("at", titled("from", study.time_unit), wave.at),
        ]
        label = "Where the square wave enters"
        on.append(menu(scene, f"{field}.on", label, _step_titles(scene.evaluated), wave.on))
    return _fold(scene, "Square wave", field, _boxes(scene, field, boxes), *on, in_use=bool(wave))
