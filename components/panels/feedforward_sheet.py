"""A design's feedforward as settings to type in, with its sign and where it is added."""

from dash import html
from dash.development.base_component import Component

from components.panels.pieces import cautions
from components.panels.sheet_card import DIGITS, entries, named
from components.state.scene import Scene
from components.words.tunings import inlet_name
from components.words.wording import figure
from tuning.basics import DesignError
from tuning.designs import DesignResult
from tuning.export import Connections, FeedforwardSheet, feedforward_sheet
from tuning.pid_forms import Entry, PidForm
from tuning.structures import STRUCTURES

EQUATION = "feedforward = Gain·(Lead·s + 1)/(Lag·s + 1)·e^(−Dead time·s) × the load's change"
AT_A_BLOCK = (
    "Use the feedforward or bias input of the PID block, so that its limits and anti-windup act "
    "on the sum."
)
AT_A_SUM = "The extra blocks below show the sum."
FROM_REST = "Take the load's change from its resting value, and initialise each block to its input."


def feedforward_section(
    scene: Scene, design: DesignResult, connections: Connections, pid_form: PidForm
) -> Component:
    assert design.feedforward
    inlet = STRUCTURES[design.structure].inlet_signal(len(design.loops))
    outputs = zip(connections.controllers, design.loops, strict=True)
    spanned = {output: each.loop.place.moves for (*_, output), each in outputs}
    span = scene.evaluated.spans.get(spanned.get(inlet, inlet))
    title: list[Component] = [
        html.H3("Feedforward"),
        html.Span(["input: ", html.B(named("measured_load"))]),
        html.Span(["added to: ", html.B(named(inlet))]),
    ]
    body: list[Component] = [html.P(EQUATION, className="equation")]
    try:
        found = feedforward_sheet(design.feedforward, pid_form, span, scene.study.time_unit)
    except DesignError as refusal:
        body += cautions(refusal)
    else:
        where = f"Add it to {inlet_name(design)}. {AT_A_BLOCK if inlet in spanned else AT_A_SUM}"
        body += [
            entries(_entries(found, named(inlet))),
            html.P(f"{_sign(found, named(inlet))} {where}", className="in-front"),
            html.P(FROM_REST, className="help"),
        ]
    parts = [html.Div(title, className="row"), html.Div(body, className="case")]
    return html.Section(parts, className="controller fed")


def _entries(found: FeedforwardSheet, inlet: str) -> list[Entry]:
    gains = [Entry("Gain", found.gain, f"units of {inlet} per unit of load")]
    if found.percent_gain is not None:
        unit = f"% of the span of {inlet} per unit of load"
        gains.append(Entry("Gain, scaled", found.percent_gain, unit))
    times = {"Lead": found.lead, "Lag": found.lag, "Dead time": found.delay}
    return [*gains, *(Entry(name, time, found.time_unit) for name, time in times.items())]


def _sign(found: FeedforwardSheet, inlet: str) -> str:
    way, size = "lowers" if found.gain < 0 else "raises", figure(abs(found.gain), DIGITS)
    return (
        "This gain includes the minus sign that the design's card leaves outside it: a lasting "
        f"rise of 1 in the load {way} {inlet} by {size}."
    )
