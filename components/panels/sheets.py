"""A design's controllers as sheets to type in, and the blocks to build beside them."""

from dash import html
from dash.development.base_component import Component

from components.panels.feedforward_sheet import feedforward_section
from components.panels.sheet_card import DIGITS, card, named
from components.panels.typeset import rational
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.words.signals import in_unit, scan_in_seconds, true_value, unit_of
from components.words.wording import figure
from tuning import Study
from tuning.basics import SECONDS
from tuning.designs import TunedLoop
from tuning.export import (
    SWING,
    Connections,
    NoisePath,
    Term,
    noise_paths,
    slowest_scan,
    with_lags,
)
from tuning.rules import MAKES
from tuning.structures import STRUCTURES

FORMS = ("ideal", "series", "parallel")


def needed_spans(scene: Scene, design: Shown) -> list[str]:
    """Even a make that takes its measurement unscaled needs that span, to judge its noise by."""
    places = [result.loop.place for result in design.result.loops]
    signals = dict.fromkeys(name for place in places for name in (place.measures, place.moves))
    ranged = scene.now.study.signals.spans
    return [] if scene.now.form in FORMS else [name for name in signals if name not in ranged]


def design_sheets(scene: Scene, design: Shown, others: tuple[str, ...] = ()) -> list[Component]:
    """In the chosen form, and then in any others."""
    study, structure = scene.now.study, STRUCTURES[design.structure]
    designed = [result.loop for result in design.result.loops]
    makes = [MAKES[name] for name in dict.fromkeys([scene.now.form, *others])]
    lagged = with_lags(structure, study.model, study.real, designed, makes[0])
    connections = Connections(structure, study.model, lagged.loops, design.result.feedforward)
    scan = slowest_scan(design.result, lagged.loops)
    found = _warnings(design)
    if scan:
        seconds = figure(scan * SECONDS[study.time_unit], 2)
        advice = " s or less, for every block and filter, costs this design next to nothing."
        if study.scan_time:
            advice += f" The figures include yours, of {scan_in_seconds(study)}."
        found.append(html.P(["Scan time: ", html.B(seconds), advice], className="scan"))
    for loop, lag, signals in zip(lagged.loops, lagged.lags, connections.controllers, strict=True):
        parts = [_title(study, loop, signals, is_alone=len(designed) == 1)]
        if lag:
            parts.append(_added_lag(f"{lag:g} {study.time_unit}", design, lagged.ms))
        if scan:
            paths = noise_paths(connections, loop, signals[-1], scan, scene.now.spans)
            parts += (_noise(study, path) for path in paths)
        parts.append(html.Div([card(scene, loop, each) for each in makes], className="forms"))
        found.append(html.Section(parts, className="controller"))
    if design.result.feedforward:
        found.append(feedforward_section(scene, design.result, connections, makes[0]))
    return [*found, _extras(connections, study)] if connections.extras else found


def _warnings(design: Shown) -> list[Component]:
    found: list[Component] = [html.P(text, className="caution") for text in design.result.warnings]
    if not design.result.stable:
        found[0] = html.P(
            f"{design.result.warnings[0]} Do not use these settings.", className="message"
        )
    if design.view.load_only:
        found.append(html.P("Only its load controller is known.", className="caution"))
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


def _added_lag(lag: str, design: Shown, ms: float | None) -> Component:
    text = (
        "As designed, its derivative has no filter, and noise would drive a real block to its "
        f"limits. These settings add a lag of {lag}, which is not in the plots."
    )
    if design.result.stable:
        text += f" The worst Ms goes from {figure(design.result.worst_ms)} to {figure(ms)}."
    return html.P(text, className="caution")


def _noise(study: Study, path: NoisePath) -> Component:
    text = (
        f"This output carries {figure(path.gain, 2)} times the fast noise on {named(path.sensor)}"
    )
    if path.tolerable:
        size = in_unit(figure(path.tolerable, 2), unit_of(study, path.sensor))
        text += f", so noise of ±{size} swings it by ±{SWING:.0%} of its span"
    if not path.is_too_strong:
        return html.P(f"{text}.", className="help")
    return html.P(
        f"{text}. An ordinary sensor can be that noisy, and an output that keeps hitting its "
        "limits leaves an offset. Unless yours is quieter, slow the tuning or use PI.",
        className="caution",
    )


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
        intro += f" In true values, rest is {true_value(study, 'u_fast', float(rest.num[-1]))}."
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
