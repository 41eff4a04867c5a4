"""One worked case of a paper: its plant, and its printed figures beside ours."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import button
from components.panels.pieces import caption, column_titles
from components.panels.typeset import typeset
from components.words.wording import figure, load_title, pretty, process_symbol
from tuning import Study
from tuning.basics import Json
from tuning.evaluation import Case, PrintedFigure, computed_case
from tuning.plant import FAST, Plant
from tuning.study import published_cases


def case_card(case: Case) -> Component:
    published = published_cases()[case.name]
    design, figures = computed_case(case.name)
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
    if figures:
        rows = []
        for each in figures:
            # The card's own button serves the keyboard.
            label = figure_label(each.key, design, study.model)
            opener = button("case", label, case.name, "opens", f"Open in {view}", tabIndex=-1)
            rows += figure_rows(each, opener, "yes" if each.agrees else "no")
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


def figure_rows(each: PrintedFigure, heading: Component, verdict: str) -> list[Component]:
    """Return a printed figure's row and, under a disagreement, another with the cause."""
    printed = f"{each.printed:.10g}".replace("-", "−")
    digits = max(len(printed.lstrip("−0.").replace(".", "").rstrip("0")), 4)
    cells = [html.Td(printed), html.Td(figure(each.computed, digits)), html.Td(verdict)]
    row = html.Tr(
        [html.Th(heading, scope="row"), *cells], className="" if each.agrees else "differs"
    )
    why = html.Tr(html.Td(each.explanation, colSpan=4, className="words"), className="differs why")
    return [row] if each.agrees else [row, why]


def figure_label(key: str, design: Json, plant: Plant) -> str:
    match key.split("."):
        case ["loops", index, *rest]:
            loop = design["loops"][int(index)]
            return f"{loop['role'].capitalize()} loop, {_loop_figure(loop, rest)}"
        case ["responses", response, index]:
            return f"{_step_title(plant, response)}, {index.upper()}"
        case ["run", index]:
            return f"Whole run, {index.upper()}"
    return "Whole design, Ms"


def _step_title(plant: Plant, step: str) -> str:
    if step == "setpoint":
        return "Set point"
    return "Load" if step == "load" and plant.load_paths else load_title(plant, step)


def _loop_figure(loop: Json, path: list[str]) -> str:
    match path:
        case ["controller", "num" | "den" as side, place]:
            power = len(loop["controller"][side]) - 1 - int(place)
            term = pretty({0: "constant", 1: "s"}.get(power, f"s^{power}"))
            return f"{term} term of the {'lead' if side == 'num' else 'filter'}"
        case ["ms" | "mt" as peak]:
            return peak.capitalize()
    return path[-1]
