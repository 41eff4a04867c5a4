"""The controls of the Fit data view, and the cards of what was fitted."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import (
    Options,
    attributes,
    button,
    menu,
    message,
    scroller,
    text_box,
    unfolded_if,
)
from components.panels.pieces import caption, column_titles, messages
from components.panels.typeset import typeset
from components.state.scene import Scene
from components.words.wording import estimates, figure
from tuning.basics import SECONDS
from tuning.fitting import Attempt, OutputFit, RunningController
from tuning.recordings import (
    ALL_LOOPS,
    DATE_ORDERS,
    DECIMAL_MARKS,
    MODES,
    NO_COLUMN,
    Column,
    Signal,
)

AUTOMATIC = {"": "work it out"}
# The questions that a file seldom raises, and their answers.
RARE: dict[str, tuple[str, Options]] = {
    "dates": ("Dates", AUTOMATIC | {order: order.replace("-", " ") for order in DATE_ORDERS}),
    "decimal": ("Decimal mark", AUTOMATIC | {mark: mark for mark in DECIMAL_MARKS}),
}
BOXES = {"sample_time": "Sample time", "start": "From", "end": "To"}
OFFER = "Use as Present settings"
WIRINGS = {
    "series": "in series: the first drives the second",
    "parallel": "in parallel: the input drives both",
}


def controls(scene: Scene, made: Attempt, options: Options) -> list[Component]:
    def row(key: str, label: str, choices: Options, shown: str = "", **more: object) -> Component:
        chosen = menu(scene, f"fit.{key}", label, choices, shown or options.get(key, ""), **more)  # type: ignore[arg-type]
        return html.Div([caption(label), chosen], className="choice")

    def box(key: str, unit: str = "", placeholder: str = "") -> Component:
        label = f"{BOXES[key]} ({unit})" if unit else BOXES[key]
        return text_box(scene, f"fit.{key}", label, options.get(key, ""), placeholder=placeholder)

    def number(column: Column | None) -> str:
        return str(column.number) if column else ""

    rare = [row(key, *question) for key, question in RARE.items()]
    asked = messages(scene, "fit", RARE)
    is_in_use = bool(asked or RARE.keys() & options.keys())
    more = html.Details(
        [html.Summary("Dates and decimals"), *rare, *asked],
        className="fold",
        **unfolded_if(is_in_use),
    )
    if not made.table:
        return [more] if is_in_use else []
    names = {str(each.number): f"{each.number}: {each.label}" for each in made.table.columns}
    signals = {key: names[key] for key in (number(c) for c in made.table.columns if not c.stamps)}
    columns = made.columns
    time = number(columns.time if columns else None)
    source = number(made.recording.input.column if made.recording else None)
    outputs = [*(number(signal.column) for signal in made.outputs), "", ""]
    unit = made.recording.time_unit if made.recording else ""
    is_counted = (columns and not time) or options.get("time") == NO_COLUMN
    has_sample_time = is_counted or options.get("sample_time") or message(scene, "fit.sample_time")
    times = AUTOMATIC | {NO_COLUMN: "none: evenly sampled"} | names
    loops = AUTOMATIC | {ALL_LOOPS: "list them all"} | {tag: tag for tag in made.tags}
    found = [
        html.H2("Columns"),
        *([row("loop", "Loop", loops), *message(scene, "fit.loop")] if made.tags else []),
        row("time", "Time", times, NO_COLUMN if is_counted else time),
        html.Div(box("sample_time"), className="choice", hidden=not has_sample_time),
        row("time_unit", "Its unit", AUTOMATIC | {key: key for key in SECONDS}),
        *messages(scene, "fit", ("time", "sample_time", "time_unit")),
        row("input", "Input", AUTOMATIC | signals, source, data_column=""),
        *message(scene, "fit.input"),
        row("output_0", "Output", AUTOMATIC | signals, outputs[0], data_column=""),
        row("output_1", "Second output", {"": "none"} | signals, outputs[1], data_column=""),
        *message(scene, "fit.outputs"),
    ]
    wiring = made.fitted.wiring if made.fitted else options.get("wiring")
    if wiring and len(made.outputs) > 1:
        found.append(row("wiring", "The outputs are", WIRINGS, wiring))
    for key, label, answers, guess in _roles(made):
        shown = options.get(key) or number(guess.column if guess else None)
        found += [row(key, label, answers | signals, shown), *message(scene, f"fit.{key}")]
    stretch = [
        box("start", unit, "start"),
        box("end", unit, "end"),
        button("fit.stretch", "Whole record"),
    ]
    found += [
        html.H2("Stretch to fit"),
        html.Div(stretch, className="spread stretch"),
        *messages(scene, "fit", ("start", "end")),
    ]
    notes = made.fitted or made.recording or made.table
    cautions = made.fitted.cautions if made.fitted else []
    if assumed := [note for note in notes.notes if note not in cautions]:
        listed = html.Ul([html.Li(note) for note in assumed], className="assumed")
        found += [html.H2("Skipped or assumed"), listed]
    return [*found, more]


def _roles(made: Attempt) -> list[tuple[str, str, dict[str, str], Signal | None]]:
    """Return the loop's other signals, as (key, label, answers besides a column, signal found)."""
    recording, neither = made.recording, AUTOMATIC | {NO_COLUMN: "none"}
    modes = (
        AUTOMATIC | {NO_COLUMN: "by how the input moves"} | {each: f"all {each}" for each in MODES}
    )
    mode = ("mode", "Mode", modes, recording.mode if recording else None)
    if made.table and len(made.table.columns) < 3:
        return [mode]
    return [
        ("setpoint", "Set point", neither, recording.set_point if recording else None),
        mode,
        ("load", "Measured load", neither, made.load),
    ]


def models(output: OutputFit, index: int, time_unit: str) -> Component:
    rows = []
    for name, each in output.estimates.items():
        chosen = button(
            f"fit.model_{index}",
            each.model.title,
            name,
            "pick",
            aria_pressed=name == output.model,
        )
        badge = [html.Mark("recommended")] if name == output.recommended else []
        rows.append(html.Tr([html.Th([chosen, *badge], scope="row"), html.Td(figure(each.rms))]))
    head = column_titles("Model", "RMS error")
    table = scroller(html.Table([head, html.Tbody(rows)]), f"Models for {_title(output)}")
    beside = html.Div([table, html.Div(_chosen(output, time_unit))], className="beside")
    return _card(_title(output), [beside, *_doubts(output)], "case wide")


def load_path(load: OutputFit, time_unit: str) -> Component:
    return _card(_title(load), [*_chosen(load, time_unit), *_doubts(load)])


def controller(running: RunningController, time_unit: str, *, is_taken: bool) -> Component:
    law = (
        f"Ideal form, in the signals' own units. It explains {min(running.explained, 0.999):.1%} "
        "of the input's moves."
    )
    return _card(
        "Running controller",
        [
            _entries(running.terms(time_unit)),
            html.P(law, className="help"),
            button("fit.present", OFFER, not is_taken, "pick tick", aria_pressed=is_taken),
        ],
    )


def _title(output: OutputFit) -> str:
    return f"{output.source.column.label} → {output.signal.column.label}"


def _chosen(output: OutputFit, time_unit: str) -> list[Component]:
    return [
        typeset(output.estimate.process),
        _entries(estimates(output.estimate, time_unit)),
        html.P("± is a 95% interval.", className="help"),
    ]


def _entries(pairs: list[tuple[str, str]]) -> Component:
    rows = [html.Div([html.Dt(name.capitalize()), html.Dd(value)]) for name, value in pairs]
    return html.Dl(rows, className="entries")


def _doubts(output: OutputFit) -> list[Component]:
    return [html.P(text, className="caution") for text in output.warnings]


def _card(title: str, parts: list[Component], kind: str = "case") -> Component:
    return html.Section([html.H3(title), *parts], className=kind, **attributes(aria_label=title))
