"""The Export view: the sheets for a real controller, and files to take away."""

from dash import html
from dash.development.base_component import Component

from components.figures.standard import PLOTS
from components.panels.controls import button, menu, text_box
from components.panels.pickers import design_menu, form_menu
from components.panels.pieces import caption, messages
from components.panels.sheet_card import named
from components.panels.sheets import FORMS, design_sheets, ranged_signals
from components.panels.signals import range_text
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.jobs import NO_DESIGN, remark

FILES = {
    "report": ("Report", "A first page to hand in, and the details. It prints well"),
    "table": ("Table CSV", "The figures of every design"),
    "curves": ("Curves CSV", "Every step response"),
    "script": ("Python script", "Rebuilds this study with the library"),
}


class ExportView(Tab):
    title = "Export"

    def readouts(self, scene: Scene) -> Regions:
        own = design_sheets(scene, scene.design, FORMS) if scene.evaluated.selected else []
        return super().readouts(scene) | {"settings": own}

    def main(self, scene: Scene) -> list[Component]:
        if not scene.evaluated.selected:
            return [remark(NO_DESIGN)]
        view = scene.view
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
            _ranges(scene),
            html.Div(id="settings", className="settings"),
        ]


def _together(*parts: Component) -> Component:
    return html.Div(parts, className="row together")


def _ranges(scene: Scene) -> Component:
    """Return boxes for the ranges that the chosen PID form needs, the same as under Signals."""
    signals, study = ranged_signals(scene, scene.design), scene.study
    boxes = [
        text_box(
            scene,
            f"signals.{signal}.range",
            f"Range of {named(signal)}",
            range_text(study.signals.of(signal)),
            placeholder=f"span {span:g}"
            if (span := scene.evaluated.spans.get(signal))
            else "e.g. 0 to 150",
            kind="inline span",
        )
        for signal in signals
    ]
    hint = "Give each that is empty the range 0 to 100"
    is_complete = {*signals} <= {*study.signals.spans}
    return html.Div(
        [
            *boxes,
            *([] if is_complete else [button("all_in_percent", "All are in %", hint=hint)]),
            *messages(scene, "signals", (f"{signal}.range" for signal in signals)),
        ],
        className="toolbar",
        hidden=not signals,
    )
