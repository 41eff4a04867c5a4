"""The Tune view: the four kinds of plot, the table of metrics and the block diagram."""

from dash import html
from dash.development.base_component import Component

from components.diagrams import diagram
from components.figures.base import Figure
from components.figures.columns import in_columns
from components.figures.frequency import level_shown, levels
from components.figures.pinned import with_pinned
from components.figures.standard import PLOTS, plots
from components.panels.controls import menu, message, switch, text_box, toggle
from components.panels.operating_points import points_table
from components.panels.pickers import pin_button
from components.panels.pieces import caption, cautions, plot_panel
from components.panels.table import all_columns, glossary, plain_columns, rows, table
from components.state.scene import Scene
from components.state.wire import frozen
from components.views.base import Regions, Tab
from components.views.jobs import NO_DESIGN
from components.words.measures import INTEGRALS, Measure
from components.words.signals import start_of, step_name, unit_of
from components.words.summary import summary
from components.words.wording import LEVELS
from tuning.basics import remembered
from tuning.evaluation import odd_values

# In a lecture hall there is room for two plots at a time.
PAIRS = {"Steps": ("setpoint", "load"), "Frequency": ("bode", "nyquist")}


class TuneView(Tab):
    title = "Tune"

    def tools(self, scene: Scene) -> list[Component]:
        pairs = switch("view.pair", "Plots", {name: name for name in PAIRS}, scene.view.pair)
        return [pairs, pin_button(scene)] if scene.look.is_large else [pin_button(scene)]

    def figures(self, scene: Scene) -> dict[str, Figure]:
        names = PAIRS[scene.view.pair] if scene.look.is_large else PLOTS
        overlaid = with_pinned(scene, lambda each: plots(each, names))
        if scene.view.columns:
            return {name: in_columns(scene, figure) for name, figure in overlaid.items()}
        return overlaid

    def readouts(self, scene: Scene) -> Regions:
        own: Regions = {
            "rows": rows(scene, _columns(scene)),
            "summary": [html.P(summary(scene.evaluated))],
            "diagram": diagram_of(scene),
        }
        own |= {"points": points_table(scene)} if scene.study.operating_points else {}
        return super().readouts(scene) | own

    def main(self, scene: Scene) -> list[Component]:
        view, drawn, is_large = scene.view, self.figures(scene), scene.look.is_large
        arrangement = " columns" if view.columns else " abreast" if is_large else ""
        panels = [
            plot_panel(
                name, drawn[name], head, kind="panel" if is_large else f"panel {name}", key=name
            )
            for name, head in _heads(scene).items()
            if name in drawn
        ]
        hint = "One column of plots for each design"
        columns = toggle("view.columns", "Columns", on=view.columns, hint=hint)
        integrals, listed = {key: key.upper() for key in INTEGRALS}, _columns(scene)
        foot = [
            glossary(listed),
            html.Span("Point at a figure to see it on the plots", className="caption invitation"),
            html.Div(
                switch("view.integral", "Error integral", integrals, view.integral),
                hidden=not view.all_figures,
            ),
            toggle("view.all_figures", "All figures", on=view.all_figures),
        ]
        metrics = [
            html.Div(table(listed), className="room"),
            html.Div(foot, className="table-foot"),
        ]
        odd = odd_values(scene.study).get("steps.setpoint")
        return [
            html.Div([html.Div(id="summary"), columns], className="verdict-bar"),
            html.Div(message(scene, "new_setpoint") or cautions(odd)),
            html.Div(panels, className="plots" + arrangement),
            html.Section(metrics, className="panel"),
            html.Section(id="points", className="panel", hidden=not scene.study.operating_points),
            html.Section(id="diagram", className="panel diagram", tabIndex=0),
        ]


def _columns(scene: Scene) -> list[Measure]:
    is_full = scene.view.all_figures and not scene.look.is_large
    return all_columns(scene) if is_full else plain_columns(scene)


def _setpoint_head(scene: Scene) -> list[Component]:
    """Return the set-point plot's heading, with a box for the new value if the start is known."""
    study = scene.study
    if study.signals.y.start is None:
        return [html.H2(step_name(scene.evaluated, "setpoint"))]
    start = start_of(study, "y")
    end = f"{start + study.steps.get('setpoint', 1):.8g}"
    box = text_box(scene, "new_setpoint", "New set point", end, hide_label=True)
    return [html.H2([f"Set point {start:.8g} →", box, unit_of(study, "y")], className="step")]


def _heads(scene: Scene) -> dict[str, list[Component]]:
    view, level = scene.view, level_shown(scene)
    hint = "Show the inner measurement, with its set point as a thin line"
    inner = toggle("view.inner", "Inner", on=view.inner, hint=hint)
    functions = {name: name for name in ("L", "S", "T", "CS")}
    meanings = "Loop gain L, sensitivity S or T, or the controller's sensitivity CS"
    loops = {key: LEVELS[key] for key in levels(scene)}
    toggles = [inner] if len(scene.study.model.processes) > 1 else []
    return {
        "setpoint": [*_setpoint_head(scene), *toggles],
        "load": [html.H2("Load"), load_menu(scene)],
        "bode": [
            html.H2("Bode"),
            switch("view.function", meanings, functions, view.function),
            menu(scene, "view.level", "Loop of the Bode and Nyquist plots", loops, level),
        ],
        "nyquist": [html.H2("Nyquist"), caption(f"{LEVELS[level]}, ω > 0")],
    }


def load_menu(scene: Scene) -> Component:
    loads = {load: step_name(scene.evaluated, load) for load in scene.study.real.loads}
    return menu(scene, "view.load", "Where the load enters", loads, scene.evaluated.load)


def diagram_of(scene: Scene) -> list[Component]:
    design = scene.evaluated.selected
    if design is None:
        return [html.P(NO_DESIGN)]
    evaluated, colour = scene.evaluated, scene.look.colour(design)
    content = (
        diagram,
        design.result.robustness,
        design.name,
        colour,
        evaluated.load,
        evaluated.conditions,
    )
    return [html.H2(design.name), remembered(content, lambda: frozen(diagram(scene, design)))]
