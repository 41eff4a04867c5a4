"""Controls that report to the server by the `data-field` on or round them; see edits.js."""

import base64
import math
from collections.abc import Iterable, Mapping
from typing import Any, cast

from dash import dcc, html
from dash.development.base_component import Component

from components.figures.base import CONFIG, Figure
from components.state.evaluated import Shown
from components.state.look import Look
from components.state.page import Range
from components.state.scene import Scene
from components.state.wire import frozen, reused
from components.words.wording import compact
from tuning.rules import Scale

Options = Mapping[str, str]


def attributes(**named: object) -> dict[str, Any]:
    """Turn keywords into HTML attributes: `aria_label` becomes `aria-label`."""
    return {
        key.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for key, value in named.items()
        if value is not None
    }


def unfolded_if(wanted: bool) -> dict[str, Any]:
    """Return the arguments that open an `html.Details`, or none, to leave it as the user did."""
    return {"open": True} if wanted else {}


def element_id(kind: str, field: str) -> str:
    return f"{kind}-{field.replace('.', '-')}"


def _shown(scene: Scene, field: str, value: str) -> str:
    return scene.page.drafts[field].value if field in scene.page.drafts else value


def message(scene: Scene, field: str, otherwise: str = "") -> list[Component]:
    text = scene.page.drafts[field].message if field in scene.page.drafts else otherwise
    return [html.P(text, className="message", role="alert")] if text else []


def text_box(
    scene: Scene,
    field: str,
    label: str,
    value: str,
    *,
    placeholder: str = "",
    kind: str = "number",
    hide_label: bool = False,
    disabled: bool = False,
) -> Component:
    """Return a labelled box, in which inputs.js puts a native input.

    Dash's input puts its caret and its text back a moment after each change, which scrambles any
    keys that have come since.
    """
    caption = span(label, "unseen" if hide_label else "caption")
    kind = f"{kind} wrong" if field in scene.page.drafts else kind
    return _box(field, caption, _shown(scene, field, value), placeholder, kind, disabled)


@reused
def _box(
    field: str, caption: Component, text: str, placeholder: str, kind: str, disabled: bool
) -> Component:
    named = attributes(data_text=text, data_placeholder=placeholder, data_disabled=disabled)
    box = html.Span(className="slot", **named)
    return frozen(
        html.Label([caption, box], className=f"box {kind}", **attributes(data_field=field))
    )


@reused
def span(text: str, kind: str) -> Component:
    return html.Span(text, className=kind)


@reused
def _option(key: str, text: str, disabled: bool) -> Component:
    return html.Option(text, value=key, disabled=disabled or None)


def options(choices: Options, disabled: Iterable[str] = ()) -> list[Component]:
    return [_option(key, text, key in disabled) for key, text in choices.items()]


def menu(
    scene: Scene,
    field: str,
    label: str,
    choices: Options | list[Component],
    value: str,
    kind: str = "",
    **more: object,
) -> Component:
    listed = (*(options(choices) if isinstance(choices, Mapping) else choices),)
    kind = f"{kind} wrong" if field in scene.page.drafts else kind
    return _select(field, label, listed, _shown(scene, field, value), kind, **more)


@reused
def _select(
    field: str, label: str, listed: tuple[Component, ...], value: str, kind: str, **more: object
) -> Component:
    named = attributes(data_field=field, data_value=value, aria_label=label, **more)
    return frozen(html.Select(listed, className=kind or None, title=label, **named))


@reused
def button(
    field: str,
    text: str,
    value: object = "",
    kind: str = "",
    hint: str | None = None,
    **more: object,
) -> Component:
    named = attributes(data_field=field, data_value=value, **more)
    return html.Button(text, className=kind or None, title=hint, **named)


def action(name: str, text: str, hint: str, kind: str = "") -> Component:
    """Return a button that a script answers; see actions.js."""
    named = attributes(data_action=name, aria_label=None if text else hint)
    return html.Button(text, title=hint, className=kind, **named)


def entry(field: str, value: str, title: str, detail: str, **more: object) -> Component:
    """Return a large button for a list."""
    named = attributes(data_field=field, data_value=value, **more)
    return html.Button([html.B(title), html.Span(detail)], className="entry", **named)


def scroller(content: Component, label: str) -> Component:
    """Wrap a table that may be wider than the screen, so that it scrolls."""
    return html.Div(
        content, className="scroller", tabIndex=0, role="region", **attributes(aria_label=label)
    )


def icon_button(field: str, icon: str, label: str, value: object = "", **more: object) -> Component:
    return button(field, "", value, f"icon {icon}", label, aria_label=label, **more)


def switch(field: str, label: str, choices: Options, value: str) -> Component:
    buttons = (button(field, text, key, aria_pressed=key == value) for key, text in choices.items())
    return _group(label, *buttons)


@reused
def _group(label: str, *buttons: Component) -> Component:
    return html.Div(buttons, className="switch", role="group", **attributes(aria_label=label))


def toggle(field: str, text: str, *, on: bool, hint: str | None = None) -> Component:
    return button(field, text, not on, "toggle", hint, aria_pressed=on)


@reused
def slider(field: str, label: str, value: float, scale: Scale, *, logarithmic: bool) -> Component:
    """Return a slider, whose travel grows to hold a value that was typed beyond it.

    inputs.js puts a native range input in it: Dash's slider has no accessible name, and its
    input raises an error when used as a range.
    """
    low, high = scale.travel
    if value > 0 or not logarithmic:
        low, high = min(low, value), max(high, value)

    def share(x: float) -> float:
        x = min(max(x, low), high)
        return math.log(x / low) / math.log(high / low) if logarithmic else (x - low) / (high - low)

    band: Range = scale.band or (low, low)
    return html.Div(
        className="slider",
        style={"--from": f"{share(band[0]):.3f}", "--to": f"{share(band[1]):.3f}"},
        **attributes(
            data_field=field,
            data_label=label,
            data_share=round(share(value), 4),
            data_low=low,
            data_high=high,
            data_log=logarithmic,
            data_now=f"{value:.4g}",
        ),
    )


def knob_row(
    scene: Scene,
    field: str,
    symbol: str,
    label: str,
    value: float | None,
    scale: Scale | None,
    unit: str,
    *,
    logarithmic: bool = False,
    below: list[Component] | None = None,
    empty: str = "auto",
) -> Component:
    """Return a slider beside its number box."""
    track: Component = html.Span()
    if scale and value is not None:
        track = slider(field, label, value, scale, logarithmic=logarithmic)
    shown = "" if value is None else compact(value)
    return html.Div(
        [
            span(symbol, "symbol"),
            track,
            text_box(scene, field, f"Value of {label}", shown, placeholder=empty, hide_label=True),
            span(unit, "unit"),
            *(below or [html.Div(message(scene, field), className="notes")]),
        ],
        className="knob",
    )


def svg_source(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def swatch(scene: Scene, design: Shown) -> Component:
    return _swatch(scene.look.colour(design), " ".join(map(str, Look().dashes(design))) or "none")


@reused
def _swatch(colour: str, dashes: str) -> Component:
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 26 6"><path d="M0 3H26" '
        f'stroke="{colour}" stroke-width="2.6" '
        f'stroke-dasharray="{dashes}"/></svg>'
    )
    return html.Img(src=svg_source(svg), alt="", className="swatch")


def graph(name: str, figure: Figure, description: str, **config: object) -> Component:
    plot = dcc.Graph(
        id=f"plot-{name}",
        figure={"data": figure.traces, "layout": figure.layout},
        config=cast(dcc.Graph.Config, CONFIG | config),
        responsive=True,
    )
    # Plotly reuses a curve's element by position, under its old name, and a drag finds curves by
    # name. So the key mounts the plot afresh whenever its list of curves changes.
    key = " ".join(trace.get("uid", "guide") for trace in figure.traces)
    named = attributes(aria_label=description)
    return html.Div(plot, className="plot", role="group", key=key, **named)
