"""One controller's sheet in one form, with the filters that go in front of it."""

from dash import html
from dash.development.base_component import Component

from components.panels.pieces import cautions
from components.panels.typeset import rational
from components.state.scene import Scene
from components.words.settings import signal_units
from components.words.wording import figure, listed, signal_symbol
from tuning.basics import Decline, DesignError
from tuning.designs import TunedLoop
from tuning.export import Section, Sheet, sheet_for, spanned
from tuning.pid_forms import PID_FORMS, Entry, PidForm, unit_text

DIGITS = 5
ACTIONS = {
    False: "Reverse acting: the output falls as the measurement rises, so e\xa0=\xa0SP\xa0−\xa0PV.",
    True: "Direct acting: the output rises with the measurement, so e\xa0=\xa0PV\xa0−\xa0SP.",
}
NAMES = {
    "setpoint": "r",
    "u_fast": "fast input",
    "own_move": "u without feedforward",
    "filtered": "filtered departure",
    "um": "model input",
    "ym": "model output",
    "cs": "Cs output",
    "cd": "Cd output",
}
IN_FRONT = (
    "The filters are part of the tuning. Put them in front of the block, never on its output, and "
    "initialise each to its input."
)


def named(signal: str) -> str:
    return NAMES.get(signal) or signal_symbol(signal)


def card(scene: Scene, loop: TunedLoop, pid_form: PidForm, plain: Sheet | None = None) -> Component:
    """Return a loop's exact sheet, unless it is given a `plain` one."""
    spans, unit = scene.evaluated.spans, scene.study.time_unit
    head = [html.H4(pid_form.title), html.P(pid_form.equation, className="equation")]
    wanted = spanned(loop, pid_form)
    kind = "case vendor" if pid_form is PID_FORMS[scene.evaluated.form] else "case"
    if missing := [named(signal) for signal in wanted.values() if signal not in spans]:
        ask = Decline.RANGE_AWAITED.of(signals=listed(missing))
        return html.Div([*head, *cautions(ask)], className=kind)
    try:
        found = plain or sheet_for(loop, pid_form, spans, unit)
    except DesignError as refusal:
        return html.Div([*head, *cautions(refusal)], className=kind)
    filters = filter_lines(found)
    sizes = [f"{spans[signal]:g} for the {part}" for part, signal in wanted.items()]
    notes = [
        ACTIONS[found.direct],
        f"Spans: {listed(sizes)}." if sizes else "",
        pid_form.assumption,
        pid_form.note,
    ]
    return html.Div(
        [
            *head,
            entries(in_own_units(scene, loop, found), 4 if plain else DIGITS),
            html.Div(filters, className="filters"),
            *([html.P(IN_FRONT, className="in-front")] if filters and wanted else []),
            *cautions(*found.cautions),
            html.P(" ".join(filter(None, notes)), className="help"),
        ],
        className=kind,
    )


def in_own_units(scene: Scene, loop: TunedLoop, sheet: Sheet) -> list[Entry]:
    units = sheet.block.time_unit, *signal_units(scene.study, loop.place)
    return [each._replace(unit=unit_text(each.unit, *units)) for each in sheet.entries]


def entries(listed: list[Entry], digits: int = DIGITS) -> Component:
    return html.Dl([_entry(each, digits) for each in listed], className="entries")


def _entry(entry: Entry, digits: int) -> Component:
    value = entry.value if isinstance(entry.value, str) else figure(entry.value, digits)
    return html.Div([html.Dt(entry.name), html.Dd([html.B(value), f" {entry.unit}"])])


def filter_lines(found: Sheet) -> list[Component]:
    return [
        html.Div(
            [
                html.H5(f"{'Filters, in series,' if len(chain) > 1 else 'Filter'} on the {where}"),
                html.Ul([html.Li(_section(each, found.filter_unit)) for each in chain]),
            ],
            className="extra",
        )
        for where, chain in (("measurement", found.measurement), ("set point", found.setpoint))
        if chain
    ]


def _section(section: Section, unit: str) -> list[Component | str]:
    if len(section.den) == 1:
        return ["gain ", html.B(figure(section.num[0], DIGITS)), ", on the change from rest"]
    if not section.lead_and_lag:
        return [rational(section.num, section.den, digits=DIGITS), f" with time in {unit}"]
    lead, lag = section.lead_and_lag
    first: list[Component | str] = ["lead ", html.B(figure(lead, DIGITS)), f" {unit}, "]
    return [*(first if lead else []), "lag ", html.B(figure(lag, DIGITS)), f" {unit}"]
