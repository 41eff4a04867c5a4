"""The cards of the Papers view: a worked case, a paper's disagreements, and its rematch."""

from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from components.panels.controls import button
from components.panels.pieces import caption, column_titles
from components.panels.typeset import typeset
from components.words.wording import figure, load_title, pretty, process_symbol, typed
from tuning import Study
from tuning.basics import Json
from tuning.evaluation import Case, Paper, PrintedNumber, Rematch, case_named, computed_case
from tuning.plant import FAST, Plant
from tuning.study import published_cases


def case_card(case: Case) -> Component:
    published = published_cases()[case.name]
    design, numbers = computed_case(case.name)
    study = Study.from_dict(published["study"])
    view = published["study"].get("view", {}).get("tab", "tune").capitalize()
    unstable = [] if design["stable"] else [html.Span("Unstable", className="badge danger")]
    opener = button("case", f"Open in {view}", case.name, aria_label=f"Open {case.title} in {view}")
    parts: list[Component] = [
        html.Div([html.H3(case.title), *unstable, opener], className="case-head"),
        _formulas(study.model),
    ]
    if study.actual:
        parts.append(_formulas(study.real, "actual "))
    if numbers:
        rows = []
        for each in numbers:
            # The card's own button serves the keyboard.
            label = _label(each.key, design, study.model)
            opener = button("case", label, case.name, "opens", f"Open in {view}", tabIndex=-1)
            rows += _printed_rows(each, opener, "yes" if each.agrees else "no")
        head = column_titles("Figure", "Printed", "Computed", "Agrees")
        parts.append(html.Table([head, html.Tbody(rows)]))
    if note := published.get("note"):
        parts.append(html.P(note, className="help"))
    return html.Section(parts, className="case")


def _formulas(plant: Plant, prefix: str = "") -> Component:
    processes = dict(enumerate(plant.processes))
    if plant.fast_input:
        processes[FAST] = plant.fast_input
    formulas = [
        html.Span([caption(prefix + process_symbol(plant, index)), typeset(process)])
        for index, process in processes.items()
    ]
    return html.Div(formulas, className="formulas")


def _printed_rows(each: PrintedNumber, heading: Component, verdict: str) -> list[Component]:
    """Return a printed number's row and, under a disagreement, another with the cause."""
    printed = f"{each.printed:.10g}".replace("-", "−")
    digits = max(len(printed.lstrip("−0.").replace(".", "").rstrip("0")), 4)
    cells = [html.Td(printed), html.Td(figure(each.computed, digits)), html.Td(verdict)]
    row = html.Tr(
        [html.Th(heading, scope="row"), *cells], className="" if each.agrees else "differs"
    )
    why = html.Tr(html.Td(each.explanation, colSpan=4, className="words"), className="differs why")
    return [row] if each.agrees else [row, why]


def _label(key: str, design: Json, plant: Plant) -> str:
    match key.split("."):
        case ["loops", index, *rest]:
            loop = design["loops"][int(index)]
            return f"{loop['role'].capitalize()} loop, {_loop_label(loop, rest)}"
        case ["responses", response, index]:
            return f"{_step_title(plant, response)}, {index.upper()}"
        case ["run", index]:
            return f"Whole run, {index.upper()}"
    return "Whole design, Ms"


def _step_title(plant: Plant, step: str) -> str:
    if step == "setpoint":
        return "Set point"
    return "Load" if step == "load" and plant.load_paths else load_title(plant, step)


def _loop_label(loop: Json, path: list[str]) -> str:
    match path:
        case ["controller", "num" | "den" as side, place]:
            power = len(loop["controller"][side]) - 1 - int(place)
            term = pretty({0: "constant", 1: "s"}.get(power, f"s^{power}"))
            return f"{term} term of the {'lead' if side == 'num' else 'filter'}"
        case ["ms" | "mt" as peak]:
            return peak.capitalize()
    return path[-1]


def disagreements_card(paper: Paper) -> Component:
    rows = []
    for case, each in paper.disagreements:
        plant = Study.from_dict(published_cases()[case.name]["study"]).model
        label = _label(each.key, computed_case(case.name)[0], plant)
        opener = button("case", f"{case.title} · {label}", case.name, "opens", "Open this case")
        rows += _printed_rows(each, opener, _difference(each))
    count = html.Span(f"{len(paper.disagreements)} of {len(paper.numbers)}", className="badge")
    head = column_titles("Case and figure", "Printed", "Computed", "Gap")
    parts = [
        html.Div([html.H3(paper.authors), count], className="case-head"),
        html.Table([head, html.Tbody(rows)])
        if rows
        else html.P("Every printed figure agrees.", className="help"),
    ]
    return html.Section(parts, className="case wide disagreements")


def _difference(each: PrintedNumber) -> str:
    if each.computed is None:
        return ""
    return f"{each.computed / each.printed - 1:+.1%}".replace("-", "−")


class Entrant(NamedTuple):
    case: Case
    inner: float
    iae: float
    ms: float


def rematch_card(rematch: Rematch) -> Component:
    """Show a paper's comparison with its rival, run again with the same inner loop for both."""
    own, printed, fair = map(_entrant, (rematch.own, rematch.printed, rematch.fair))
    error = "lower" if fair.iae < own.iae else "higher"
    peak = "lower" if fair.ms < own.ms else "higher"
    verdict = (
        f"With the same inner λ of {typed(fair.inner)}, the rival has a {error} load IAE "
        f"({figure(fair.iae)} against {figure(own.iae)}) and a {peak} worst Ms "
        f"({figure(fair.ms)} against {figure(own.ms)})."
    )
    head = column_titles("Scheme", "Inner λ", "Load IAE", "Worst Ms")
    parts = [
        html.H3(rematch.title),
        html.P([f"{rematch.text} ", html.B(verdict)]),
        html.Table([head, html.Tbody([_row(each) for each in (own, printed, fair)])]),
    ]
    return html.Section(parts, className="case wide rematch")


def _entrant(name: str) -> Entrant:
    design = computed_case(name)[0]
    inner = design["loops"][0]["settings"]["lambda"]
    return Entrant(case_named(name), inner, design["responses"]["load"]["iae"], design["worst_ms"])


def _row(each: Entrant) -> Component:
    opener = button("case", each.case.design, each.case.name, "opens", "Open this case")
    cells = [html.Td(text) for text in (typed(each.inner), figure(each.iae), figure(each.ms))]
    return html.Tr([html.Th(opener, scope="row"), *cells])
