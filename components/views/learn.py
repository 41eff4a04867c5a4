"""The Learn view: the list of lessons, or one step of one beside its live plots."""

from dash import html
from dash.development.base_component import Component

from components.figures.base import Figure
from components.figures.pinned import with_pinned
from components.figures.run import run_figure
from components.figures.standard import PLOTS, plot_title, plots
from components.figures.steps import step_figure
from components.lessons import step_in, unchanged_step
from components.lessons.lesson import Step
from components.panels import lesson, lesson_run
from components.panels.pickers import pin_button
from components.panels.pieces import legend, plot_panel
from components.panels.table import lesson_columns, rows, table
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.slides import Slides
from components.views.tune import diagram_of
from components.words.wording import load_title

WELCOME = (
    "Each lesson takes about five minutes. At every step, predict what will happen, see it, and "
    "then meet a challenge with the sliders. The engine checks your answer as you drag."
)
KEPT = (
    "Your own study waits while you are in a lesson: “My study”, at the top, brings it back. "
    "This browser remembers which challenges you have met."
)
ON_A_SLIDE = {"setpoint": "set point", "measured_load": "measured load"}
CHANGED = "The study has been changed in another view, so it is no longer this step's."


def _plot(scene: Scene, name: str) -> Figure:
    if name == "run":
        return run_figure(scene)
    return plots(scene, [name])[name] if name in PLOTS else step_figure(scene, name)


def _title(scene: Scene, name: str) -> str:
    if name == "run":
        return "Run on the real equipment"
    return plot_title(scene, name) if name in PLOTS else load_title(scene.study.real, name)


def _slides(step: Step) -> Slides:
    """Put a step's plots on slides, two to each."""
    pairs = (tuple(step.plots[at : at + 2]) for at in range(0, len(step.plots), 2))
    return Slides({_slide_title(pair): pair for pair in pairs})


def _slide_title(names: tuple[str, ...]) -> str:
    return ", ".join(ON_A_SLIDE.get(name, name) for name in names).capitalize()


class LearnView(Tab):
    title = "Learn"

    def tools(self, scene: Scene) -> list[Component]:
        step = unchanged_step(scene.evaluated)
        return [*_slides(step).tools(scene), pin_button(scene)] if step else []

    def sidebar(self, scene: Scene) -> Regions:
        if step := unchanged_step(scene.evaluated):
            parts = [*lesson.heading(scene, step), *lesson.body(scene, step)]
        else:
            parts = [
                html.H2("Learn by tuning"),
                html.P(WELCOME),
                html.P(KEPT, className="citation"),
            ]
        return {
            "plant": [],
            "designs": [html.Div(parts, className="lesson")],
            "legend": legend(scene),
        }

    def figures(self, scene: Scene) -> dict[str, Figure]:
        if not (step := unchanged_step(scene.evaluated)):
            return {}
        shown = [name for name in step.plots if _slides(step).shows(scene, name)]
        return with_pinned(scene, lambda each: {name: _plot(each, name) for name in shown})

    def readouts(self, scene: Scene) -> Regions:
        if not (step := unchanged_step(scene.evaluated)):
            return {}
        has_run = "run" in step.plots
        table_rows = lesson_run.rows(scene) if has_run else rows(scene, lesson_columns(scene))
        return lesson.readouts(scene, step) | {"rows": table_rows, "diagram": diagram_of(scene)}

    def main(self, scene: Scene) -> list[Component]:
        drawn, step = self.figures(scene), unchanged_step(scene.evaluated)
        if not step:
            parts = lesson.contents()
            if step_in(scene.view):
                again = lesson.restart(scene, "Start the step again")
                parts.insert(0, html.Div([html.P(CHANGED, className="caution"), again]))
            return [html.Div(parts, className="contents")]
        keys = {next(iter(drawn)): legend(scene)} if len(scene.evaluated.plotted) > 1 else {}
        heads = {name: [html.H2(_title(scene, name)), *keys.get(name, [])] for name in drawn}
        panels = [plot_panel(name, drawn[name], heads[name], key=name) for name in drawn]
        metrics = lesson_run.table() if "run" in step.plots else table(lesson_columns(scene))
        return [
            html.Div(panels, className="plots abreast"),
            html.Section(metrics, className="panel"),
            html.Section(id="diagram", className="panel diagram", tabIndex=0),
        ]
