"""The Trade-offs view: whole curves, where the sliders show one point."""

from dash import html
from dash.development.base_component import Component

import tuning
from components.editing.loops import loops_of
from components.figures.tradeoffs import frontier_figure, locus_figure, map_figure, sweep_figure
from components.panels.controls import button, graph, menu, message, text_box
from components.panels.pickers import design_menu, response_menu
from components.panels.pieces import caption, legend
from components.state.evaluated import Shown
from components.state.offers import offer
from components.state.scene import Scene
from components.views.base import Tab
from components.views.jobs import NO_DESIGN, Job, remark
from components.views.slides import Slides
from components.words.criteria import CRITERIA, criterion_amount
from components.words.signals import in_unit
from components.words.wording import figure, listed, typed, unit
from tuning.basics import Work
from tuning.evaluation import Knob, Trial, knobs_of
from tuning.tradeoffs import best_blocks

# The progress bar expects this many tunings for each design, the most that a frontier tries.
FRONTIER_POINTS = 25
BEST_BLOCKS = {"": "no limit", "PI": "best PI", "PID": "best PID"}
SLIDES = Slides(
    {
        "Frontier": ("frontier", "best"),
        "Map": ("map",),
        "One knob": ("sweep",),
        "Root locus": ("locus",),
    }
)


def _knobs(scene: Scene) -> dict[str, Knob]:
    design = scene.evaluated.selected
    return knobs_of([each.loop for each in design.result.loops]) if design else {}


def _chosen_knobs(scene: Scene) -> dict[str, str]:
    """Return the knobs in the three menus. A map's default is the first two that set speed."""
    knobs, view = _knobs(scene), scene.view

    def rank(name: str) -> tuple[bool, bool]:
        knob, rule = knobs[name], knobs[name].loop.rule
        return not (knob.key in rule.keys and knob.key.knob), not rule.moves_with_design

    names = sorted(knobs, key=rank)
    x = view.map_x if view.map_x in knobs else names[0]
    others = [name for name in names if name != x]
    y = view.map_y if view.map_y in others else next(iter(others), x)
    return {"knob": view.knob if view.knob in knobs else names[0], "map_x": x, "map_y": y}


def _as_in_tune(scene: Scene, design: Shown, present: Trial) -> Trial:
    """Give the present tuning the IAE and TV that Tune shows, if its response has settled.

    Trials run on past the horizon, which adds a trifle even then.
    """
    response = design.result.responses[scene.evaluated.response]
    if not response.has_settled:
        return present
    return {**present, "iae": response.indices["iae"] or 0.0, "tv": response.indices["tv"]}


def _horizon_note(scene: Scene) -> str:
    """Say over what time the metrics are taken, where that makes a difference."""
    evaluated = scene.evaluated
    responses = [
        d.result.responses[evaluated.response] for d in evaluated.plotted if d.result.stable
    ]
    horizon = in_unit(typed(evaluated.horizon), evaluated.study.time_unit)
    if any(each.indices["offset"] for each in responses):
        return f" An offset adds to IAE for ever, so that IAE ends at the horizon, {horizon}."
    if all(each.has_settled for each in responses):
        return ""
    return (
        f" Not all have settled by {horizon}, so these figures run three times as long as Tune's."
    )


def _frontier(scene: Scene, work: Work) -> list[Component]:
    evaluated = scene.evaluated
    designs = [d for d in evaluated.plotted if d.shows(evaluated.response)]
    work.expected = FRONTIER_POINTS * len(designs) or 1
    fronts = [
        (d, tuning.frontier(evaluated.study, d.index, evaluated.response, work=work))
        for d in designs
    ]
    for design, front in fronts:
        front["present"] = front["present"] and _as_in_tune(scene, design, front["present"])
    form = evaluated.view.best_block if evaluated.response == "load" else ""
    limit = best_blocks(evaluated.study, form, work) if form else []
    plot = frontier_figure(scene, fronts, limit)
    words = "Lower left is better. Rings are the present tunings. Click a point to take it."
    if form:
        found = "Grey is the least IAE of one plain {} block at each Ms."
        words += " " + (found if limit else "No plain {} block holds this plant.").format(form)
    if "iae" in (evaluated.view.x_axis, evaluated.view.y_axis) and (
        perfect := [
            d.name for d, front in fronts if front["present"] and not front["present"]["iae"]
        ]
    ):
        words += f" Off the scale, with no error at all: {listed(perfect)}."
    return [
        graph("frontier", plot, "The frontier of each design"),
        remark(words, _horizon_note(scene)),
    ]


def _map(scene: Scene, work: Work) -> list[Component]:
    evaluated, design, chosen, knobs = (
        scene.evaluated,
        scene.design,
        _chosen_knobs(scene),
        _knobs(scene),
    )
    if len(knobs) < 2:
        return [remark(f"A map needs two knobs, and {design.name} has one. See One knob.")]
    grid = tuning.ms_map(evaluated.study, chosen["map_x"], chosen["map_y"], design.index, work=work)
    target = evaluated.view.target
    best = tuning.best_on_contour(
        evaluated.study, grid, target, design.index, evaluated.response, work=work
    )
    words: list[str | Component] = [f"No tuning on this map has a worst Ms of {target:g}."]
    if best:
        at = ", ".join(
            f"{knob.symbol} {in_unit(typed(value), unit(knob.key.unit, evaluated.study.time_unit))}"
            for knob, value in ((knobs[grid["x"]], best["x"]), (knobs[grid["y"]], best["y"]))
        )
        iae = criterion_amount(evaluated.study, "iae", best["iae"])
        found = f"★ Best found on the line: IAE {iae} at {at}. "
        words = [found, _offer(scene, "take", "Take it", best)]
    red = "Red is unstable. " if any(None in row for row in grid["worst_ms"]) else ""
    key = f"{red}○ Present tuning. "
    plot = map_figure(scene, knobs, grid, best)
    return [graph("map", plot, "Worst Ms over two knobs"), remark(key, *words)]


def _offer(scene: Scene, action: str, text: str, found: Trial) -> Component:
    (value,) = offer(scene.evaluated, scene.design, [found["loops"]])
    return button(f"{scene.design.field}.{action}", text, value, "link")


def _sweep(scene: Scene, work: Work) -> list[Component]:
    evaluated, knob = scene.evaluated, _knobs(scene)[_chosen_knobs(scene)["knob"]]
    sweep = tuning.knob_sweep(
        evaluated.study, knob.name, scene.design.index, evaluated.response, work=work
    )
    plot = sweep_figure(scene, knob, sweep)
    shaded = " Red is unstable, or nearly so." if None in sweep["worst_ms"] else ""
    return [
        graph("sweep", plot, "IAE, TV and worst Ms against one knob"),
        remark("IAE is the error, TV the valve's travel. Dotted is the present value.", shaded),
    ]


def _locus_loop(scene: Scene) -> int:
    last = len(scene.design.result.loops) - 1
    return last if scene.view.locus is None else min(scene.view.locus, last)


def _locus(scene: Scene, work: Work) -> list[Component]:
    locus = tuning.root_locus(scene.study, scene.design.index, _locus_loop(scene))
    plot = locus_figure(scene.look, scene.design, locus, scene.study.time_unit)
    words = "× Open-loop poles. ○ Zeros. ■ Present poles, exact"
    words += " with the scan as dead time" if scene.study.scan_time else ""
    if pair := next((pole for pole in locus["poles"] if pole[1] > 0), None):
        words += f"; the slowest complex pair is {figure(pair[0])} ± {figure(pair[1])}j"
    if locus["zeta"]:
        words += f". Dotted is ζ {figure(locus['zeta'], 2)}"
    approximate = " The dashed branches are approximate (Padé)." if locus["approximate"] else ""
    return [graph("locus", plot, "The root locus"), remark(f"{words}.{approximate}")]


def _best(scene: Scene, work: Work) -> list[Component]:
    design = scene.design
    found = tuning.best_controller(scene.study, design.index, scene.evaluated.response, work=work)
    start, best = _as_in_tune(scene, design, found["start"]), found["best"]
    # Under half a percent would be written as 0%.
    if (excess := start["iae"] / best["iae"] - 1) < 0.005 or best is found["start"]:
        return [
            remark(f"Nothing better was found at the worst Ms and noise gain of {design.name}.")
        ]
    own, least = (criterion_amount(scene.study, "iae", each["iae"]) for each in (start, best))
    words = (
        f"{design.name} has IAE {own}, {excess:.0%} above the best found, {least}, with no rise "
        f"in worst Ms ({figure(start['worst_ms'])}) or in the noise that reaches the valve. "
    )
    return [remark(words, _offer(scene, "rival", "Add it as a design", best), _horizon_note(scene))]


FRONTIER = Job("frontier", _frontier, SLIDES, ("response",))
LOCUS = Job("locus", _locus, SLIDES)
SWEEP = Job("sweep", _sweep, SLIDES, ("selected", "response", "knob"))
MAP = Job("map", _map, SLIDES, ("selected", "response", "map_x", "map_y", "target"))
BEST = Job("best", _best, SLIDES, ("selected", "response"))


class TradeoffsView(Tab):
    title = "Trade-offs"
    jobs = (LOCUS, FRONTIER, SWEEP, MAP, BEST)
    slides = SLIDES

    def main(self, scene: Scene) -> list[Component]:
        if not scene.evaluated.selected:
            return [remark(NO_DESIGN)]
        view, chosen = scene.view, _chosen_knobs(scene)
        knobs = {name: knob.symbol for name, knob in _knobs(scene).items()}
        loops = {
            str(at): f"{kind.role} loop"
            for at, (kind, _) in enumerate(loops_of(scene.evaluated, scene.design.index))
        }

        def knob_menu(key: str, label: str) -> Component:
            return menu(scene, f"view.{key}", label, knobs, chosen[key])

        frontier = [
            html.H2("Frontier"),
            menu(scene, "view.y_axis", "Vertical axis", CRITERIA, view.y_axis),
            caption("against"),
            menu(scene, "view.x_axis", "Horizontal axis", CRITERIA, view.x_axis),
        ]
        if scene.evaluated.response == "load":
            label = "Show the best that a plain block can do"
            frontier.append(menu(scene, "view.best_block", label, BEST_BLOCKS, view.best_block))
        contours = [
            html.H2("Map of worst Ms"),
            knob_menu("map_y", "Vertical knob"),
            caption("against"),
            knob_menu("map_x", "Horizontal knob"),
            text_box(scene, "target", "line at", typed(view.target), kind="inline"),
        ]
        loop = menu(scene, "view.locus", "Loop of the root locus", loops, str(_locus_loop(scene)))
        panels = [
            *FRONTIER.panel(scene, frontier),
            *MAP.panel(scene, contours if len(knobs) > 1 else contours[:1]),
            *SWEEP.panel(scene, [html.H2("One knob"), knob_menu("knob", "Knob to vary")]),
            *LOCUS.panel(scene, [html.H2("Root locus"), *([loop] if len(loops) > 1 else [])]),
        ]
        keys = [html.Div(legend(scene), className="row keys")] if FRONTIER.is_shown(scene) else []
        tools = [*design_menu(scene), *response_menu(scene), *keys, *message(scene, "target")]
        return [
            html.Div(tools, className="toolbar"),
            html.Div(panels, className="quarters"),
            *BEST.panel(scene, [html.H2("Best PI or PID")]),
        ]
