"""A record that holds no model is refused, with what it does hold and a test that would do."""

import re
from pathlib import Path

import numpy as np
import pytest

from tests.support.loops import Lag, Loop, coloured, steps, tuned
from tests.support.plant_tests import as_csv, attempt, first_order, fitted

RECORDINGS = Path(__file__).parents[2] / "recordings"
ROWS = 750
T = np.arange(ROWS)
FLOW, TANK, LEVEL = Lag(2, 2, 1), Lag(-1.5, 15, 3), Lag(0.04, None, 2)


def loop(plant, **changed):
    usual = {"r": 0.0 * T, "noise": coloured(np.random.default_rng(0), ROWS, 0.02, 0)}
    return Loop(plant, *tuned(plant, 6 if plant is FLOW else 2), **usual | changed)


@pytest.mark.parametrize(
    ("name", "period", "verdict"),
    [
        ("sticky-cycle.csv", 75, "point to a sticky valve"),
        ("cycling-load.csv", 70, "shapes are smooth"),
        ("edge-of-stability.csv", 18, "shapes are smooth"),
    ],
)
def test_a_cycle_is_measured_and_its_shape_is_judged(name, period, verdict):
    made = attempt((RECORDINGS / name).read_bytes(), input="OP")
    assert made.diagnosis.cycle.period == pytest.approx(period, rel=0.03)
    assert all(words in made.problem.reason for words in ("never moves", verdict, "He et al."))
    assert ("stick" in made.problem.reason) == ("sticky" in name)


@pytest.mark.parametrize("plant", [FLOW, TANK, LEVEL], ids=["flow", "tank", "level"])
def test_a_sticky_valve_is_named_with_its_band(plant):
    made = attempt(loop(plant, stick=3, jump=1.5, upset=1.0).csv())
    assert made.diagnosis.sticks
    assert made.diagnosis.valve.band == pytest.approx(3, rel=0.15)
    assert "Retuning will not cure it" in made.problem.reason


@pytest.mark.parametrize(
    ("plant", "upset"),
    [
        (TANK, 2 * np.sign(np.sin(T / 15))),
        (FLOW, 2 * np.arcsin(np.sin(T / 12))),
        (LEVEL, steps(ROWS, {100: 2, 300: -2, 520: 2})),
        (FLOW, np.interp(T, [50, 300, 600], [0, 3, -1])),
    ],
    ids=["square", "triangle", "steps", "ramps"],
)
@pytest.mark.slow
def test_a_healthy_valve_is_not_blamed_for_a_load(plant, upset):
    made = attempt(loop(plant, upset=upset).csv())
    assert (made.diagnosis.sticks, "stick" in made.problem.reason) == (False, False)
    assert ("cannot tell" in made.problem.reason) == bool(made.diagnosis.cycle)


def test_moves_of_the_set_point_do_not_hide_a_sticky_valve():
    small = loop(FLOW, stick=2, jump=0.2, r=steps(ROWS, {60: 1, 300: -2, 520: 2}))
    found = attempt(small.csv()).diagnosis
    assert found.sticks
    assert found.valve.band == pytest.approx(2, rel=0.15)
    large = loop(TANK, stick=1.5, jump=0.3, r=steps(ROWS, {60: 8, 300: -14, 520: 8}))
    (fit,) = fitted(large.csv())["fits"]
    assert "seems to stick" in fit["warnings"][-1]
    assert [fit["gain"], *fit["lags"]] == pytest.approx([-1.5, 15], rel=0.05)


def test_the_proposed_test_gives_the_plant():
    upset = coloured(np.random.default_rng(1), ROWS, 0.3, 100)
    test = attempt(loop(TANK, upset=upset).csv()).diagnosis.test
    size, hold = map(float, re.search(r"set point by (\S+) .* at least (\S+) s", test).groups())
    content = loop(TANK, upset=upset, r=steps(ROWS, {100: size, 100 + hold: -size})).csv()
    (fit,) = fitted(content)["fits"]
    assert abs(fit["gain"] + 1.5) < fit["uncertainty"]["gain"] < 0.9


@pytest.mark.parametrize(
    ("name", "level", "swing", "step"),
    [
        ("PV", 50, 12, "by 5 and"),
        ("PV (°C)", -40, 9, "by 4 °C and"),
        ("PV (%)", 96, 2, "down by 8 % and"),
        ("PV (%)", 7, 6, "up by 10 % and"),
        ("PV (Pa)", 0, 3.4, "by 6 Pa and"),
    ],
)
def test_a_proposed_step_is_modest_and_within_the_range(name, level, swing, step):
    error = 0.98 * swing * np.sin(T / 9) + coloured(np.random.default_rng(0), ROWS, swing / 99, 0)
    columns = T, 0 * T + level, level - error, 45 + (error + np.cumsum(error) / 20) / swing
    test = attempt(as_csv(*columns, header=f"Time (s),SP,{name},OP")).diagnosis.test
    assert f"step the set point {step}" in test


def test_a_warm_up_is_not_taken_for_the_size_of_a_step():
    content = as_csv(T, 0 * T + 20, 60 - 40 * np.exp(-T / 90), header="Time (s),Heater,Temp")
    assert "move 'Temp' by 5." in attempt(content).diagnosis.test


def test_two_steps_of_a_sticky_valve_stay_within_its_travel():
    sticky = loop(TANK, stick=3, jump=1.5, upset=1.0).run()
    test = attempt(sticky.csv(OP=sticky.columns["OP"] + 45)).diagnosis.test
    assert "in manual down by 10, twice" in test


def test_a_load_alone_gives_no_plant():
    made = attempt(loop(TANK, load=steps(ROWS, {300: 3}), load_path=Lag(1, 30, 9)).csv())
    assert "a load alone cannot" in made.problem.reason


def test_a_sweep_in_manual_is_not_taken_for_a_cycle():
    content = loop(TANK, manual=3 * np.sin(T**2 / 9000)).csv()
    assert first_order(content) == pytest.approx([-1.5, 15, 3], rel=0.02)


def test_the_user_may_insist_on_manual_and_is_warned():
    found = fitted((RECORDINGS / "cycling-load.csv").read_bytes(), mode="manual")
    assert "as a controller in auto would" in found["fits"][0]["warnings"][-1]


def test_a_coarse_sensor_at_rest_is_neither_a_test_nor_a_sticky_valve():
    error = np.isin(T, [130, 131, 500]) * 1.0 - np.isin(T, [300, 301, 302, 640])
    output = 45 + 0.4 * (error + np.cumsum(error) / 5)
    made = attempt(loop(FLOW).csv(PV=70 - error, OP=output))
    assert "set point that never moves" in made.problem.reason
    assert "stick" not in made.problem.reason


def test_a_dead_band_is_found_in_a_test_in_manual():
    by_hand = steps(ROWS, {60: 4, 170: 4, 280: -4, 390: -4, 500: 4, 610: 4})
    (fit,) = fitted(loop(TANK, manual=by_hand, stick=2).csv(SP=None))["fits"]
    assert "band of about 2." in fit["warnings"][-1]
    assert [fit["gain"], *fit["lags"]] == pytest.approx([-1.5, 15], rel=0.02)


@pytest.mark.parametrize("plant", [TANK, LEVEL], ids=["tank", "level"])
def test_a_drift_in_manual_is_not_taken_for_a_dead_band(plant):
    by_hand = steps(ROWS, {60: 5, 170: -10, 280: 5, 430: -5, 560: 5})
    upset = coloured(np.random.default_rng(2), ROWS, 0.6, 150)
    (fit,) = fitted(loop(plant, manual=by_hand, upset=upset).csv(SP=None))["fits"]
    assert "stick" not in " ".join(fit["warnings"])
    assert abs(fit["gain"] - plant.gain) < fit["uncertainty"]["gain"] < 0.2 * abs(plant.gain)


@pytest.mark.parametrize("curve", [0.04, 0.06, 0.1])
def test_a_valves_curve_is_not_taken_for_friction(curve):
    made = loop(Lag(2, 20, 5), r=steps(ROWS, {60: 5, 300: -8, 540: 4})).run()
    u = made.columns["OP"]
    assert not attempt(made.csv(OP=u + curve * (u - 45) ** 2), mode="auto").diagnosis.valve
