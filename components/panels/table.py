"""The table of metrics, with the best of each column marked."""

from itertools import groupby
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.panels.controls import attributes, scroller, swatch
from components.panels.pieces import design_name
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.state.wire import as_a_part, frozen, reused
from components.words.measures import CAPTIONS, Measure, in_plain_words, measures
from components.words.signals import in_unit, unit_of
from components.words.wording import NOTHING
from tuning.designs import DesignResult

IN_LESSONS = ("worst_ms", "delay", "overshoot", "peak", "valve_noise")  # and the error integrals


def all_columns(scene: Scene) -> list[Measure]:
    evaluated = scene.evaluated
    return measures(
        evaluated.study,
        evaluated.load,
        evaluated.view.integral,
        [each.result for each in evaluated.plotted],
    )


def plain_columns(scene: Scene) -> list[Measure]:
    evaluated = scene.evaluated
    return in_plain_words(
        evaluated.study, all_columns(scene), evaluated.load, evaluated.view.integral
    )


def lesson_columns(scene: Scene) -> list[Measure]:
    if scene.evaluated.aim == "smooth_flow":
        return plain_columns(scene)
    return [m for m in all_columns(scene) if m.key in (*IN_LESSONS, scene.view.integral)]


def table(listed: list[Measure], filled_with: list[Component] | None = None) -> Component:
    head = _head(*listed)
    body = html.Tbody(filled_with, id="rows")
    return scroller(html.Table([head, body], className="figures"), "Table of figures")


def _caption(key: str, suffix: str) -> dict[str, Any]:
    """Return the attributes that cells.js needs to show a metric on the plots."""
    name, aside = CAPTIONS[key]
    return attributes(data_figure=key, data_name=name, data_unit=suffix, data_aside=aside)


@reused
def _head(*listed: Measure) -> Component:
    groups = [(group, list(members)) for group, members in groupby(listed, lambda m: m.group)]
    above = [html.Th(group, colSpan=len(members), scope="colgroup") for group, members in groups]
    below = [
        html.Th(
            html.Abbr([m.title, html.Small(f" {m.unit}")], title=m.meaning),
            scope="col",
            className="first" if m is members[0] else "",
            **attributes(data_step=m.response),
            **_caption(m.key, m.suffix),
        )
        for _, members in groups
        for m in members
    ]
    if len(groups) == 1:
        return html.Thead(html.Tr([html.Th("Design", scope="col"), *below]))
    return html.Thead(
        [html.Tr([html.Th("Design", rowSpan=2, scope="col"), *above]), html.Tr(below)]
    )


def rows(scene: Scene, listed: list[Measure]) -> list[Component]:
    """Return a row for each design, then one for each that is pinned and has since changed."""
    best = [
        m.leaders([each.result for each in scene.evaluated.plotted if each.shows(m.response)])
        for m in listed
    ]
    unit = unit_of(scene.study, "y")
    found: list[Component] = [
        html.Tr(
            [
                html.Th(design_button(scene, design), scope="row"),
                *_cells(design, listed, best, unit),
            ],
            id=f"row-{design.index}",
        )
        for design in scene.evaluated.designs
        if not design.view.hidden
    ]
    for design in scene.ghosts:
        name = design_name(scene, design, ", pinned")
        cells = _cells(design, listed, [[] for _ in listed], unit)
        found.append(html.Tr([name, *cells], className="ghost", id=f"pinned-{design.index}"))
    return found


def _cells(
    design: Shown, listed: list[Measure], best: list[list[DesignResult]], y_unit: str
) -> list[Component]:
    if not design.works:
        return [html.Td(f"Not applied. {design.outcome}", colSpan=len(listed), className="words")]
    if not design.result.stable:
        words: list[Component | str] = [
            html.B("Unstable"),
            f": {design.result.robustness.cause}. It has no margins or indices.",
        ]
        return [html.Td(words, colSpan=len(listed), className="words unstable")]
    cells: list[Component] = []
    for at, (measure, leaders) in enumerate(zip(listed, best, strict=True)):
        text = measure.text(design.result) if design.shows(measure.response) else NOTHING
        is_fragile = measure.key == "worst_ms" and design.result.fragile
        flag = "fragile" if is_fragile else "too much" if measure.is_over(design.result) else ""
        is_best = any(leader is design.result for leader in leaders)
        is_first = at == 0 or listed[at - 1].group != measure.group
        offset_in = y_unit if text != NOTHING and measure.offset_told(design.result) else None
        cells.append(_cell(text, offset_in, flag, is_best=is_best, is_first=is_first))
    return cells


@reused
def _cell(
    text: str, offset_in: str | None, flag: str, *, is_best: bool, is_first: bool
) -> Component:
    """Return a cell. `offset_in` is the unit of an offset shown in place of its metric."""
    content: Component | str = html.Mark(text) if is_best else text
    if flag:
        content = html.Span(f"{flag} {text}", className="badge warning")
    own = {} if offset_in is None else _caption("offset", in_unit("", offset_in))
    return frozen(html.Td(content, className="first" if is_first else None, **own))


def design_button(scene: Scene, design: Shown) -> Component:
    is_selected = design is scene.evaluated.selected
    return _design_button(swatch(scene, design), design.name, design.id, is_selected)


@reused
def _design_button(line: Component, name: str, identity: str, is_selected: bool) -> Component:
    return html.Button(
        [line, html.Span(name)],
        className="design-name",
        title="Show this design's diagram, margins and Ms circle",
        **attributes(data_field="view.selected", data_value=identity, aria_pressed=is_selected),
    )


def glossary(listed: list[Measure]) -> Component:
    return _glossary(*{measure.title: measure.meaning for measure in listed}.items())


@reused
def _glossary(*meanings: tuple[str, str]) -> Component:
    entries = [html.Div([html.Dt(title), html.Dd(meaning)]) for title, meaning in meanings]
    note = (
        "Point at a figure, or go to it with the arrow keys, to see it on the plots. A click keeps "
        "it there while you tune. "
        "The best figure of each column is marked, unless its response has not settled. Indices "
        "run over the plotted time. Ms and each margin are the weakest of the whole design's and "
        "its loops'. Each loop's own are on its card."
    )
    parts = [html.Summary("What the figures mean"), html.P(note), html.Dl(entries)]
    return as_a_part(html.Details(parts, className="fold glossary"))
