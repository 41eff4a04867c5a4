"""The Equipment view: one run through the timeline, with limits, noise and nonlinearity."""

from dash import html
from dash.development.base_component import Component

from components.figures.base import Figure
from components.figures.ghosts import with_ghosts
from components.figures.run import run_figure
from components.panels import run_table
from components.panels.controls import graph, toggle
from components.panels.equipment import equipment_panel
from components.panels.pickers import pin_button
from components.panels.pieces import panel
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.jobs import remark
from components.words.wording import typed
from tuning.runs import bandwidth

LINEAR = (
    "Ms, the margins, the noise gain and the verdict describe the linear loop. Limits, a sticky "
    "or curved valve and a nonlinear process can upset a loop that is stable by them."
)
INTEGRAL = "Draw each controller's integral term, where it has one, to see it wind up"


class Equipment(Tab):
    title = "Equipment"

    def tools(self, scene: Scene) -> list[Component]:
        return [pin_button(scene)]

    def conditions(self, scene: Scene) -> list[Component]:
        return equipment_panel(scene)

    def figures(self, scene: Scene) -> dict[str, Figure]:
        return with_ghosts(scene, lambda each: {"run": run_figure(each)})

    def readouts(self, scene: Scene) -> Regions:
        return super().readouts(scene) | run_table.readouts(scene)

    def main(self, scene: Scene) -> list[Component]:
        study, drawn = scene.now.study, self.figures(scene)["run"]
        noise = (
            "Noise gain is the RMS movement of the actuators for unit-RMS noise on every sensor, "
            f"up to {typed(bandwidth(study))} rad/{study.time_unit}."
        )
        is_on = scene.now.view.integral_term
        head = [
            html.H2("One run on the real equipment"),
            toggle("view.integral_term", "Integral term", on=is_on, hint=INTEGRAL),
        ]
        rows = sum(key.startswith("yaxis") for key in drawn.layout)
        plot = graph("run", drawn, "The run through the timeline")
        figures = [*run_table.live_table(scene), remark(f"{LINEAR} {noise}")]
        return [
            panel(head, plot, kind="panel run", style={"--rows": str(rows)}),
            html.Section(figures, className="panel"),
        ]
