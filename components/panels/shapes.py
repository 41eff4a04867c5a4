"""A new loop's kind, as small pictures of its step, and the few numbers that each kind takes."""

from functools import cache

from dash import html
from dash.development.base_component import Component

from components.editing.new_loop import FIRST_SHAPE, NUMBERS
from components.editing.number_boxes import shape_boxes
from components.panels.controls import attributes, svg_source, text_box
from components.panels.pieces import messages
from components.state.scene import Scene
from components.words.wording import titled, typed
from tuning.plant import SHAPES, Plant, Shape, open_loop_step

KINDS = {
    "settles": ("Settles", "A temperature, a flow or a pressure"),
    "ramps": ("Ramps", "A level or a position"),
    "oscillates": ("Oscillates", "A spring, a shaft or a sloshing tank"),
    "runs_away": ("Runs away", "A reactor that heats itself"),
}
GAIN_MEANING = (
    "The gain is the change that one unit of input makes. It is negative if that is a fall."
)
RAMP_MEANING = (
    "The slope is that after one unit of input, and negative for a fall. For a surge tank, whose "
    "level may wander, raise τc afterwards until the valve is calm enough."
)


def kind_buttons(scene: Scene, index: int) -> Component:
    shape = Shape.of(scene.study.model.processes[index])
    buttons = [
        html.Button(
            [html.Img(src=_picture(kind, scene.look.colours[0]), alt=""), KINDS[kind][0]],
            title=KINDS[kind][1],
            **attributes(
                data_field=f"shape.{index}.kind",
                data_value=kind,
                aria_pressed=bool(shape and shape.kind == kind),
            ),
        )
        for kind in SHAPES
    ]
    named = attributes(aria_label="After a step of the valve, it")
    return html.Div(buttons, className="kinds", role="group", **named)


def number_boxes(scene: Scene, index: int) -> list[Component]:
    study = scene.study
    shape = Shape.of(study.model.processes[index]) or FIRST_SHAPE
    boxes = [
        text_box(
            scene,
            f"shape.{index}.{key}",
            titled(box.name, box.unit),
            typed(getattr(shape, key)),
            kind="eager",
        )
        for key, box in shape_boxes(scene.evaluated, index).items()
    ]
    notes = messages(scene, f"shape.{index}", ("kind", *NUMBERS))
    meaning = RAMP_MEANING if shape.kind == "ramps" else GAIN_MEANING
    explained = html.P(meaning, className="help", hidden=index < len(study.model.processes) - 1)
    return [html.Div(boxes, className="spread"), explained, html.Div(notes)]


@cache
def _picture(kind: str, colour: str) -> str:
    step = open_loop_step(Plant("series", (Shape(kind, 1.0, 1.0, 0.8).process,)), 1.0)
    x, y = 2 + 60 * step.t / step.t[-1], 30 - 27 * step.signals["y"] / step.signals["y"].max()
    points = " ".join(f"{across:.1f},{up:.1f}" for across, up in zip(x, y, strict=True))
    return svg_source(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 32">'
        f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/></svg>'
    )
