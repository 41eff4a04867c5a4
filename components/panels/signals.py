"""The signals' names, units, operating points and ranges, and the scan time."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import message, span, text_box
from components.panels.pieces import caption, cautions, messages
from components.state.scene import Scene
from components.words.signals import signals_of
from components.words.wording import in_full, signal_symbol
from tuning.evaluation import odd_values
from tuning.study import SignalSpec

COLUMNS = {"name": "Name", "unit": "Unit", "start": "Runs at", "range": "Range"}
SYMBOLS = {"u_fast": "fast", "measured_load": "load"}
HINTS = {
    "y": ("measurement", "e.g. °C", "e.g. 80", "e.g. 0 to 150"),
    "u": ("valve", "e.g. %", "e.g. 45", "e.g. 0 to 100"),
    "u_fast": ("fast input", "", "", ""),
    "measured_load": ("measured load", "", "", ""),
}


def signals_editor(scene: Scene) -> list[Component]:
    study = scene.study
    head = html.Div([html.Span(), *map(caption, COLUMNS.values())], className="signal-row")
    label, scan = f"Scan time ({study.time_unit})", f"{study.scan_time:.6g}"
    return [
        html.Div([head, *(_row(scene, signal) for signal in signals_of(study.model))]),
        text_box(
            scene,
            "scan_time",
            label,
            scan if study.scan_time else "",
            placeholder="continuous",
            kind="inline scan-time",
        ),
        html.Div(message(scene, "scan_time")),
    ]


def range_text(signal: SignalSpec) -> str:
    return " to ".join(map(in_full, signal.range or ()))


def _row(scene: Scene, signal: str) -> Component:
    own, field = scene.study.signals.of(signal), f"signals.{signal}"
    symbol = SYMBOLS.get(signal) or signal_symbol(signal)
    start = "" if own.start is None else in_full(own.start)
    role, *examples = HINTS.get(signal, ("inner measurement", "", "", ""))
    boxes = [
        text_box(
            scene,
            f"{field}.{key}",
            f"{title}, {role} {symbol}",
            value,
            placeholder=hint,
            kind="signal",
            hide_label=True,
        )
        for (key, title), value, hint in zip(
            COLUMNS.items(),
            (own.name, own.unit, start, range_text(own)),
            (role, *examples),
            strict=True,
        )
    ]
    cells = html.Div([span(symbol, "symbol"), *boxes], className="signal-row")
    odd = odd_values(scene.study).get("steps.setpoint" if signal == "y" else f"{field}.start")
    return html.Div([cells, *messages(scene, field, COLUMNS), *cautions(odd)])
