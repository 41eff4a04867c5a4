"""The one question of what the loop is for, and the limits that its answer asks for."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import menu, switch, text_box
from components.panels.pieces import messages
from components.state.scene import Scene
from components.words.signals import actuator_word, load_name, stepped_signal, unit_of
from components.words.wording import titled, typed
from tuning.evaluation import lacking, upset_of
from tuning.rules import Averaging
from tuning.study import Noise

QUESTION = "What is the loop for?"
TITLES = {
    "tight": "Hold it tight",
    "spare_valve": "Spare the valve",
    "smooth_flow": "Smooth the flow",
}
KEYS = ("kind", "y", "inner", "movement", "upset", "size", "swing")


def aim_panel(scene: Scene, *, is_roomy: bool = False) -> list[Component]:
    kind, missing = scene.study.aim.kind, lacking(scene.study)
    if is_roomy:
        choice = switch("aim.kind", QUESTION, TITLES, kind)
    else:
        choice = menu(
            scene, "aim.kind", QUESTION, {k: f"Aim: {x.lower()}" for k, x in TITLES.items()}, kind
        )
    limits = {"spare_valve": _noise, "smooth_flow": _swing}[kind](scene) if kind != "tight" else []
    notes = messages(scene, "aim", KEYS) or (
        [html.P(str(missing), className="hint")] if missing else []
    )
    return [
        html.Div([choice, html.Div(limits, className="limits"), html.Div(notes)], className="aim")
    ]


def _box(scene: Scene, key: str, title: str, signal: str, value: float | None) -> Component:
    label = titled(title, unit_of(scene.study, signal))
    return text_box(scene, f"aim.{key}", label, typed(value) if value else "")


def _noise(scene: Scene) -> list[Component]:
    study, noise, sensors = (
        scene.study,
        scene.study.noise or Noise(),
        scene.study.model.measurements,
    )
    moved = f"{actuator_word(study).capitalize()} may move, RMS"
    inner = _box(scene, "inner", "Inner noise", sensors[0], noise.inner)
    return [
        _box(scene, "y", "Noise, RMS", "y", noise.y),
        *([inner] if len(sensors) > 1 else []),
        _box(scene, "movement", moved, "u", study.aim.movement),
    ]


def _swing(scene: Scene) -> list[Component]:
    study, upset = scene.study, upset_of(scene.study)
    offered = (each for each in Averaging.key("upset").choices if each in study.model.loads)
    loads = {each: load_name(scene.evaluated, each) for each in offered}
    return [
        *([menu(scene, "aim.upset", "Which upset", loads, upset)] if len(loads) > 1 else []),
        _box(scene, "size", "Upset", stepped_signal(study.model, upset), study.steps.get(upset, 1)),
        _box(scene, "swing", "Swing, ±", "y", study.aim.swing),
    ]
