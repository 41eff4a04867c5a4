"""Sentences on the page and in the report, each held to what it claims."""

import base64
import json
import re

import numpy as np
import pytest
from matplotlib.path import Path

import tuning
from tests.support.studies import first, manual, run, study
from tests.support.user import User, nodes, text_of
from tuning.evaluation import starting_study
from tuning.study import preset

LAG = "2exp(-2s)/(25s+1)"


def verdict(user):
    return text_of(user.do("view.tab", "tune").reply["readouts"]["summary"])


def beside_current(process=LAG, **typed):
    data = study(process, {"rule": "manual", "form": "ideal", **typed})
    current = data["designs"][0] | {"name": "Now", "role": "current"}
    return User().open(data | {"designs": [current, {"name": "New", "structure": "single"}]})


def test_the_headline_margins_are_the_outer_loops_where_those_are_weakest():
    inner = {"rule": "manual", "form": "ideal", "kc": 0.008, "ti": 4}
    processes = ["40exp(-s)/(3s+1)", "0.06exp(-117s)/(393s+1)"]
    design = run(processes, inner, {"rule": "simc"}, scan_time=1)
    assert design["gain_margin"]["up"] > 10
    assert design["worst_gain_margin"]["up"] == pytest.approx(3.0, abs=0.1)
    assert design["worst_phase_margin"] == pytest.approx(60, abs=1)
    assert design["worst_delay_margin"] == design["loops"][0]["delay_margin"]


def test_a_predictors_delay_free_loop_is_left_out_of_them():
    design = run("exp(-0.1s)/((s+1)(2s+1))", manual(8, ki=6), structure="smith")
    assert (
        design["worst_phase_margin"] == design["phase_margin"] != design["loops"][0]["phase_margin"]
    )


def test_the_reactors_report_names_the_process_that_fails_first():
    assert re.search(r"G₁'s gain grew 2\.9\d times", text_of(User("jacketed-reactor").first_page()))


def test_a_run_that_loses_control_says_so_in_equipment_and_in_the_report():
    user = User("jacketed-reactor").do("view.tab", "equipment").do("limits.valve.max", 55)
    assert "Control is lost: Coolant valve stays at its limit" in " ".join(user.of_class("message"))
    assert "Reactor temperature leaves its range of 0 to 150 °C" in user.text
    page = user.first_page()
    assert "control is lost" in user.of_class("verdict", page)[0]
    assert "It is robust" not in text_of(page)
    assert "Proposed" not in text_of(page)


@pytest.mark.parametrize(
    ("process", "more", "said"),
    [
        (LAG, {"limits": {"valve": {"max": 0.4}}}, "y ends 0.2 off"),
        ("0.1exp(-s)/s", {"limits": {"valve": {"max": 0.5}}, "steps": {"load": -1}}, "runs away"),
        ("exp(-0.2s)/(s-1)", {"limits": {"valve": {"rate": 0.3}}}, "grows without bound"),
        (LAG, {"limits": {"valve": {"min": -2, "max": 0.7}}}, ""),
        (LAG, {"noise": {"y": 0.3}}, ""),
    ],
)
def test_only_a_run_that_fails_is_said_to(process, more, said):
    steps = [{"at": 0, "on": "setpoint"}] + [{"at": 50, "on": "load", "size": -1}] * (
        "steps" in more
    )
    warnings = run(process, {}, timeline={"end": 300, "steps": steps}, **more)["run"]["warnings"]
    assert said in warnings[0] if said else not warnings


def test_the_report_has_exports_warnings_too():
    user = User("servo").do("view.vendor", "pide-dependent").do("view.tab", "export")
    cautions = user.of_class("caution", user.reply["readouts"]["settings"])
    assert cautions
    assert all(text in text_of(user.first_page()) for text in cautions)
    said = [
        text
        for loop in tuning.settings(user.study, 1, "pide-dependent")
        for text in loop["warnings"]
    ]
    assert {*said} == {*cautions}


@pytest.mark.parametrize("horizon", [None, 100])
def test_sluggish_settings_are_called_so_however_short_the_horizon(horizon):
    data = study(LAG.replace("2exp", "exp"), manual(0.1, ki=0.001), horizon=horizon)
    settles = first(data | {"horizon": 2e4})["responses"]["setpoint"]["settling_time"]
    said = f"{float(f'{settles:.3g}'):,.0f} s"
    assert said in first(data)["warnings"][0]
    report = text_of(User().open(data).first_page())
    assert f"sluggish, settling in {said}" in report
    assert "stable and robust" not in report


def test_a_cautious_lambda_is_not_sluggish():
    assert not run(LAG, {"rule": "lambda", "lambda": 75})["warnings"]


def test_an_offset_gives_trade_offs_the_iae_that_tune_has():
    data = study(LAG, manual(1))
    assert tuning.frontier(data)["present"]["iae"] == pytest.approx(
        first(data)["responses"]["load"]["iae"], rel=1e-4
    )


def test_the_frontiers_travel_is_the_valves_alone():
    data = preset("two-valves")
    tv = tuning.evaluate(data).to_dict()["designs"][1]["responses"]["measured_load"]["tv"]
    assert tuning.frontier(data, 1, "measured_load")["present"]["tv"] == pytest.approx(tv, rel=0.01)


def test_a_sentence_about_a_load_quotes_the_loads_travel():
    user = User("heat-exchanger").do("designs.2.hidden", "true")
    single, cascade, _ = tuning.evaluate(user.study).to_dict()["designs"]
    ratio = cascade["responses"]["load"]["tv"] / single["responses"]["load"]["tv"]
    assert "Cascade rejects this load best" in verdict(user)
    assert f"{ratio - 1:.0%} more valve travel after a load" in verdict(user)


def test_a_worse_design_is_said_to_be_worse():
    user = beside_current(kc=2.5, ti=16).do("equalise", 1.05)
    assert re.search(r"New would be worse, with .*times the error after a load", verdict(user))
    assert "Proposed" not in text_of(user.first_page())


def test_equal_robustness_says_one_thing_of_a_design_that_stays_under_its_target():
    user = User().open(study("1/(s-1)", {})).do("equalise", 1.8)
    assert "Retuned" not in user.text
    assert "stays under it" in user.text


@pytest.mark.parametrize(("gain", "is_in_range"), [(0.6, False), (-0.6, True)])
def test_a_slowed_recommendation_claims_only_what_its_warnings_bear_out(gain, is_in_range):
    user = User().do("new").do("shape.0.gain", gain).do("shape.0.lag", 100)
    for key, text in {"y.start": 80, "y.range": "0 to 150", "u.unit": "%", "u.start": 30}.items():
        user.do(f"signals.{key}", text)
    user.do("designs.0.loops.0.kc", 0.5).do("steps.setpoint", 8 if is_in_range else 50)
    user.do("steps.output_load", 1).do("view.tab", "tune")
    card = text_of(user.reply["readouts"]["warnings-1"])
    assert ("no step takes" in card) == is_in_range
    assert ("outside its range" in card) != is_in_range


def test_a_report_proposes_only_the_design_that_its_verdict_names():
    user = User("jacketed-reactor").do("view.selected", 0)
    text = text_of(user.first_page())
    assert "Cascade rejects this load best" in text
    assert re.findall(r"Proposed: (\w+)", text) == ["Cascade"]
    text = text_of(User().open(study(LAG, manual(50))).first_page())
    assert "Proposed" not in text
    assert "Do not use" in text


def test_a_name_that_the_page_gave_follows_the_tuning_and_a_typed_one_stays():
    user = User("heat-exchanger").do("designs.0.loops.0.form", "PID")
    assert user.names()[0] == "Single PID"
    user.do("designs.0.name", "Single PID").do("designs.0.loops.0.form", "PI")
    assert user.names()[0] == "Single PID"
    user.do("view.selected", 0).do("compare_rules")
    at = user.names().index("Lambda PI")
    assert user.do(f"designs.{at}.loops.0.rule", "damping").names()[at] == "Damping PI"
    assert User("feedforward").do("designs.1.feedforward.rule", "none").names()[1] == "PI alone 2"


def test_an_ms_just_over_2_has_the_digits_to_show_it():
    text = User("boskovic-02").text
    peaks = re.findall(r"(?:worst Ms is|fragile) (\d\.\d+)", text)
    assert peaks
    assert all(float(each) > 2 for each in peaks)


def region(user):
    return next(n for n in nodes(user.finish("region")) if n["type"] == "Graph")["props"]["figure"]


@pytest.mark.parametrize("name", ["heat-exchanger", "jacketed-reactor", "two-valves"])
def test_the_sliders_and_the_region_reach_where_the_design_fails(name):
    user = User(name).do("view.tab", "robustness")
    sliders = {
        n["props"]["data-field"]: n["props"] for n in user.fields() if "data-low" in n["props"]
    }
    limits = tuning.tolerances(user.study, 1)
    for key, ends in limits.items():
        slider = sliders[f"mismatch.{key}"]
        assert all(slider["data-low"] <= 100 * x <= slider["data-high"] for x in ends.values() if x)
    last, axes = len(user.study["plant"]["processes"]) - 1, region(user)["layout"]
    for quantity, axis in (("delay", "xaxis"), ("gain", "yaxis")):
        assert axes[axis]["range"][1] > 100 * limits[f"processes.{last}.{quantity}"]["up"]


@pytest.mark.parametrize(
    "errors",
    [
        {"0.delay": 200},
        {"0.delay": 150},
        {"0.delay": 200, "1.gain": 10},
        {"1.lag": -85},
        {"0.gain": 150, "1.gain": 120},
    ],
)
def test_the_cross_is_in_the_shading_only_if_the_design_is_stable(errors):
    user = User("heat-exchanger").do("view.tab", "robustness")
    for key, percent in errors.items():
        user.do(f"mismatch.processes.{key}", percent)
    traces = [(each.get("uid", ""), unpacked_xy(each)) for each in region(user)["data"]]
    outlines = [Path(xy) for uid, xy in traces if uid.startswith("d1region")]
    is_inside = any(each.contains_point(traces[-1][1][0]) for each in outlines)
    assert is_inside == tuning.evaluate(user.study).designs[1].stable


def unpacked_xy(trace):
    arrays = (np.frombuffer(base64.b64decode(trace[k]["bdata"]), trace[k]["dtype"]) for k in "xy")
    return np.transpose([*arrays])


def test_the_page_recommends_what_the_engine_does_whatever_the_design_is_called():
    signals = {"y": {"start": 80, "range": [0, 150]}, "u": {"unit": "%", "start": 30}}
    present = {"structure": "single", "role": "current", "loops": [manual(-0.5)]}
    keys = {"signals": signals, "steps": {"setpoint": 8, "load": 5}, "designs": [present]}
    plant = {"processes": ["-0.6exp(-4s)/(100s+1)"]}
    slowed = starting_study(plant, "s", **keys)["designs"][1]["loops"]
    assert slowed[0]["tau_c"] > 4
    user = User().do("fitted", json.dumps({"version": 1, "plant": plant, **keys}))
    assert user.study["designs"][1]["loops"] == slowed
    user.do("designs.1.name", "Mine").do("designs.1.loops.0.tau_c", 2).do("designs.1.retune")
    assert user.study["designs"][1]["loops"][0]["tau_c"] == slowed[0]["tau_c"]
    assert "Slower than its rule suggests" in user.text
