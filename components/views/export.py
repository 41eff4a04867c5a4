"""The Export view: the sheets for a real controller, and files to take away."""

from dash import html
from dash.development.base_component import Component

from components.figures.standard import PLOTS
from components.panels.controls import button, menu, text_box
from components.panels.pickers import design_menu, form_menu
from components.panels.pieces import caption, messages
from components.panels.sheet_card import named
from components.panels.sheets import FORMS, design_sheets, needed_spans
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.jobs import NO_DESIGN, remark

FILES = {
    "report": ("Report", "A first page to hand in, and the details. It prints well"),
    "table": ("Table CSV", "The figures of every design"),
    "curves": ("Curves CSV", "Every step response"),
    "script": ("Python script", "Rebuilds this study with the library"),
}
SPANS = "A span is the top of a signal's range less its bottom. A range under Signals gives it too."


class Export(Tab):
    title = "Export"

    def readouts(self, scene: Scene) -> Regions:
        own = design_sheets(scene, scene.design, FORMS) if scene.now.selected else []
        return super().readouts(scene) | {"settings": own}

    def main(self, scene: Scene) -> list[Component]:
        if not scene.now.selected:
            return [remark(NO_DESIGN)]
        view = scene.now.view
        plots = menu(scene, "view.plot", "Plot to download", PLOTS, view.plot)
        texts = [button("download", text, key, hint=hint) for key, (text, hint) in FILES.items()]
        pictures = [button("download", kind.upper(), kind) for kind in ("svg", "png")]
        files = [
            html.H2("Download"),
            _together(*texts),
            _together(caption("Plot"), plots, *pictures),
        ]
        design = _together(*design_menu(scene))
        controller = _together(caption("Controller"), form_menu(scene))
        return [
            html.Div(files, className="toolbar"),
            html.Div([html.H2("Settings"), design, controller], className="toolbar ruled"),
            _spans(scene),
            html.Div(id="settings", className="settings"),
        ]


def _together(*parts: Component) -> Component:
    return html.Div(parts, className="row together")


def _spans(scene: Scene) -> Component:
    signals, spans = needed_spans(scene, scene.design), scene.now.view.spans
    boxes = [
        text_box(
            scene,
            f"spans.{signal}",
            f"Span of {named(signal)}",
            f"{spans[signal]:.10g}" if signal in spans else "",
            kind="inline span",
        )
        for signal in signals
    ]
    return html.Div(
        [
            *boxes,
            button("spans", "All are in %", hint="Set every span to 100"),
            html.Span(SPANS, className="help"),
            *messages(scene, "spans", signals),
        ],
        className="toolbar",
        hidden=not signals,
    )
