"""The table of the error that each design survives."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import scroller, swatch
from components.panels.pieces import column_titles, design_name
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.words.plant_errors import extra_time, name_of_error, tolerance_words
from tuning.plant import FAST, ErrorBox, Parameter, parameters, size_of
from tuning.robustness import Tolerance

# With no more parameters than this, there is room to give a dead time's error as a time too.
MAX_ROOMY_PARAMETERS = 6
Survived = dict[str, Tolerance] | None


def tolerance_table(scene: Scene, found: list[tuple[Shown, Survived]], box: ErrorBox) -> Component:
    """Tabulate the errors survived. On a projector the designs are the columns, to save width."""
    study = scene.study
    listed = parameters(scene.evaluated.in_use(study.baseline))
    names = [name_of_error(study, each) for each in listed]
    is_roomy = len(listed) <= MAX_ROOMY_PARAMETERS and not (scene.look.is_large and len(found) > 2)

    def cell(design: Shown, survived: Survived, parameter: Parameter) -> Component:
        if survived is None:
            return html.Td("unstable", className="unstable")
        if parameter.process == FAST and design.structure != "midranging":
            return html.Td("not used", className="unused")
        tolerance = survived[parameter.key]
        text, down, up = tolerance_words(study, parameter, tolerance), *_ends(tolerance)
        if parameter.quantity == "delay" and tolerance["up"] and is_roomy:
            text += f" ({extra_time(study, up * size_of(study.baseline, parameter))})"
        low, high = box.get(parameter, (0, 0))
        return html.Td(text, className="fragile" if down > low or up <= high else "")

    cells = [[cell(*each, parameter) for parameter in listed] for each in found]
    if scene.look.is_large:
        titles = [
            html.Th([swatch(scene, design), html.Div(design.name)], scope="col")
            for design, _ in found
        ]
        head: Component = html.Thead(html.Tr([html.Th("Error in", scope="col"), *titles]))
        headings: list[Component] = [html.Th(name, scope="row") for name in names]
        cells = [list(row) for row in zip(*cells, strict=True)]
    else:
        head = column_titles("Design", *names)
        headings = [design_name(scene, design) for design, _ in found]
    rows = [html.Tr([heading, *row]) for heading, row in zip(headings, cells, strict=True)]
    return scroller(html.Table([head, html.Tbody(rows)], className="tight"), "Errors survived")


def _ends(tolerance: Tolerance) -> tuple[float, float]:
    down, up = tolerance["down"], tolerance["up"]
    return -float("inf") if down is None else down, float("inf") if up is None else up
