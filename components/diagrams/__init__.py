"""A block diagram for each structure, with its live controller values."""

from collections.abc import Callable
from typing import cast

from dash import html
from dash.development.base_component import Component

from components.diagrams import predictors
from components.diagrams.parts import Subject
from components.diagrams.plain_feedback import midranging, nested_loops
from components.diagrams.sketch import Sketch
from components.state.evaluated import Shown
from components.state.scene import Scene

Drawing = Callable[[Sketch, Subject], None]
DRAWINGS: dict[str, Drawing] = {
    "single": nested_loops,
    "cascade": nested_loops,
    "imc_cascade": predictors.imc_cascade,
    "smith": predictors.smith,
    "integrating_smith": predictors.integrating_smith,
    "unstable_smith": predictors.unstable_smith,
    "ajmeri_ali": predictors.ajmeri_ali,
    "midranging": midranging,
}


def diagram(scene: Scene, design: Shown) -> Component:
    sketch = Sketch()
    loops = [result.loop for result in design.result.loops]
    subject = Subject(loops, design.result.feedforward, scene.evaluated)
    DRAWINGS[design.structure](sketch, subject)
    svg = sketch.svg(f"Block diagram of {design.name}", scene.look.colour(design))
    # Dash has no classes for SVG, so this can only be part of a readout or of the report.
    return html.Div(cast(Component, svg))
