"""The plain blocks to type in for a design, what they give, and a schedule's table."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import scroller
from components.panels.pieces import cautions, column_titles
from components.panels.sheet_card import in_own_units
from components.state.evaluated import Evaluated, Shown
from components.state.scene import Scene
from components.words.measures import worst_ms_of
from components.words.schedule import point_title
from components.words.settings import brief_of
from components.words.signals import error_unit
from components.words.wording import NOTHING, figure, titled, typed
from tuning.basics import DesignError, remembered
from tuning.designs import DesignResult
from tuning.export import PlainDesign, Review, needs_filters, plain_design

NEAREST = "These are the nearest settings that need no lead-lag block. Typed in, they give:"
NO_PLAIN_BLOCK = "The nearest plain block in this form is unstable, so the exact design is given."


def plain_of(evaluated: Evaluated, design: Shown, point: int | None = None) -> PlainDesign | None:
    def find() -> PlainDesign | None:
        try:
            return plain_design(evaluated, design.index, evaluated.form, point)
        except DesignError:
            return None

    spec = repr(evaluated.data["designs"][design.index])
    return remembered((plain_design, spec, point, evaluated.conditions), find)


def leading(evaluated: Evaluated, design: Shown, review: Review) -> PlainDesign | None:
    """Return the plain blocks, where the design's exact sheets need more than those."""
    return plain_of(evaluated, design) if needs_filters(review) else None


def beside_the_design(evaluated: Evaluated, design: Shown, plain: PlainDesign) -> list[Component]:
    """Set the plain blocks' figures beside the design's, with any warning that is theirs alone."""
    rows = {
        "As typed": _figures(evaluated, plain.result),
        "The design": _figures(evaluated, design.result),
    }
    if rows["As typed"] == rows["The design"]:
        return []
    error = titled("Load error", error_unit(evaluated.study, "iae"))
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, row)]) for name, row in rows.items()]
    head = column_titles("", "Worst Ms", error, "Overshoot (%)")
    known = {each.kind for each in design.result.findings}
    return [
        html.P(NEAREST),
        html.Table([head, html.Tbody(body)], className="figures as-typed"),
        *cautions(*(f"As typed: {x}" for x in plain.result.findings if x.kind not in known)),
    ]


def _figures(evaluated: Evaluated, result: DesignResult) -> list[str]:
    overshoot = result.responses["setpoint"].indices["overshoot"]
    error = figure(result.responses[evaluated.load].indices["iae"])
    return [worst_ms_of(result), error, NOTHING if overshoot is None else f"{overshoot:.1f}"]


def schedule_table(scene: Scene, design: Shown) -> list[Component]:
    """Return a column of plain settings for each operating point, with the Ms that they give."""
    evaluated, points = scene.evaluated, scene.study.operating_points
    if not (points and scene.study.designs[design.index].scheduled):
        return []
    rows: dict[str, list[str]] = {}
    for at in range(len(points)):
        plain = plain_of(evaluated, design, at)
        for name, text in _column(scene, plain) if plain else _as_tuned(scene, design, at):
            rows.setdefault(name, [NOTHING] * len(points))[at] = text
    rows["Worst Ms"] = rows.pop("Worst Ms")
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, row)]) for name, row in rows.items()]
    table = html.Table(
        [column_titles("", *map(point_title, points)), html.Tbody(body)], className="figures"
    )
    return [html.Div(scroller(table, "The schedule"), className="schedule")]


def _column(scene: Scene, plain: PlainDesign) -> list[tuple[str, str]]:
    found, loops = [], [each.loop for each in plain.result.loops]
    for loop, sheet in zip(loops, plain.sheets, strict=True):
        role = f"{loop.kind.role.capitalize()}: " if len(loops) > 1 else ""
        for name, value, unit in in_own_units(scene, loop, sheet):
            found.append(
                (role + titled(name, unit), value if isinstance(value, str) else typed(value))
            )
        for section in sheet.measurement:
            found.append((f"{role}PV filter ({sheet.filter_unit})", typed(section.den[0])))
        found.append((f"{role}Action", "direct" if sheet.direct else "reverse"))
    return [*found, ("Worst Ms", worst_ms_of(plain.result) if plain.result.stable else "unstable")]


def _as_tuned(scene: Scene, design: Shown, at: int) -> list[tuple[str, str]]:
    """List the controllers of a structure with a model in it, which is that point's."""
    point, found = design.result.points[at], []
    if not isinstance(point, DesignResult):
        return [("Worst Ms", "not tuned")]
    for loop in (each.loop for each in point.loops):
        role = f"{loop.kind.role.capitalize()}: " if len(point.loops) > 1 else ""
        brief = brief_of(scene.evaluated, loop, 4)
        found += [(role + titled(term.name, term.unit), term.number) for term in brief.terms]
        found += [(f"{role}Filter", brief.filter.text(4))] if brief.filter else []
        found.append((f"{role}Action", "direct" if brief.direct else "reverse"))
    model = ", ".join(each.text(4) for each in scene.study.points[at].processes)
    return [
        *found,
        ("Model", model),
        ("Worst Ms", worst_ms_of(point) if point.stable else "unstable"),
    ]
