"""Every view and every file gives the same figure and the same warning, for every example."""

import copy
import csv
import io
import re
from contextlib import redirect_stdout

import pytest

import tuning
from components.terminal.text_report import comparison
from components.words.wording import figure
from tests.support.user import User, nodes, text_of
from tuning.study import EXAMPLES

MARGINS = {"GM up": "up", "GM down": "down", "PM": "phase", "DM": "delay"}
CLAIM = re.compile(
    r"(the process|G\w?'s) (gain|dead time) (grew|fell) (?:to |by )?([\d.e−]+)", re.UNICODE
)


def headline(design, load):
    """From the public result: worst Ms, the four weakest margins, and the two IAEs."""
    gains = design["worst_gain_margin"]
    margins = gains["up"], gains["down"], design["worst_phase_margin"], design["worst_delay_margin"]
    return [
        design["worst_ms"],
        *margins,
        *(design["responses"][x]["iae"] for x in ("setpoint", load)),
    ]


def number(text):
    text = text.removeprefix("fragile ").replace("−", "-").strip()
    return None if text in ("", "–", "∞", "inf") else float(text)


def from_a_table(tree, index):
    titles = [
        text_of(n).split("  ")[0].strip()
        for n in nodes(tree)
        if "data-figure" in n["props"] and n["type"] == "Th"
    ]
    row = next(n for n in nodes(tree) if n["props"].get("id") == f"row-{index}")
    cells = [number(text_of(cell)) for cell in row["props"]["children"][1:]]
    return [*cells[:5], *(x for title, x in zip(titles, cells, strict=True) if title == "IAE")]


def from_the_terminal(text, load_group, column):
    rows, group = {}, ""
    for line in text.split("\n\n")[1].splitlines():
        label, *cells = re.split(r" {3,}", line.strip())
        group = group if line.startswith(" ") else label
        rows[group, label.split(" (")[0]] = cells
    wanted = [("Robustness, at its weakest", title) for title in ("Worst Ms", *MARGINS)]
    return [
        number(rows[key][column])
        for key in (*wanted, ("Set-point step", "IAE"), (load_group, "IAE"))
    ]


def from_the_script(text, load):
    def printed(label):
        return eval(re.search(rf"{label}: (.*)", text)[1])

    gains = printed("gain margin")
    others = map(printed, ("phase margin", "delay margin", "setpoint IAE", f"{load} IAE"))
    return [printed("worst Ms"), gains["up"], gains["down"], *others]


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.slow
def test_figures_and_warnings_are_the_same_everywhere(name):
    user = User(name).do("view.tab", "tune").do("view.all_figures", "true")
    load = user.study["view"].get("load", "load")
    study, tune = tuning.Study(**user.study), user.tree
    evaluated = tuning.evaluate(study)
    designs, terminal = evaluated.to_dict()["designs"], comparison(study, evaluated)
    report = user.download("report")["report"]["tree"]
    sheet = list(csv.reader(io.StringIO(user.download("table")["text"][1:])))
    with redirect_stdout(io.StringIO()) as printed:
        exec(user.download("script")["text"], {})
    scripts = re.split(r"^(?=\S)", printed.getvalue(), flags=re.M)[1:]
    group = [text_of(n) for n in nodes(tune) if n["props"].get("scope") == "colgroup"][-1]
    columns = [f"Robustness, at its weakest: {title}" for title in ("Worst Ms", *MARGINS)]
    columns += ["Set-point step: IAE", f"{group}: IAE"]
    places = [[title.split(" (")[0] for title in sheet[0]].index(each) for each in columns]
    user.do("view.response", load)
    for index, design in enumerate(designs):
        export = user.do("view.selected", index).do("view.tab", "export").text
        for warning in design["warnings"]:
            for shown in (
                text_of(tune),
                export,
                text_of(report),
                sheet[index + 1][-1],
                scripts[index],
                terminal,
            ):
                assert warning in shown
        for warning in design.get("run", {}).get("warnings", []):
            equipment = user.do("view.tab", "equipment").text
            for shown in (
                equipment,
                text_of(report),
                sheet[index + 1][-1],
                scripts[index],
                terminal,
            ):
                assert warning in shown
        if not design["stable"]:
            continue
        wanted = headline(design, load)
        for rounded in (
            from_a_table(tune, index),
            from_a_table(report, index),
            from_the_terminal(terminal, group, index),
        ):
            assert [*map(figure, rounded)] == [*map(figure, wanted)]
        in_the_sheet = [number(sheet[index + 1][at]) for at in places]
        assert in_the_sheet == [x and pytest.approx(x, rel=1e-8) for x in wanted]
        in_the_script = from_the_script(scripts[index], load)
        assert in_the_script == [x and pytest.approx(x, rel=1e-6) for x in wanted]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_analyses_start_from_tunes_figures(name):
    user = User(name).do("view.tab", "tradeoffs").do("view.x_axis", "tv")
    step = user.study["view"].get("response", "load")
    designs = tuning.evaluate(user.study).to_dict()["designs"]
    plot = next(node for node in nodes(user.finish("frontier")) if node["type"] == "Graph")
    rings = {trace["uid"]: trace for trace in plot["props"]["figure"]["data"]}
    for index, design in enumerate(designs):
        response = design["responses"][step]
        if design["stable"] and response["iae"] and response["tv"]:
            ring = rings[f"d{index}now"]
            assert [*ring["x"], *ring["y"]] == pytest.approx(
                [response["tv"], response["iae"]], rel=1e-6
            )
    user.do("view.selected", 0).do("view.tab", "robustness")
    iae = figure(designs[0]["responses"][step]["iae"])
    envelope = text_of(user.finish("envelope"))
    assert f"against {iae}." in envelope or "Unstable at" in envelope


TUNED_BY = {"version", "plant", "operating_points", "steps", "designs", "horizon"}


def changed(study, process, quantity, way, size):
    """The study with that change, which is a factor on a gain or a time added to a dead time."""
    plant, data = tuning.Study(**study).baseline, copy.deepcopy(study)
    count, symbol = len(plant.processes), process[1]
    at = 0 if process in ("the process", "G's") else count - 1 - "₁₂₃f".index(symbol)
    own = plant.fast_input if symbol == "f" else plant.processes[at]
    errors = {"gain": size - 1}
    if quantity == "dead time":
        errors = {"extra_delay": size} if way == "grew" else {"delay": max(-size / own.delay, -1)}
    listed = {"fast_input": errors} if symbol == "f" else {"processes": [{}] * at + [errors]}
    return data | {"mismatch": listed}


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.slow
def test_each_design_turns_unstable_where_the_report_says_and_no_sooner(name):
    user = User(name)
    for index in range(len(user.study["designs"])):
        page = user.do("view.selected", index).first_page()
        alone = user.study | {"designs": [user.study["designs"][index]], "horizon": 1e-3}
        alone = {key: alone[key] for key in alone.keys() & TUNED_BY}
        (design,) = tuning.evaluate(alone).designs
        lead = f"{design.name}. "
        (sentence,) = (
            text_of(n) for n in nodes(page) if n["type"] == "P" and text_of(n).startswith(lead)
        )
        claims = CLAIM.findall(sentence)
        assert bool(claims) == design.stable
        for process, quantity, way, size in claims:
            further = -0.015 if (quantity, way) == ("gain", "fell") else 0.015
            for share, stable in ((1 + further, False), (1 - further, True)):
                wrong = changed(alone, process, quantity, way, share * number(size))
                assert tuning.evaluate(wrong).designs[0].stable == stable, (sentence, share)
        # No other process's gain fails sooner than the one that is named.
        for _, quantity, way, size in claims:
            for key, limits in (
                tuning.tolerances(alone).items() if (quantity, way) == ("gain", "grew") else ()
            ):
                assert not key.endswith("gain") or 1 + (limits["up"] or 1e9) > 0.995 * number(size)
