"""The Robustness view: the designs, as tuned, on a plant that is not their model."""

from dash import html
from dash.development.base_component import Component

import tuning
from components.figures.base import Figure
from components.figures.robustness import (
    envelope_figure,
    mismatch_figure,
    region_figure,
    small_gain_figure,
)
from components.panels.controls import graph, menu
from components.panels.mismatch import mismatch_panel
from components.panels.pickers import design_menu, response_menu
from components.panels.pieces import caption, legend, plot_panel
from components.panels.tolerances import tolerance_table
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.jobs import NO_DESIGN, Job, remark
from components.views.slides import Slides
from components.views.tune import load_menu
from components.words.plant_errors import point_words, share_words, uncertainty_words
from components.words.signals import error_unit, in_unit
from components.words.wording import figure, process_symbol
from tuning.basics import Work
from tuning.plant import ErrorBox
from tuning.robustness import USUAL_SIZE, delay_reach, error_box, slices_as_set

BOX_PERCENTS = (5, 10, 20, 30, 50)
SLIDES = Slides(
    {
        "Steps": ("setpoint", "load"),
        "Envelope": ("envelope",),
        "Region": ("region",),
        "Table": ("tolerances",),
        "Small gain": ("smallgain",),
    }
)


def _processes(scene: Scene) -> dict[str, str]:
    plant = scene.study.baseline
    return {str(p.process): process_symbol(plant, p.process) for p in scene.evaluated.parameters}


def _process(scene: Scene) -> int:
    chosen = scene.view.process
    if chosen is not None and str(chosen) in _processes(scene):
        return chosen
    return len(scene.study.model.processes) - 1


def _is_uncertain(scene: Scene) -> bool:
    study = scene.study
    return bool(study.uncertainty and study.uncertainty.box(study.baseline))


def _box_size(scene: Scene) -> float | None:
    """Return the relative size of the box of errors, or None if it is the plant's uncertainty."""
    if scene.view.box:
        return scene.view.box / 100
    return None if _is_uncertain(scene) else USUAL_SIZE


def _box(scene: Scene) -> ErrorBox:
    return error_box(scene.study, _box_size(scene))


def _envelope(scene: Scene, work: Work) -> list[Component]:
    evaluated, design, size = scene.evaluated, scene.design, _box_size(scene)
    spread = tuning.envelope(evaluated.study, design.index, evaluated.response, size, work=work)
    worst, count = spread["worst"], spread["corners"]
    corner = point_words(evaluated.study, worst["errors"], as_shares=bool(size))
    words: list[str | Component] = []
    if spread["unstable"]:
        verdict = f"Unstable at {spread['unstable']} of the box's {count} corners"
        words = [html.B(verdict), f", such as the thin line: {corner}."]
    else:
        if spread["fails_at"]:
            between = point_words(evaluated.study, spread["fails_at"], as_shares=bool(size))
            words = [html.B("Unstable between the corners"), f", at {between}. "]
        iae = in_unit(figure(worst["iae"]), error_unit(evaluated.study, "iae"))
        words.append(
            f"Shaded: the box's {count} corners. The thin line is the worst: {corner}; "
            f"IAE {iae} against {figure(spread['nominal_iae'])}."
        )
    plot = envelope_figure(scene, spread)
    return [graph("envelope", plot, "The envelope of responses"), remark(*words)]


def _region(scene: Scene, work: Work) -> list[Component]:
    evaluated, process = scene.evaluated, _process(scene)
    work.expected = 30 * len(evaluated.plotted)
    indices = dict.fromkeys(design.index for design in (scene.design, *evaluated.plotted))
    reach = work.do(delay_reach, evaluated.study, [*indices], process)
    regions = [
        (d, slices_as_set(evaluated.study, d.index, process, reach, work))
        for d in evaluated.plotted
    ]
    plot = region_figure(scene, regions, process, _box(scene), as_shares=bool(_box_size(scene)))
    words = (
        f"{scene.design.name} is stable where it is shaded, with the other errors as they are set. "
        "The rectangle is the box of errors, and the cross is where the sliders stand."
    )
    return [graph("region", plot, "The stable region of each design"), remark(words)]


def _tolerances(scene: Scene, work: Work) -> list[Component]:
    evaluated = scene.evaluated
    work.expected = len(scene.evaluated.parameters) * len(evaluated.plotted)
    found = [(d, tuning.tolerances(evaluated.study, d.index, work=work)) for d in evaluated.plotted]
    return [tolerance_table(scene, found, _box(scene))]


TOLERANCES = Job("tolerances", _tolerances, SLIDES, mismatch="ignored")
REGION = Job("region", _region, SLIDES, ("selected", "process"))
ENVELOPE = Job("envelope", _envelope, SLIDES, ("selected", "response", "box"), mismatch="ignored")


class RobustnessView(Tab):
    title = "Robustness"
    jobs = (TOLERANCES, REGION, ENVELOPE)
    slides = SLIDES

    def conditions(self, scene: Scene) -> list[Component]:
        return [mismatch_panel(scene)]

    def figures(self, scene: Scene) -> dict[str, Figure]:
        draw = {
            "setpoint": lambda: mismatch_figure(scene, "setpoint"),
            "load": lambda: mismatch_figure(scene, scene.evaluated.load),
            "smallgain": lambda: small_gain_figure(scene, scene.design, scene.evaluated.small_gain),
        }
        shown = [name for name in draw if scene.evaluated.selected and SLIDES.shows(scene, name)]
        return {name: draw[name]() for name in shown}

    def readouts(self, scene: Scene) -> Regions:
        if not (scene.evaluated.selected and SLIDES.shows(scene, "smallgain")):
            return super().readouts(scene)
        test = scene.evaluated.small_gain
        verdict = html.B("stable" if test["stable"] else "unstable")
        words = "|T| stays under the thin bound, so it passes"
        if not test["passes"]:
            words = "It fails, which alone proves nothing"
        elif test["peak"] < 1e-9:
            words = "An error sets a bound on |T|: move a slider"
        outcome = remark(f"{words}. The exact verdict on {scene.design.name}: ", verdict, ".")
        return super().readouts(scene) | {"small-gain": [outcome]}

    def main(self, scene: Scene) -> list[Component]:
        if not scene.evaluated.selected:
            return [remark(NO_DESIGN)]
        heads: dict[str, list[Component]] = {
            "setpoint": [html.H2("Set-point step")],
            "load": [html.H2("Load step"), load_menu(scene)],
            "smallgain": [html.H2("Small-gain test")],
        }
        feet = {
            "setpoint": remark("Pale: the model. Sharp: the real plant."),
            "load": remark("The controllers stay as they were tuned."),
            "smallgain": html.Div(id="small-gain"),
        }
        drawn, choices = self.figures(scene), _processes(scene)
        live = [plot_panel(name, drawn[name], heads[name], feet[name], key=name) for name in drawn]
        process = menu(scene, "view.process", "Process in error", choices, str(_process(scene)))
        boxed = [
            *ENVELOPE.panel(scene, [html.H2("Envelope"), *response_menu(scene)]),
            *REGION.panel(
                scene, [html.H2("Stable region"), *([process] if len(choices) > 1 else [])]
            ),
        ]
        survived = [
            html.H2("The error that each design survives"),
            caption("One parameter at a time. Marked: inside the box of errors."),
        ]
        return [
            _toolbar(scene, has_box=any(job.is_shown(scene) for job in self.jobs)),
            html.Div(live, className="quarters live"),
            html.Div(boxed, className="quarters"),
            *TOLERANCES.panel(scene, survived),
        ]


def _toolbar(scene: Scene, *, has_box: bool) -> Component:
    study, size = scene.study, _box_size(scene)
    parts = design_menu(scene)
    if has_box:
        chosen = round(100 * (size or USUAL_SIZE))
        choices = {"": "The plant's uncertainty"} if _is_uncertain(scene) else {}
        choices |= {str(share): f"± {share}%" for share in sorted({*BOX_PERCENTS, chosen})}
        box = menu(scene, "view.box", "Box of errors", choices, str(chosen) if size else "")
        parts.append(html.Div([caption("Box of errors"), box], className="row"))
    if SLIDES.shows(scene, "setpoint") or REGION.is_shown(scene):
        parts.append(html.Div(legend(scene), className="row keys"))
    words = (
        share_words(study, scene.evaluated.parameters)
        if size
        else uncertainty_words(study, _box(scene))
    )
    if has_box and words:
        parts.append(html.P(words, className="about-box"))
    return html.Div(parts, className="toolbar")
