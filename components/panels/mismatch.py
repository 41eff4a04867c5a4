"""Sliders for the error in each process's gain, lag and dead time, and their uncertainty."""

import math

from dash import html
from dash.development.base_component import Component

from components.panels.controls import button, knob_row, text_box, unfolded_if
from components.panels.pieces import messages, panel
from components.state.evaluated import Evaluated
from components.state.scene import Scene
from components.words.plant_errors import name_of_error
from components.words.wording import QUANTITIES, process_symbol, titled
from tuning.basics import remembered
from tuning.designs import value_of
from tuning.plant import Parameter, parameters, process_at, size_of
from tuning.robustness import error_box, failing_errors
from tuning.rules import Scale, rounded
from tuning.study import Spread

# A slider reaches this relative error either way. More would make it coarser.
LEAST_TRAVEL = 0.6
# It also reaches this multiple of the error that is unstable, so that the failure can be seen.
PAST_FAILURE = 1.1
WIDTHS = (
    "Half of each 95% interval; a fit fills them in. They become the box of errors, and a design "
    "that fails inside it gets a warning."
)


def mismatch_panel(scene: Scene) -> Component:
    study, rows = scene.study, []
    errors, box, failing = study.mismatch.errors(), error_box(study), _failing(scene.evaluated)
    for parameter in parameters(scene.evaluated.in_use(study.baseline), with_load=True):
        extra = parameter._replace(quantity="extra_delay")
        if parameter != extra:
            name = name_of_error(study, parameter)
            percent = round(100 * errors.get(parameter, 0.0), 6)
            field, scale = f"mismatch.{parameter.key}", _travel(failing.get(parameter, []))
            rows.append(knob_row(scene, field, name, f"Error in {name}", percent, scale, "%"))
        if parameter == extra or parameter.quantity == "delay":
            highest = box.get(parameter, (0, 0))[1]
            longest = size_of(study.baseline, parameter, highest)
            # Shares cannot reach across the uncertainty of a dead time that is near zero.
            if parameter == extra or extra in errors or highest > LEAST_TRAVEL:
                longest = max([longest, *failing.get(extra, [])])
                rows.append(_extra_delay(scene, extra, errors.get(extra, 0.0), longest))
    head = [html.H2("Errors in the real plant"), button("mismatch.clear", "Clear", kind="link")]
    typed_too = html.P(
        "These are on top of the real processes typed in the editor.",
        className="help",
        hidden=not study.actual,
    )
    return panel(head, *rows, typed_too, _uncertainty(scene), kind="card wide-labels errors")


def _failing(evaluated: Evaluated) -> dict[Parameter, list[float]]:
    """Return the errors at which the selected design turns unstable."""
    if not evaluated.selected:
        return {}
    index, study = evaluated.selected.index, evaluated.study
    content = failing_errors, study.model, study.baseline, repr(evaluated.data["designs"][index])
    return remembered(content, lambda: failing_errors(study, index))


def _travel(failing: list[float]) -> Scale:
    """Return a slider's travel in percent: the usual, or a little past where the design fails."""
    ends = [-LEAST_TRAVEL, LEAST_TRAVEL, *(PAST_FAILURE * error for error in failing)]
    return Scale((max(math.floor(100 * min(ends)), -99), min(math.ceil(100 * max(ends)), 10_000)))


def _extra_delay(scene: Scene, parameter: Parameter, value: float, longest: float) -> Component:
    """Return the slider for added dead time.

    Its travel holds the uncertainty, and as a rule the dead time at which the designs fail.
    """
    study = scene.study
    process = process_at(study.baseline, parameter.process)
    assert process
    margins = [
        value_of(design.result.margins.delay) or 0 for design in scene.evaluated.nominal.plotted
    ]
    travel = rounded(1.5 * max(longest, *margins, max(process.time_scales) / 3), 2)
    label = f"Dead time added to {process_symbol(study.model, parameter.process)}"
    field, name = f"mismatch.{parameter.key}", name_of_error(study, parameter)
    return knob_row(scene, field, name, label, value, Scale((0.0, travel)), study.time_unit)


def _uncertainty(scene: Scene) -> Component:
    study, rows = scene.study, []
    spreads = study.uncertainty.processes if study.uncertainty else []
    for at, process in enumerate(study.baseline.processes):
        field, boxes = f"uncertainty.processes.{at}", []
        for quantity, width in spreads[at] if at < len(spreads) else Spread():
            name = f"{process_symbol(study.model, at)} {QUANTITIES[quantity]} ±"
            label = titled(name, "" if quantity == "gain" else study.time_unit)
            if quantity != "lag" or any(process.poles):
                text = f"{width:.4g}" if width else ""
                boxes.append(text_box(scene, f"{field}.{quantity}", label, text, placeholder="0"))
        rows += [html.Div(boxes, className="widths"), *messages(scene, field, QUANTITIES)]
    clear = button("uncertainty.clear", "Clear them", kind="link")
    has_draft = any(field.startswith("uncertainty") for field in scene.page.drafts)
    return html.Details(
        [
            html.Summary("Uncertainty of the plant"),
            *rows,
            html.P([WIDTHS, " ", clear] if spreads else WIDTHS, className="help"),
        ],
        className="fold",
        **unfolded_if(bool(spreads) or has_draft),
    )
