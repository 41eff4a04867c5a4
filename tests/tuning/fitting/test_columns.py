"""With no option given, the right columns are fitted, or the user is asked."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from tests.support.exports import export, simulated
from tests.support.loops import Lag, Loop, coloured, steps
from tests.support.plant_tests import as_csv, attempt, first_order, fitted, recorded, response
from tuning.recordings.names import Hint, hint

RECORDINGS = Path(__file__).parents[2] / "recordings"
T, U, Y = recorded()
NOISE = 0.05 * np.random.default_rng(7).normal(size=len(T))
OUTER = 20 + response(0.8, [25 * 60, 85, 1], 12, T) + NOISE


def paths(content, **choices):
    return [(fit["input"], fit["output"]) for fit in fitted(content, **choices)["fits"]]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_a_random_export_gives_its_plant(seed):
    made = export(seed)
    assert first_order(made.text) == pytest.approx(made.process, rel=0.05)


@pytest.mark.parametrize(
    ("meaning", "names"),
    [
        (Hint.OP, ["FIC101.OP", "FIC101OP", "Flow/PID1/OUT.CV", "TIC-2.OUT", "control output"]),
        (Hint.PV, [r"\\Valves\TIC310.PV", "[SP_Line]TIC310/PV", "Temp (PV)", "FIC1/PID1/PV.CV"]),
        (Hint.SET_POINT, ["2111LIC31102B.SV", "TempSetpoint", "FIC1/PID1/SP.CV", "Temp (SP)"]),
        (Hint.QUANTITY, ["Heater temp", "Temp out", "TT101", "Flow (mV)"]),
        (Hint.ACTUATOR, ["Temp valve", "FCV-101", "Q1"]),
        (Hint.COMPUTED, ["MVp", "PV error", "PV_filt", "I term"]),
        (Hint.EITHER, ["CV", "Output(%)", "FIC1.CV"]),
        (Hint.NONE, ["Top", "Operator", "Spare"]),
    ],
)
def test_a_name_is_read_within_its_tag(meaning, names):
    assert {name: hint(name) for name in names} == dict.fromkeys(names, meaning)


@pytest.mark.parametrize(
    "computed",
    [
        1.8 * Y + 32,
        np.sqrt(Y),
        60 + signal.lfilter([0.2], [1, -0.8], Y - 60),
        60 + signal.lfilter(np.ones(5) / 5, [1], Y - 60),
        np.cumsum(Y - 60).round(1) / 10,
    ],
    ids=["scaled", "root", "filtered", "averaged", "total"],
)
@pytest.mark.slow
def test_a_computed_column_makes_no_cascade(computed):
    assert paths(as_csv(T, U, Y, computed, header="Time,a,b,c")) == [("a", "b")]


@pytest.mark.parametrize(("moved", "measured"), [("CV", "PV"), ("MV", "CV"), ("OP", "MV")])
def test_a_name_with_two_meanings_is_settled_by_the_rest(moved, measured):
    u, y, r, *_ = simulated(np.random.default_rng(0), 2, 15, 4, "auto")
    content = as_csv(np.arange(len(u)), y, r, u, header=f"Time,{measured},SP,{moved}")
    assert paths(content) == [(moved, measured)]


@pytest.mark.parametrize("name", ["DV", "Feed temp", "Pump"])
def test_the_only_input_that_moves_is_the_input(name):
    assert paths(as_csv(T, 0 * U + 50, Y, U, header=f"Time,MV,PV,{name}")) == [(name, "PV")]


@pytest.mark.parametrize("name", ["Speed ref", "Heater status"])
def test_a_name_that_misleads_gives_way_to_behaviour(name):
    content = as_csv(T, U, 100 + Y, NOISE, header=f"Time,{name},Total flow,Vibration")
    assert paths(content) == [(name, "Total flow")]


def test_a_masters_output_is_not_the_input_of_a_cascade():
    u, y, r, *_ = simulated(np.random.default_rng(0), 2, 15, 4, "auto")
    header = "Time,TIC10.OP,FIC11.SP,FIC11.PV,FIC11.OP"
    content = as_csv(np.arange(len(u)), r / 4, r, y, u, header=header)
    assert paths(content) == [("FIC11.OP", "FIC11.PV")]


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (as_csv(T, U, 4 + 0.16 * U, Y, header="Time,a,b,c"), "input"),
        (as_csv(T, U, 90 - Y, Y, header="Time,a,b,c"), "outputs"),
    ],
    ids=["two scales of the input", "measurement or error"],
)
def test_columns_that_cannot_be_told_apart_are_asked_about(content, key):
    problem = attempt(content).problem
    assert (problem.key, "Say which" in problem.reason) == (key, True)


def test_tags_split_over_two_columns_are_joined():
    rows = (
        f"{t},TIC10,{parameter},{value}"
        for t, *values in zip(T, U, Y, Y * 0 + 21, strict=True)
        for parameter, value in zip(("OP", "PV", "SP"), values, strict=True)
    )
    assert paths("\n".join(["Time,Tag,Parameter,Value", *rows])) == [("TIC10.OP", "TIC10.PV")]


def test_a_counter_is_not_taken_for_the_clock_beside_it():
    content = as_csv(T / 2, U, Y, T, header="")
    assert first_order(content) == pytest.approx([1.6, 25, 7], rel=0.02)


@pytest.mark.parametrize("outputs", [[], ["outer", "inner"], ["inner", "outer"]])
@pytest.mark.slow
def test_the_output_that_responds_sooner_is_the_inner_one(outputs):
    content = as_csv(T, OUTER, U, Y, header="Time,outer,u,inner")
    assert paths(content, outputs=outputs) == [("u", "inner"), ("inner", "outer")]


def test_a_named_wiring_keeps_the_order_with_a_warning():
    content = as_csv(T, OUTER, U, Y, header="Time,outer,u,inner")
    first, _ = fitted(content, outputs=["outer", "inner"], wiring="parallel")["fits"]
    assert (first["output"], "check their order" in first["warnings"][-1]) == ("outer", True)


def test_two_sensors_in_one_place_make_no_cascade():
    found = fitted(as_csv(T, U, Y, Y + NOISE[::-1] * 2, header="Time,Valve,T1,T2"))
    assert (len(found["fits"]), "'T2'" in " ".join(found["notes"])) == (1, True)


def test_a_load_that_is_left_out_is_named_unless_the_stretch_leaves_it_out_too():
    load = 10.0 * (T >= 340)
    content = as_csv(T, U, Y + 0.1 * load, load, header="Time,OP,PV,DV")
    assert "'DV' steps too, at 340" in fitted(content, load="none")["fits"][0]["warnings"][-1]
    assert fitted(content, end=330)["fits"][0]["warnings"] == []


@pytest.mark.parametrize(
    "name",
    [
        "tags-with-brackets.csv",
        "tags-with-backslashes.csv",
        "settings-under-names.txt",
        "mode-flag.csv",
        "error-column.csv",
        "controller-terms.csv",
        "counter-and-epoch.txt",
        "clock-past-midnight.xlsx",
        "manual-with-flat-setpoint.csv",
    ],
)
@pytest.mark.slow
def test_an_awkward_layout_gives_its_one_process(name):
    assert first_order((RECORDINGS / name).read_bytes()) == pytest.approx([2.4, 18, 4], rel=0.05)


@pytest.mark.parametrize("name", ["mode-flag.csv", "controller-terms.csv"])
def test_a_loop_in_auto_is_understood_without_its_names(name):
    _, rows = (RECORDINGS / name).read_text("utf-8").split("\n", 1)
    assert first_order(rows) == pytest.approx([2.4, 18, 4], rel=0.05)


def test_a_set_point_that_tracks_the_outer_output_does_not_make_it_computed():
    header = "Time,FIC1.OP,FIC1.PV,TIC1.PV,TIC1.SP"
    content = as_csv(T, U, Y, OUTER, OUTER, header=header).encode()
    assert paths(content) == [("FIC1.OP", "FIC1.PV"), ("FIC1.PV", "TIC1.PV")]


def test_a_load_that_steps_after_the_valve_is_not_a_second_output():
    by_hand, load = steps(700, {70: 6, 280: -12, 490: 6}), steps(700, {154: 3, 364: -5, 580: 3})
    noise = coloured(np.random.default_rng(0), (2, 700), 0.03, 0)
    test = {"manual": by_hand, "load": load, "load_path": Lag(1.5, 15, 2), "noise": noise[0]}
    made = Loop(Lag(1, 25, 5), 1, 1, 0 * load, **test).run()
    named = {"Temperature": made.columns["PV"], "Feed flow": made.columns["DV"] + noise[1]}
    found = fitted(made.csv(SP=None, PV=None, DV=None, **named))
    assert [fit["gain"] for fit in found["fits"]] == pytest.approx([1], rel=0.03)
    assert found["load_fit"]["input"] == "Feed flow"


def test_the_loops_own_measurement_is_kept_though_it_steps_late_and_fits_roughly():
    by_hand = steps(700, {70: 5, 230: 5, 400: -15, 560: 5})
    made = Loop(Lag(1, 0.5, 25), 1, 1, 0 * by_hand, manual=by_hand, upset=0.07 * by_hand**2).run()
    other = 20 + coloured(np.random.default_rng(0), 700, 0.3, 100)
    named = {"WIC101.OP": made.columns["OP"], "WIC101.PV": made.columns["PV"], "TI707.PV": other}
    chosen = attempt(made.csv(SP=None, PV=None, OP=None, **named)).recording.outputs
    assert [each.column.name for each in chosen] == ["WIC101.PV"]
