"""A paper's printed figures that differ from ours, each of which opens its case."""

from dash import html
from dash.development.base_component import Component

from components.panels.case import figure_label, figure_rows
from components.panels.controls import button
from components.panels.pieces import column_titles
from tuning import Study
from tuning.evaluation import Paper, PrintedFigure, computed_case
from tuning.study import published_cases


def disagreements_card(paper: Paper) -> Component:
    rows = []
    for case, each in paper.disagreements:
        plant = Study.from_dict(published_cases()[case.name]["study"]).model
        label = figure_label(each.key, computed_case(case.name)[0], plant)
        opener = button("case", f"{case.title} · {label}", case.name, "opens", "Open this case")
        rows += figure_rows(each, opener, _difference(each))
    count = html.Span(f"{len(paper.disagreements)} of {len(paper.figures)}", className="badge")
    head = column_titles("Case and figure", "Printed", "Computed", "Gap")
    parts = [
        html.Div([html.H3(paper.authors), count], className="case-head"),
        html.Table([head, html.Tbody(rows)])
        if rows
        else html.P("Every printed figure agrees.", className="help"),
    ]
    return html.Section(parts, className="case wide disagreements")


def _difference(each: PrintedFigure) -> str:
    if each.computed is None:
        return ""
    return f"{each.computed / each.printed - 1:+.1%}".replace("-", "−")
