"""The Equipment view: one run through the timeline, with limits, noise and nonlinearity."""

from dash import html
from dash.development.base_component import Component

from components.figures.base import Figure
from components.figures.pinned import with_pinned
from components.figures.run import run_figure
from components.panels import run_table
from components.panels.controls import graph, scroller, toggle
from components.panels.equipment import equipment_panel
from components.panels.pickers import pin_button
from components.panels.pieces import panel
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.jobs import Job, remark
from components.views.long_runs import are_long, finish_runs
from components.words.wording import typed
from tuning.basics import Work

LINEAR = (
    "Ms, the margins, the noise gain and the verdict describe the linear loop. Limits, a sticky "
    "or curved valve and a nonlinear process can upset a loop that is stable by them."
)
INTEGRAL = "Draw each controller's integral term, where it has one, to see it wind up"


def _figure(scene: Scene) -> Figure:
    return with_pinned(scene, lambda each: {"run": run_figure(each)})["run"]


def _plot(scene: Scene, head: list[Component]) -> Component:
    drawn = _figure(scene)
    rows = sum(key.startswith("yaxis") for key in drawn.layout)
    plot = graph("run", drawn, "The run through the timeline")
    return panel(head, plot, kind="panel run", style={"--rows": str(rows)})


def _table_panel(scene: Scene, table: list[Component]) -> Component:
    study = scene.study
    noise = (
        "Noise gain is the RMS movement of the actuators for unit-RMS noise on every sensor, "
        f"up to {typed(study.bandwidth)} rad/{study.time_unit}."
    )
    return html.Section([*table, remark(f"{LINEAR} {noise}")], className="panel")


def _long_runs(scene: Scene, work: Work) -> list[Component]:
    finish_runs(scene, work)
    table, *notes = run_table.run_table(scene)
    return [_plot(scene, []), _table_panel(scene, [scroller(table, "Figures of the run"), *notes])]


RUNS = Job("runs", _long_runs, None, has_ghosts=True)


class EquipmentView(Tab):
    """The view of one run. A short run follows a drag; a long one is a job, drawn when it ends."""

    title = "Equipment"
    jobs = (RUNS,)

    def prepare(self, scene: Scene) -> None:
        scene.page.has_long_runs = are_long(scene)

    def jobs_wanted(self, scene: Scene) -> tuple[Job, ...]:
        return self.jobs if scene.page.has_long_runs else ()

    def tools(self, scene: Scene) -> list[Component]:
        return [pin_button(scene)]

    def conditions(self, scene: Scene) -> list[Component]:
        return equipment_panel(scene)

    def figures(self, scene: Scene) -> dict[str, Figure]:
        return {} if scene.page.has_long_runs else {"run": _figure(scene)}

    def readouts(self, scene: Scene) -> Regions:
        own = {} if scene.page.has_long_runs else run_table.readouts(scene)
        return super().readouts(scene) | own

    def main(self, scene: Scene) -> list[Component]:
        is_on = scene.view.integral_term
        head = [
            html.H2("One run on the real equipment"),
            toggle("view.integral_term", "Integral term", on=is_on, hint=INTEGRAL),
        ]
        if scene.page.has_long_runs:
            return RUNS.panel(scene, head)
        return [_plot(scene, head), _table_panel(scene, run_table.live_table(scene))]
