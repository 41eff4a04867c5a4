"""Starting a loop of one's own: its plant, its signals and its present settings, on one sheet."""

from dash import html
from dash.development.base_component import Component

from components.editing.loops import loops_of
from components.figures.plant import open_loop_figure
from components.panels.aim import QUESTION, aim_panel
from components.panels.controls import button, message, switch, text_box, toggle
from components.panels.loop import LoopPanel
from components.panels.pieces import plot_panel
from components.panels.plant import formulas, time_unit_menu
from components.panels.shapes import kind_buttons, number_boxes
from components.panels.signals import signals_editor
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.words.signals import move, name_of

STRUCTURES = {"single": "One controller", "cascade": "Cascade"}
INNER = "A second sensor between the valve and the measurement, such as a flow, allows a cascade"


class NewLoopView(Tab):
    title = "New"
    stands_under = "tune"

    def sidebar(self, scene: Scene) -> Regions:
        return {"plant": [], "designs": [], "legend": []}

    def readouts(self, scene: Scene) -> Regions:
        return {name: part for loop in _loops(scene) for name, part in loop.readouts().items()}

    def main(self, scene: Scene) -> list[Component]:
        study = scene.study
        name = text_box(scene, "title", "Name of the loop", study.title, placeholder="e.g. TIC-101")
        sheet = [
            _section("1", "What does it do after a step of the valve?", _plant(scene)),
            _section("2", "Its signals", [name, *message(scene, "title"), *signals_editor(scene)]),
            _section("3", "Its present settings", _present(scene)),
            _section("4", QUESTION, aim_panel(scene, is_roomy=True)),
            html.Div(button("view.tab", "Tune this loop", "tune", "primary"), className="onward"),
        ]
        stepped = f"{name_of(study, 'u')} {move(study, 'u', study.steps.get('load', 1))}"
        head: list[Component] = [html.H2(f"The plant alone: {stepped}")]
        plot = plot_panel("open-loop", open_loop_figure(scene), head, formulas(study.model))
        return [html.Div([html.Div(sheet, className="sheet"), plot], className="new-loop")]


def _section(number: str, title: str, parts: list[Component]) -> Component:
    remark = html.Small("" if number == "1" else " optional")
    return html.Section([html.H2([html.Span(number), title, remark]), *parts])


def _plant(scene: Scene) -> list[Component]:
    last = len(scene.study.model.processes) - 1
    tools = [
        toggle("shape.inner", "It has an inner measurement", on=last > 0, hint=INNER),
        time_unit_menu(scene),
        button("view.tab", "Or open a recorded test", "fit", "link"),
    ]
    inner = [html.H3("From the valve to the inner measurement"), *number_boxes(scene, 0)]
    return [
        kind_buttons(scene, last),
        html.H3("From the inner measurement to the outer", hidden=not last),
        *number_boxes(scene, last),
        html.Div(inner if last else []),
        html.Div(tools, className="row"),
    ]


def _loops(scene: Scene) -> list[LoopPanel]:
    return [
        LoopPanel(scene, design, position, *loop, is_open=False)
        for design in scene.evaluated.designs[:1]
        for position, loop in enumerate(loops_of(scene.evaluated, 0))
    ]


def _present(scene: Scene) -> list[Component]:
    loops = [loop.as_a_form() for loop in _loops(scene)[::-1]]
    if len(scene.study.model.processes) == 1 or not loops:
        return [html.Div(), *loops]
    structure = scene.evaluated.designs[0].structure
    return [switch("shape.structure", "Present structure", STRUCTURES, structure), *loops]
