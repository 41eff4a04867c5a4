"""The Fit data view: from a recorded test to a plant. upload.js holds the file."""

import json
import os
from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from components.editing.fitted import places
from components.figures.fit import candidates_figure, fit_figure, pv_op_figure
from components.panels import fit
from components.panels.controls import action, attributes, button, graph, menu
from components.panels.fit_findings import remarks
from components.panels.pieces import caption, panel
from components.state.page import Draft, FitRequest
from components.state.scene import Scene
from components.views.base import Regions, Tab
from components.views.fit_options import read_options
from tuning import StudyError
from tuning.fitting import (
    Attempt,
    ManyLoopsError,
    NoModelError,
    Progress,
    WhichColumnError,
    attempt_fit,
    fitted_study,
)
from tuning.plant import parse_number
from tuning.recordings import MAX_FILE_BYTES, Choices, sample_file

STEPS = (
    "Export a trend in which the valve was stepped in manual, or the set point moved in auto. "
    "Take in the set point, the mode and any measured load.",
    "Open the file here, drop it on this page, or paste its cells. CSV, TSV, text and xlsx are "
    "read, up to {limit:g} MB.",
    "Check the columns, and take the fitted plant to Tune.",
)
KEY = "Grey is recorded, colour is the model, and the bar marks what was fitted. "
DRAG = "Drag across the plot to choose a stretch."
KEPT = "The server keeps no copy of the file. This browser keeps one, in case of a reload."
LIMIT_VARIABLE = "LOOPWRIGHT_MAX_FILE_MB"


def file_limit() -> int:
    """Return the largest file size in bytes, which a host may set lower to save memory."""
    if not (setting := os.environ.get(LIMIT_VARIABLE, "").strip()):
        return MAX_FILE_BYTES
    with suppress(StudyError):
        if 1e5 <= (limit := 1e6 * parse_number(setting)) <= MAX_FILE_BYTES:
            return round(limit)
    raise StudyError(f"Give a number from 0.1 to {MAX_FILE_BYTES / 1e6:g}.", LIMIT_VARIABLE)


class FitDataView(Tab):
    title = "Fit data"

    def sidebar(self, scene: Scene) -> Regions:
        opener = action("upload", "Open a test…", "CSV, TSV, text or xlsx", "primary")
        samples = [
            caption("Simulated samples"),
            action("sample", "Step test", "A cascade plant that we generate, stepped in manual"),
            action(
                "sample-in-auto", "Loop in auto", "A loop that we generate, with a measured load"
            ),
        ]
        paste = html.Textarea(
            id="paste",
            rows=1,
            placeholder="or paste cells here",
            **attributes(aria_label="Paste cells from a spreadsheet"),
        )
        destination = menu(
            scene, "view.fill", "Where the fit goes", places(scene.study.model), scene.view.fill
        )
        return {
            "plant": [
                html.Div([opener, paste], className="opener"),
                html.Div(samples, className="row"),
                html.Div([caption("Tune it as"), destination], className="choice"),
            ],
            "designs": [html.Div(id="fit-controls")],
        }

    def readouts(self, scene: Scene) -> Regions:
        return {}

    def main(self, scene: Scene) -> list[Component]:
        welcome = [
            html.H2("From a plant test to a model"),
            html.Ol([html.Li(step.format(limit=file_limit() / 1e6)) for step in STEPS]),
            html.P(KEPT, className="citation"),
        ]
        return [html.Div(html.Article(welcome, className="prose"), id="fit-result")]


def fit_panels(request: FitRequest, content: bytes, progress: Progress) -> Regions:
    scene = Scene.of(request.page, request.preferences)
    choices, mistyped = read_options(request.options, None)
    if request.sample:
        content = sample_file(in_auto=request.options.get("sample") == "in-auto")
    made = attempt_fit(content, choices, progress)
    if made.recording:
        # Only the file can tell the unit of the stretch, and where the record ends.
        first, (choices, mistyped) = choices, read_options(request.options, made.recording)
        made = made if choices == first else attempt_fit(content, choices)
    is_asked_above = isinstance(made.problem, ManyLoopsError | WhichColumnError)
    problem = None if is_asked_above else made.problem
    if isinstance(problem, NoModelError):
        problem = StudyError(problem.cause, problem.key)  # the rest is too long beside a field
    scene.page.drafts = {
        f"fit.{error.key}": Draft(value=request.options.get(error.key, ""), message=error.reason)
        for error in filter(None, [problem, *mistyped])
    }
    return {
        "fit-controls": fit.controls(scene, made, request.options),
        "fit-result": _result(scene, made, choices, request, mistyped),
    }


def _result(
    scene: Scene, made: Attempt, choices: Choices, request: FitRequest, mistyped: list[StudyError]
) -> list[Component]:
    head: list[Component] = [html.H2(request.name)]
    parts = [*(html.P(each.reason, className="message") for each in mistyped), *remarks(made)]
    if made.recording:
        head.append(caption(KEY + DRAG if made.fitted else DRAG))
        parts.append(_plots(scene, made, choices))
    if isinstance(made.problem, WhichColumnError):
        plot = candidates_figure(scene.look, made.problem.candidates)
        shown = graph("candidates", plot, "The columns that are in doubt", displayModeBar=False)
        parts.append(html.Div(shown, className="record"))
    if not (fitted := made.fitted) or not made.recording:
        return [panel(head, *parts, kind="panel test")]
    present = request.options.get("present") != "false"
    study = fitted_study(made.recording, fitted, request.name, present=present)
    if not mistyped:
        head.append(button("fit.tune", "Tune this plant →", json.dumps(study), "primary"))
    cards = [fit.models(each, at, fitted.time_unit) for at, each in enumerate(fitted.outputs)]
    if fitted.load:
        cards.append(fit.load_path(fitted.load, fitted.time_unit))
    if fitted.controller:
        cards.append(fit.controller(fitted.controller, fitted.time_unit, is_taken=present))
    return [panel(head, *parts, kind="panel test"), html.Div(cards, className="fits")]


def _plots(scene: Scene, made: Attempt, choices: Choices) -> Component:
    plot = fit_figure(scene.look, made, choices)
    plots = [graph("fit", plot, "The test and its model", displayModeBar=False)]
    found = None if made.fitted else made.diagnosis
    if found and found.stretch is not None and found.is_finding:
        plot = pv_op_figure(scene.look, found.segments, found.stretch)
        title = "The measurement against the controller's output"
        plots.append(graph("portrait", plot, title, displayModeBar=False))
    return html.Div(plots, className="record")
