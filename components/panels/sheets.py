"""A design's controllers as sheets to type in, and the blocks to build beside them."""

from dash import html
from dash.development.base_component import Component

from components.panels.feedforward_sheet import feedforward_section
from components.panels.pieces import cautions
from components.panels.plain_sheets import (
    NO_PLAIN_BLOCK,
    beside_the_design,
    leading,
    schedule_table,
)
from components.panels.sheet_card import DIGITS, card, named
from components.panels.typeset import rational
from components.state.evaluated import Evaluated, Shown
from components.state.scene import Scene
from components.words.signals import absolute_value, scan_in_seconds
from components.words.wording import LOAD_ONLY, figure
from tuning import Study
from tuning.basics import SECONDS, Alert
from tuning.designs import TunedLoop
from tuning.export import Connections, Review, Term
from tuning.pid_forms import PID_FORMS

FORMS = ("ideal", "series", "parallel")


def ranged_signals(scene: Scene, design: Shown) -> list[str]:
    """Return the signals whose ranges Export asks for.

    Even a form that takes its measurement unscaled needs that range, to judge its noise by.
    """
    places = [result.loop.place for result in design.result.loops]
    signals = dict.fromkeys(name for place in places for name in (place.measures, place.moves))
    return [] if scene.evaluated.form in FORMS else [*signals]


def review_of(evaluated: Evaluated, design: Shown) -> Review:
    return Review(evaluated.study, design.result, PID_FORMS[evaluated.form], evaluated.spans)


def design_sheets(scene: Scene, design: Shown, others: tuple[str, ...] = ()) -> list[Component]:
    """Return a design's sheets in the chosen form, and then in any `others`."""
    study, review = scene.study, review_of(scene.evaluated, design)
    pid_forms = [PID_FORMS[name] for name in dict.fromkeys([scene.evaluated.form, *others])]
    found, connections = _warnings(design), review.connections
    plain = leading(scene.evaluated, design, review)
    typed = None
    if plain and plain.result.stable:
        typed = Review(study, plain.result, pid_forms[0], scene.evaluated.spans)
    if scan := (typed or review).scan:
        seconds = figure(scan * SECONDS[study.time_unit], 2)
        advice = " s or less, for every block and filter, costs this design next to nothing."
        if study.scan_time:
            advice += f" The figures include yours, of {scan_in_seconds(study)}."
        found.append(html.P(["Scan time: ", html.B(seconds), advice], className="scan"))
    if schedule := schedule_table(scene, design):
        note = html.P("The sheets below are for the plant as it stands.", className="help")
        found.append(html.Section([html.H3("Schedule"), *schedule, note], className="controller"))
    exact = [
        _section(scene, review, at, [card(scene, each.loop, pid_form) for pid_form in pid_forms])
        for at, each in enumerate(review.loops)
    ]
    if plain and typed:
        found += beside_the_design(scene.evaluated, design, plain)
        for at, (each, sheet) in enumerate(zip(typed.loops, plain.sheets, strict=True)):
            found.append(_section(scene, typed, at, [card(scene, each.loop, pid_forms[0], sheet)]))
        summary = html.Summary("The exact design, with its filters")
        found.append(html.Details([summary, *exact], className="fold exact"))
    else:
        found += [*cautions(plain and NO_PLAIN_BLOCK), *exact]
    if design.result.feedforward:
        found.append(feedforward_section(scene, design.result, connections, pid_forms[0]))
    return [*found, _extras(connections, study)] if connections.extras else found


def _section(scene: Scene, review: Review, position: int, cards: list[Component]) -> Component:
    own = review.loops[position]
    parts = [
        _title(scene.study, own.loop, own.signals, is_alone=len(review.loops) == 1),
        *cautions(*own.cautions),
        *(html.P(str(remark), className="help") for remark in own.remarks),
        html.Div(cards, className="forms"),
    ]
    return html.Section(parts, className="controller")


def _warnings(design: Shown) -> list[Component]:
    found = cautions(*design.result.findings, LOAD_ONLY if design.view.load_only else "")
    if unstable := design.result.found(Alert.UNSTABLE):
        found[0] = html.P(f"{unstable} Do not use these settings.", className="message")
    return found


def _title(
    study: Study, loop: TunedLoop, signals: tuple[str, str, str], *, is_alone: bool
) -> Component:
    role = "" if is_alone else f"{loop.kind.role.capitalize()} loop, "
    wires = zip(("set point", "measurement", "output"), signals, strict=True)
    title: list[Component] = [
        html.H3(f"{role}C{loop.kind.subscript}"),
        *(
            html.Span([f"{part}: ", html.B(named(signal)), _own_name(study, part, signal)])
            for part, signal in wires
        ),
    ]
    if loop.tuned.k1:
        title.append(html.Span(f"Its gains include K₁ = {figure(loop.tuned.k1, DIGITS)}."))
    return html.Div(title, className="row")


def _own_name(study: Study, part: str, signal: str) -> str:
    own = study.signals.of(signal)
    return f", {own.name}" if own.name and part != "set point" else ""


def _extras(connections: Connections, study: Study) -> Component:
    equations = [
        html.Li([html.B(named(signal)), " = ", *_sum(terms)])
        for signal, terms in connections.extras.items()
    ]
    intro = (
        "Build these beside the PID blocks. Signals are changes from their resting values, so "
        f"they must be free to go both ways. Time is in {study.time_unit}."
    )
    terms = [term for each in connections.extras.values() for term in each]
    if "rest" in connections.extras and study.signals.u_fast.start is not None:
        (rest,) = connections.extras["rest"]
        intro += f" In true values, rest is {absolute_value(study, 'u_fast', float(rest.num[-1]))}."
    if any(term.source == "u" for term in terms):
        intro += " Take u after its limits."
    if any(len(term.num) > len(term.den) for term in terms):
        intro += " Build an improper one together with the filter that feeds it."
    title = html.Div([html.H3("Extra blocks"), html.Span(intro)], className="row")
    return html.Section([title, html.Ul(equations, className="equations")], className="controller")


def _sum(terms: list[Term]) -> list[Component | str]:
    parts: list[Component | str] = []
    for term in terms:
        sign = -1.0 if term.num[-1] < 0 else 1.0
        parts.append(" − " if sign < 0 else " + " if parts else "")
        gain = rational(sign * term.num, term.den, term.delay, DIGITS)
        if term.source == "unit_step":
            parts.append(gain)
        elif term.delay or [*(sign * term.num), *term.den] != [1, 1]:
            parts += [gain, " · ", named(term.source)]
        else:
            parts.append(named(term.source))
    return parts
