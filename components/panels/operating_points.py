"""The operating points: their editor, and each design's Ms and error at each."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import button, icon_button, message, scroller, text_box
from components.panels.pieces import column_titles, design_name, messages
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.state.wire import frozen, reused
from components.words.measures import worst_ms_of
from components.words.schedule import point_title, what_a_schedule_buys
from components.words.signals import error_unit
from components.words.wording import figure, process_symbol, titled, typed
from tuning.designs import DesignResult, FailedDesign
from tuning.study import MAX_POINTS

INTRO = "The same loop at other rates. A default, an Ms target and the optimal rule hold at all."


def points_editor(scene: Scene) -> list[Component]:
    points = scene.study.operating_points
    add = button("operating_points.add", "+ Operating point", hint=INTRO)
    return [
        html.Div([_point(scene, index) for index in range(len(points))]),
        html.Div([add, *message(scene, "operating_points.add")], hidden=len(points) == MAX_POINTS),
    ]


def _point(scene: Scene, index: int) -> Component:
    study, field = scene.study, f"operating_points.{index}"
    point, own = study.operating_points[index], study.plant.processes
    head = [
        text_box(scene, f"{field}.name", "Operating point", point.name, kind="text"),
        text_box(scene, f"{field}.at", "at", "" if point.at is None else typed(point.at)),
        icon_button(f"{field}.remove", "remove", f"Remove {point.name}"),
    ]
    boxes = [
        text_box(
            scene,
            f"{field}.processes.{at}",
            f"{process_symbol(study.model, at)} there",
            point.processes[at] if point.processes else "",
            placeholder="the same as the plant's",
            kind="text",
        )
        for at in range(len(own))
    ]
    notes = messages(scene, field, ["name", "at", *(f"processes.{at}" for at in range(len(own)))])
    return html.Div(
        [html.Div(head, className="point-head"), *boxes, html.Div(notes)],
        className="operating-point",
    )


def points_table(scene: Scene, *, has_button: bool = True) -> list[Component]:
    evaluated, study = scene.evaluated, scene.study
    if not (study.operating_points and evaluated.selected):
        return []
    error = titled("load error", error_unit(study, "iae"))
    head = _head(f"Ms and {error}", *map(point_title, study.operating_points))
    rows = [_row(scene, design) for design in evaluated.plotted]
    foot: list[Component | str] = [what_a_schedule_buys(evaluated)]
    if has_button and not any(design.scheduled for design in study.designs):
        selected = evaluated.selected
        foot = [
            button(
                f"{selected.field}.schedule", f"Set a schedule beside {selected.name}", kind="link"
            )
        ]
    table = html.Table([head, html.Tbody(rows)], className="figures points")
    return [
        scroller(table, "Figures at each operating point"),
        html.P(foot, className="table-foot"),
    ]


@reused
def _head(*titles: str) -> Component:
    return frozen(column_titles(*titles))


def _row(scene: Scene, design: Shown) -> Component:
    cells = (_cell(*_figures(each, scene.evaluated.load)) for each in design.result.points)
    return html.Tr([design_name(scene, design), *cells])


def _figures(point: DesignResult | FailedDesign, load: str) -> tuple[str, str, str]:
    """Return a point's Ms, its error, and the kind of badge that it needs, if any."""
    if isinstance(point, FailedDesign) or not point.stable:
        return "not tuned" if isinstance(point, FailedDesign) else "unstable", "", "badge danger"
    error = figure(point.responses[load].indices["iae"])
    return worst_ms_of(point), error, "badge warning" if point.fragile else ""


@reused
def _cell(ms: str, error: str, kind: str) -> Component:
    return frozen(html.Td([html.Span(ms, className=kind), html.Span(error, className="error")]))
