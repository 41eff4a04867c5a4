"""A report on the whole study, as components that the browser writes out as one HTML file."""

from dash import html
from dash.development.base_component import Component

from components.diagrams import diagram
from components.downloads.first_page import first_page, in_question
from components.downloads.pictures import picture, plain_scene, standing_alone
from components.figures.plant import source_figure
from components.figures.run import run_figure
from components.figures.standard import PLOTS
from components.panels import table
from components.panels.controls import swatch
from components.panels.designs import verdict
from components.panels.run_table import run_table
from components.panels.sheets import design_sheets
from components.state.evaluated import Evaluated, Shown
from components.state.saving import written_out
from components.state.scene import Scene
from components.words.measures import loop_metrics, loop_name
from components.words.settings import form_problem
from components.words.tunings import in_a_line, other_gains, rule_title, ultimate_terms
from components.words.wording import typed
from tuning.basics import Json
from tuning.designs import DesignResult
from tuning.evaluation import knobs_of
from tuning.structures import STRUCTURES
from tuning.study import to_fragment

SIZE, WIDE = (480, 370), (960, 380)


def report(evaluated: Evaluated) -> Json:
    link, problem = to_fragment(written_out(evaluated)), form_problem(evaluated)
    if problem:
        evaluated = Evaluated(
            evaluated.data | {"view": evaluated.data["view"] | {"vendor": "ideal"}}
        )
    scene, study, asked = plain_scene(evaluated), evaluated.study, in_question(evaluated)
    title, columns = study.title or "Loopwright study", table.all_columns(scene)
    figures = {name: picture(asked, name, *SIZE) for name in ("setpoint", "load")}
    figures |= {name: picture(evaluated, name, SIZE[0], WIDE[1]) for name in ("bode", "nyquist")}
    details = [
        html.H2("All the figures"),
        table.table(columns, table.rows(scene, columns)),
        html.P(
            f"They run to {typed(evaluated.horizon)} {study.time_unit}, and dead time is exact."
        ),
        html.Div([_image(name, PLOTS[name]) for name in ("bode", "nyquist")], className="pictures"),
    ]
    if fit := study.source.fit:
        figures["fit"] = standing_alone(source_figure(scene, fit), study.source.file, *WIDE)
        details += [html.H2("The fit"), _image("fit", "The recorded test and the model")]
    if study.has_run and evaluated.plotted:
        figures["run"] = standing_alone(run_figure(scene), "One run", *WIDE)
        details += [html.H2("On the real equipment"), _image("run", "The run"), *run_table(scene)]
    parts = [
        first_page(asked, title, problem),
        *details,
        *(_design(scene, design) for design in evaluated.plotted),
        html.H2("The study"),
        html.P([html.A("Open it in Loopwright", id="link"), ", at this address:"]),
        html.P(id="address"),
    ]
    return {
        "title": title,
        "tree": html.Article(parts, className="report"),
        "figures": figures,
        "link": link,
    }


def _image(name: str, description: str) -> Component:
    return html.Img(id=f"picture-{name}", alt=description)


def _design(scene: Scene, design: Shown) -> Component:
    loops = [result.loop for result in design.result.loops]
    knobs = [f"{k.symbol} = {typed(k.value)}" for k in knobs_of(loops).values() if k.key.knob]
    for loop in loops:
        knobs += [f"{symbol} = {value}" for symbol, value in other_gains(loop)]
        cycle = ultimate_terms(loop, scene.study.time_unit)
        knobs += [f"{symbol}{loop.kind.subscript} = {value}" for symbol, value in cycle]
    rules = dict.fromkeys(rule_title(type(loop.rule), loop.tuned.settings) for loop in loops)
    return html.Section(
        [
            html.H2([swatch(scene, design), design.name, verdict(design)], className="row"),
            html.P(
                f"{STRUCTURES[design.structure].title}; {', '.join(rules)}; {', '.join(knobs)}."
            ),
            *(html.P(line) for line in _own_metrics(scene, design.result)),
            diagram(scene, design),
            *design_sheets(scene, design),
        ],
        className="design",
    )


def _own_metrics(scene: Scene, design: DesignResult) -> list[str]:
    return [
        f"{loop_name(design, loop)} alone: {in_a_line(metrics)}."
        for loop in design.loops
        if (metrics := loop_metrics(design, loop, scene.study.time_unit))
    ]
