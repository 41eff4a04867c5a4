"""The metrics of each design's run, and its warnings."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from components.panels.controls import scroller
from components.panels.pieces import column_titles, design_name
from components.panels.table import design_button
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.words.run import run_notes
from components.words.signals import error_unit, unit_of
from components.words.wording import LOAD_ONLY, figure, titled
from tuning.designs import Run

UNSTABLE = "Unstable, even without limits."


def run_table(scene: Scene) -> list[Component]:
    """Return the finished table and its warnings, with no button and nothing to be filled in."""
    body = html.Tbody(_rows(scene, lambda design: design_name(scene, design)))
    return [html.Table([column_titles("Design", *_columns(scene).values()), body]), *_notes(scene)]


def live_table(scene: Scene) -> list[Component]:
    """Return the empty table that `readouts` fills."""
    table = html.Table([column_titles("Design", *_columns(scene).values()), html.Tbody(id="rows")])
    return [scroller(table, "Figures of the run"), html.Div(id="run-notes")]


def readouts(scene: Scene) -> dict[str, list[Component]]:
    rows = _rows(scene, lambda design: html.Th(design_button(scene, design), scope="row"))
    return {"rows": rows, "run-notes": _notes(scene)}


def _columns(scene: Scene) -> dict[str, str]:
    """Return the columns' titles, which follow from the study alone and so outlast a drag."""
    study = scene.study
    y, u = unit_of(study, "y"), unit_of(study, "u")
    has_fast = bool(scene.evaluated.in_use(study.model).fast_input)
    is_one_ratio = y and u and not has_fast and len(study.model.processes) == 1
    columns = {
        "worst_ms": "Worst Ms (linear)",
        "noise_gain": titled("Noise gain", f"{u} per {y}" if is_one_ratio else ""),
        "iae": titled("IAE of the run", error_unit(study, "iae")),
        "tv": titled("Valve travel", u),
        **({"tv_fast": titled("Fast travel", unit_of(study, "u_fast"))} if has_fast else {}),
        "limited": "Time at a limit (%)",
    }
    cycle = {
        "cycle_size": titled("Cycle size", y),
        "cycle_period": titled("Period", study.time_unit),
    }
    return columns | cycle if study.sticks else columns


def _rows(scene: Scene, heading: Callable[[Shown], Component]) -> list[Component]:
    keys = [*_columns(scene)]
    return [
        html.Tr([heading(design), *_cells(scene, design, keys)], id=f"row-{design.index}")
        for design in scene.evaluated.plotted
    ]


def _cells(scene: Scene, design: Shown, keys: list[str]) -> list[Component]:
    run = scene.evaluated.run(design.index)
    if not isinstance(run, Run) or design.view.load_only:
        why = LOAD_ONLY if design.view.load_only else str(run)
        return [html.Td(why, colSpan=len(keys), className="words")]
    if not design.result.stable:
        return [html.Td(UNSTABLE, colSpan=len(keys), className="words unstable")]
    share = run.indices["limited"]
    values = run.indices | {
        "worst_ms": design.result.worst_ms,
        "noise_gain": run.noise_gain,
        "limited": share and 100 * share,
    }
    return [html.Td(figure(values.get(key))) for key in keys]


def _notes(scene: Scene) -> list[Component]:
    judged = (
        each for each in scene.evaluated.plotted if each.result.stable and not each.view.load_only
    )
    return [
        html.P(
            f"{design.name}: {' '.join(run_notes(scene.study, run))}",
            className="message" if run.has_failed else "caution",
        )
        for design in judged
        if isinstance(run := scene.evaluated.run(design.index), Run) and run.warnings
    ]
