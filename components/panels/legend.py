"""The legend of the designs' curves, for views where their cards are not beside the plots."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import attributes, swatch
from components.state.scene import Scene


def legend(scene: Scene) -> list[Component]:
    return [
        html.Span(
            [swatch(scene, design), html.Span(design.name)],
            className="key caption",
            **attributes(data_design=design.index),
        )
        for design in scene.now.plotted
    ]
