"""The pieces of markup that many panels are built from."""

from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.figures.base import Figure
from components.panels.controls import attributes, graph, message, swatch
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.state.wire import reused


def panel(head: list[Component], *body: Component, kind: str = "panel", **more: Any) -> Component:
    return html.Section([html.Div(head, className="panel-head"), *body], className=kind, **more)


def plot_panel(
    name: str, figure: Figure, head: list[Component], *foot: Component, **more: Any
) -> Component:
    return panel(head, graph(name, figure, f"The {name} plot"), *foot, **more)


def caption(text: str) -> Component:
    return html.Span(text, className="caption")


def cautions(*found: object) -> list[Component]:
    """Return a paragraph for each finding, refusal or sentence that is not None or empty."""
    return [html.P(str(each), className="caution") for each in found if each]


def terms(pairs: Iterable[tuple[str, str]]) -> list[Component]:
    """Set each symbol in italics, beside its value."""
    return [html.Span([_symbol(symbol), f" {value}"]) for symbol, value in pairs]


@reused
def _symbol(symbol: str) -> Component:
    return html.I(symbol)


def messages(scene: Scene, prefix: str, keys: Iterable[str]) -> list[Component]:
    """Return the error messages of these fields under one prefix."""
    return [note for key in keys for note in message(scene, f"{prefix}.{key}")]


def column_titles(*titles: str) -> Component:
    return html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))


def design_name(scene: Scene, design: Shown, suffix: str = "") -> Component:
    """Return the heading of a design's row in a table."""
    name = [swatch(scene, design), html.Span(design.name + suffix)]
    return html.Th(html.Div(name, className="design-name"), scope="row")


def legend(scene: Scene) -> list[Component]:
    """Name the designs' curves, for views where their cards are not beside the plots."""
    return [
        html.Span(
            [swatch(scene, design), html.Span(design.name)],
            className="key caption",
            **attributes(data_design=design.index),
        )
        for design in scene.evaluated.plotted
    ]
