"""The report's first page: the loop, what to change in it and why, for someone to sign."""

from dash import html
from dash.development.base_component import Component

from components.downloads.pictures import plain_scene
from components.panels.controls import swatch
from components.panels.operating_points import points_table
from components.panels.pieces import cautions
from components.panels.plain_sheets import beside_the_design, leading, schedule_table
from components.panels.plant import drawing, formulas
from components.panels.sheet_card import filter_lines, in_own_units
from components.panels.sheets import review_of
from components.state.evaluated import Evaluated, Shown
from components.state.scene import Scene
from components.words.advice import is_worth_changing
from components.words.run import run_notes
from components.words.signals import in_unit, name_of, scan_in_seconds, signals_of
from components.words.summary import leader, summary
from components.words.survival import robustness_in_words, valve_in_words
from components.words.tunings import feedforward_law, feedforward_terms, in_a_line
from components.words.wording import figure, listed, signal_symbol, typed
from tuning import Study
from tuning.basics import DesignError
from tuning.designs import Run, TunedLoop
from tuning.export import Sheet, is_typed_in, sheet_for
from tuning.pid_forms import PID_FORMS, PidForm
from tuning.study import RECOMMENDED

MISMATCHED = "The controllers are tuned on that model. Curves and figures are for this plant:"
NO_SOURCE = "The model was typed in; the study does not say where it came from."
MS = "Ms is the most by which a loop magnifies an upset. Lower is more robust; over 2 is fragile."
FAILED = "But on the real equipment, control is lost or a range is left with {}: see the warnings."
FURTHER = "It also needs the blocks that are listed with its details."


def _compared(evaluated: Evaluated) -> list[Shown]:
    """Return the present and proposed designs, or else the leading and the selected one."""
    pair = (
        (evaluated.present, evaluated.proposed)
        if evaluated.present
        else (leader(evaluated), evaluated.selected)
    )
    return [each for each in dict.fromkeys(pair) if each and each.works]


def _is_proposed(evaluated: Evaluated, design: Shown) -> bool:
    """Say whether the verdict speaks for this design, and nothing warns against it."""
    if _run_fails(evaluated, design):
        return False
    if evaluated.present:
        return design is evaluated.proposed and is_worth_changing(evaluated)
    return (
        design is leader(evaluated)
        and design.result.is_robust_everywhere
        and not design.result.sluggish
    )


def _run_fails(evaluated: Evaluated, design: Shown) -> bool:
    run = evaluated.run(design.index) if evaluated.study.has_run and design.result.stable else None
    return isinstance(run, Run) and run.has_failed


def in_question(evaluated: Evaluated) -> Evaluated:
    """Return the study with only the present and proposed designs on show, if it has both."""
    if not (evaluated.present and evaluated.proposed):
        return evaluated
    entries = [
        each.view.model_dump() | {"hidden": each not in (evaluated.present, evaluated.proposed)}
        for each in evaluated.designs
    ]
    view = evaluated.view.model_dump() | {"designs": entries, "selected": evaluated.proposed.index}
    return Evaluated(evaluated.data | {"view": view, "horizon": evaluated.horizon})


def first_page(evaluated: Evaluated, title: str, form_problem: str) -> Component:
    scene, compared = plain_scene(evaluated), _compared(evaluated)
    failed = [each.name for each in evaluated.plotted if _run_fails(evaluated, each)]
    verdict = (
        [summary(evaluated), FAILED.format(listed(failed))] if failed else [summary(evaluated)]
    )
    plots = [
        html.Img(id=f"picture-{name}", alt=f"The {name} step") for name in ("setpoint", "load")
    ]
    robustness = [
        html.P(
            [
                html.B(f"{each.name}. "),
                robustness_in_words(evaluated, each),
                f" {valve_in_words(evaluated, each.result)}",
            ]
        )
        for each in compared
    ]
    parts = [
        html.P(id="date"),
        html.H1(title),
        html.P(" ".join(verdict), className="verdict"),
        html.H2("The loop and its model"),
        _loop(scene),
        html.H2(f"Settings: {PID_FORMS[evaluated.form].title}"),
        html.P(PID_FORMS[evaluated.form].equation, className="equation"),
        html.P(form_problem, className="caution", hidden=not form_problem),
        html.Div([_settings(scene, each) for each in compared], className="pair"),
        html.Div(plots, className="pictures"),
        html.H2("Robustness"),
        *robustness,
        *points_table(scene, has_button=False),
        html.P(MS, className="help"),
        html.H2("Warnings"),
        *(_warnings(evaluated, compared) or [html.P("None.")]),
    ]
    return html.Section(parts, className="first-page")


def _loop(scene: Scene) -> Component:
    evaluated, study = scene.evaluated, scene.study
    model, real, source = evaluated.in_use(study.model), evaluated.in_use(study.real), study.source
    origin = [source.file and f"The model was fitted to {source.file}.", source.note]
    facts = [" ".join(filter(None, origin)) or NO_SOURCE, f"Time is in {study.time_unit}."]
    if len(model.processes) > 1:
        facts.append(f"The processes are in {model.wiring}, from the valve outwards.")
    if study.scan_time:
        facts.append(f"The controller scans every {scan_in_seconds(study)}.")
    lines = [line for signal in signals_of(model) if (line := _signal(study, signal))]
    words = [html.P(source.equipment), html.Ul([*map(html.Li, lines)]), html.P(" ".join(facts))]
    pictured = [*drawing(scene), formulas(model)]
    if real != model:
        pictured += [html.P(MISMATCHED), formulas(real)]
    return html.Div([html.Div(words), html.Div(pictured)], className="pair")


def _signal(study: Study, signal: str) -> str:
    own = study.signals.of(signal)
    facts = [
        *([f"at {in_unit(f'{own.start:.8g}', own.unit)}"] if own.start is not None else []),
        *([in_unit("range {:g} to {:g}".format(*own.range), own.unit)] if own.range else []),
    ]
    if not (own.name or facts):
        return ""
    name = f"{own.name} ({signal_symbol(signal)})" if own.name else name_of(study, signal)
    return ", ".join([name, *facts])


def _settings(scene: Scene, design: Shown) -> Component:
    evaluated, study, result = scene.evaluated, scene.study, design.result
    review, title = review_of(evaluated, design), design.name
    if _is_proposed(evaluated, design) and title != RECOMMENDED:
        title = f"Proposed: {title}"
    parts: list[Component] = [html.H3([swatch(scene, design), title], className="row")]
    if not result.stable:
        parts.append(html.P("It is unstable. Do not use these settings.", className="message"))
    if schedule := schedule_table(scene, design):
        return html.Div([*parts, *schedule], className="case")
    plain = leading(evaluated, design, review)
    plain = plain if plain and plain.result.stable else None
    for at, loop in reversed([*enumerate(each.loop for each in review.loops)]):
        parts += [html.H4(f"{loop.kind.role.capitalize()} loop")] if len(review.loops) > 1 else []
        if plain:
            parts += _values(scene, plain.result.loops[at].loop, review.pid_form, plain.sheets[at])
        else:
            parts += _sheet(scene, loop, review.pid_form)
    parts += beside_the_design(evaluated, design, plain) if plain else []
    if result.feedforward:
        values = in_a_line(feedforward_terms(result.feedforward, study.time_unit))
        parts += [html.H4("Feedforward"), html.P(f"{values}. {feedforward_law(result)}")]
    if review.connections.extras:
        parts.append(html.P(FURTHER))
    return html.Div(parts, className="case")


def _sheet(scene: Scene, loop: TunedLoop, pid_form: PidForm) -> list[Component]:
    """Return a loop's settings. If `pid_form` cannot hold them, say why and use a textbook form."""
    try:
        sheet = sheet_for(loop, pid_form, scene.evaluated.spans, scene.study.time_unit)
    except DesignError as refusal:
        if pid_form is PID_FORMS["parallel"]:
            return cautions(refusal)
        fallback = PID_FORMS["parallel" if pid_form is PID_FORMS["ideal"] else "ideal"]
        return [*cautions(f"{refusal} {fallback.title}:"), *_sheet(scene, loop, fallback)]
    return _values(scene, loop, pid_form, sheet)


def _values(scene: Scene, loop: TunedLoop, pid_form: PidForm, sheet: Sheet) -> list[Component]:
    written = typed if is_typed_in(loop, pid_form) else figure
    values = [
        (name, value if isinstance(value, str) else in_unit(written(value), unit))
        for name, value, unit in in_own_units(scene, loop, sheet)
    ]
    values.append(("Action", "direct" if sheet.direct else "reverse"))
    cells = [html.Span([f"{name} ", html.B(value)]) for name, value in values]
    return [html.P(cells, className="values"), *filter_lines(sheet)]


def _warnings(evaluated: Evaluated, compared: list[Shown]) -> list[Component]:
    texts = [
        f"{each.name}: {text}"
        for each in compared
        for text in (*each.result.warnings, *review_of(evaluated, each).warnings)
    ]
    if evaluated.study.has_run:
        for each in (
            each for each in evaluated.plotted if each in compared or _run_fails(evaluated, each)
        ):
            found = run_notes(evaluated.study, evaluated.run(each.index))
            texts += [f"{each.name}, on the real equipment: {text}" for text in found]
        texts.append("The curves above ignore limits, noise and friction. A run with them follows.")
    return cautions(*texts)
