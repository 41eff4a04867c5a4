"""Small drawings of the examples' equipment, with the selected design's loops on them."""

from functools import lru_cache
from typing import cast

from dash import html
from dash.development.base_component import Component

from components.diagrams.equipment import machines, vessels
from components.diagrams.equipment.layout import Layout
from components.diagrams.equipment.loops import Scheme, described, draw_instruments
from components.diagrams.equipment.pen import Pen
from components.state.scene import Scene
from tuning.structures import STRUCTURES

LAYOUTS = {
    "heat-exchanger": vessels.HEAT_EXCHANGER,
    "level": vessels.LEVEL,
    "jacketed-reactor": vessels.JACKETED_REACTOR,
    "paper-machine": machines.PAPER_MACHINE,
    "two-valves": machines.TWO_VALVES,
    "servo": machines.SERVO,
}


def equipment_drawing(scene: Scene) -> Component | None:
    """Return the drawing that the study names, or None if there is none that fits its plant."""
    layout, plant = LAYOUTS.get(scene.view.drawing), scene.study.model
    if layout is None or not layout.fits(plant):
        return None
    scheme, colour = Scheme(), None
    if design := scene.evaluated.selected:
        places = [result.loop.place for result in design.result.loops]
        is_fed = design.result.feedforward is not None
        scheme = Scheme.of(STRUCTURES[design.structure], places, is_fed=is_fed)
        colour = scene.look.colour(design)
    return _drawn(layout, scheme, colour, has_load=plant.measured_load is not None)


@lru_cache(maxsize=128)
def _drawn(layout: Layout, scheme: Scheme, colour: str | None, *, has_load: bool) -> Component:
    pen = Pen()
    layout.draw(pen)
    draw_instruments(pen, layout, scheme, has_load=has_load)
    # Dash has no classes for SVG, so this can only be part of a readout or of the report.
    return html.Div(cast(Component, pen.svg(described(layout, scheme), colour)))
