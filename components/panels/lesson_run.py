"""The table under a lesson that draws the run, where the linear indices would mislead."""

from dash import html
from dash.development.base_component import Component

from components.lessons.quantities import quantity_of
from components.panels.controls import scroller
from components.panels.pieces import column_titles, design_name
from components.panels.run_table import UNSTABLE
from components.state.evaluated import Evaluated, Shown
from components.state.scene import Scene
from components.words.wording import figure
from tuning.designs import Run

COLUMNS = {
    "ms": "Worst Ms (linear)",
    "run.highest_y": "Highest y",
    "run.iae": "IAE of the run",
    "run.tv": "TV",
    "run.limited": "Time at a limit %",
}


def table() -> Component:
    parts = [column_titles("Design", *COLUMNS.values()), html.Tbody(id="rows")]
    return scroller(html.Table(parts, className="figures"), "Figures of the run")


def rows(scene: Scene) -> list[Component]:
    found: list[Component] = [
        html.Tr([design_name(scene, each), *_cells(scene.evaluated, each)], id=f"row-{each.index}")
        for each in scene.evaluated.plotted
    ]
    if then := scene.pinned:
        found += [
            html.Tr([design_name(scene, each, ", pinned"), *_cells(then, each)], className="ghost")
            for each in then.plotted
        ]
    return found


def _cells(study: Evaluated, design: Shown) -> list[Component]:
    run = study.run(design.index)
    if not design.result.stable:
        why = UNSTABLE
    elif not isinstance(run, Run):
        why = str(run)
    elif run.indices["iae"] is None or run.has_failed:
        why = " ".join(run.warnings)
    else:
        return [html.Td(figure(quantity_of(study, f"{design.index}.{name}"))) for name in COLUMNS]
    return [html.Td(why, colSpan=len(COLUMNS), className="words unstable")]
