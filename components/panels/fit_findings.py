"""What stands above a record's plot: its cautions, a finding, a question, or a list of loops."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import button, scroller
from components.panels.pieces import cautions, column_titles
from tuning.fitting import Attempt, ManyLoopsError, NoModelError, WhichColumnError

TITLES = {
    "spread": "Spread of the error",
    "cycle": "Cycle",
    "valve": "Valve",
    "time": "Share of the time",
    "model": "For tuning",
}


def remarks(made: Attempt) -> list[Component]:
    match made.problem:
        case None:
            return cautions(*made.fitted.cautions) if made.fitted else []
        case ManyLoopsError() as many:
            return [html.P(many.question, className="lead"), _loops(many)]
        case WhichColumnError() as question:
            field = "fit.input" if question.key == "input" else "fit.output_0"
            answers = [
                button(field, each.column.label, each.column.number) for each in question.candidates
            ]
            return [
                html.P(question.reason, className="lead"),
                html.Div(answers, className="row lead"),
            ]
        case NoModelError() as none:
            return _finding(none)
        case problem:
            return [html.P(problem.reason, className="message")]


def _finding(none: NoModelError) -> list[Component]:
    """A cycle or a sticky valve leads, and is not coloured as a failure."""
    found, test = none.diagnosis.findings, html.P(none.diagnosis.test, className="hint")
    if none.diagnosis.is_finding:
        said = html.P([html.B(found[0]), " ", " ".join([*found[1:], none.cause])])
        return [html.Div([said, test], className="finding")]
    shown = [html.P(" ".join(found))] if found else []
    return [html.P(none.cause, className="message"), html.Div([*shown, test], className="finding")]


def _loops(many: ManyLoopsError) -> Component:
    rows = []
    for loop in many.loops:
        cells = [html.Td(loop.findings.get("problem"), colSpan=len(TITLES), className="words")]
        if "problem" not in loop.findings:
            cells = [html.Td(loop.findings[key], className="words") for key in TITLES]
        rows.append(html.Tr([html.Th(button("fit.loop", loop.tag, loop.tag), scope="row"), *cells]))
    table = html.Table(
        [column_titles("Loop", *TITLES.values()), html.Tbody(rows)], className="loops"
    )
    return scroller(table, "The file's loops")
