"""Limits, noise and nonlinearity."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import tuning
from tests.support.runs import alone, curves, timeline
from tests.support.studies import (
    EVERY_STRUCTURE,
    PREDICTORS_AND_FEEDFORWARD,
    first,
    manual,
    run,
    study,
    with_feedforward,
)
from tuning.study import preset, published_cases

CURVES = 0.005


@pytest.mark.parametrize("anti_windup", [True, False])
@pytest.mark.parametrize(("curvature", "rate"), [(0, None), (0.8, None), (0, 0.4)])
def test_cascade_agrees_with_solve_ivp(anti_windup, curvature, rate):
    limits = {"valve": {"min": -0.3, "max": 1.1, "rate": rate}, "anti_windup": anti_windup}
    steps = timeline(60, (0, "setpoint", 2), (30, "load", 0.9))
    found = curves(
        run(
            ["1/(s+1)", "2/(5s+1)"],
            manual(2, ki=2),
            manual(1, ki=0.25, b=0.6),
            limits=limits,
            valve={"curvature": curvature},
            timeline=steps,
        )
    )

    def rates(t, state):
        y2, y, inner, outer, position = state
        r2 = 0.6 * 2 - y + outer
        asked = 2 * (r2 - y2) + inner
        wanted = np.clip(asked, -0.3, 1.1)
        u = position if rate else wanted
        flow = np.expm1(curvature * u) / curvature if curvature else u
        excess = anti_windup * (u - asked)
        moving = np.clip(1e3 * (wanted - position), -rate, rate) if rate else 0
        return [
            flow + 0.9 * (t >= 30) - y2,
            (2 * y2 - y) / 5,
            2 * (r2 - y2) + excess,
            0.25 * (2 - y) + excess / 8,
            moving,
        ]

    exact = solve_ivp(
        rates, (0, 60), np.zeros(5), "LSODA", found["t"], rtol=1e-8, atol=1e-10, max_step=0.05
    )
    assert found["limited"] > 0.01
    y2, y, inner, outer, _ = exact.y
    demand = 2 * (0.6 * 2 - y + outer - y2) + inner
    references = {"y2": y2, "y": y, "integral": inner, "integral_y2": outer, "demand": demand}
    for name, reference in references.items():
        assert np.abs(found[name] - reference).max() < CURVES * np.abs(reference).max()


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE)
def test_limits_never_reached_change_nothing(data, index):
    wide = {"min": -1e5, "max": 1e5, "rate": 1e9}
    free, limited = (
        alone(data, index, limits=limits, horizon=80)
        for limits in ({}, {"valve": wide, "fast_input": wide})
    )
    assert limited == free
    found, linear = curves(free), free["responses"]
    y = sum(
        np.interp(found["t"] - at, linear[name]["t"], linear[name]["y"], left=0)
        for name, at in (("setpoint", 0), ("load", 80), ("measured_load", 160))
        if name in linear
    )
    assert np.abs(found["y"] - y).max() < CURVES * np.abs(y).max()


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE[:6])
def test_nothing_winds_up_however_long_the_valve_is_saturated(data, index):
    def recovery(held, anti_windup):
        limits = {"valve": {"max": 0.3}, "fast_input": {"max": 0.1}, "anti_windup": anti_windup}
        steps = timeline(held + 100, (0, "setpoint", 1), (held, "setpoint", -1))
        found = curves(alone(data, index, limits=limits, timeline=steps))
        assert found["u"].max() == pytest.approx(0.3)
        return np.abs(found["y"][found["t"] > held]).mean()

    assert recovery(400, True) == pytest.approx(recovery(200, True), rel=0.02)
    assert recovery(400, False) > 3 * recovery(400, True)


@pytest.mark.parametrize(
    ("name", "valve", "settled"),
    [
        ("integrating_smith", {"min": -0.02, "max": 0.02}, 400),
        ("ajmeri_ali", {"min": -1.25, "max": 0.3, "rate": 5}, 20),
    ],
)
def test_a_limited_predictor_neither_winds_up_nor_leaves_an_offset(name, valve, settled):
    steps = timeline(2 * settled, (0, "setpoint", 1), (settled, "load", 0.015))
    design = first(
        PREDICTORS_AND_FEEDFORWARD[name] | {"limits": {"valve": valve}, "timeline": steps}
    )
    found, unlimited = curves(design), design["responses"]["setpoint"]["peak"]
    assert found["limited"] > 0.01
    assert found["y"][found["t"] < settled].max() < max(unlimited, 1) + 1e-3
    assert found["y"][-1] == pytest.approx(1, abs=1e-4)


def test_the_reactor_says_that_it_has_no_measured_load():
    data = with_feedforward(preset("reactor"), "1/(5s+1)")
    data["designs"][0]["feedforward"] = {"gain": 1}
    fed, unfed = (
        alone(data, 0, timeline=timeline(200, *steps))["run"]
        for steps in ([(0, "measured_load", 1)], [])
    )
    assert fed["u"] == unfed["u"]
    assert "no measured load" in fed["warnings"][0]


def test_unstable_smith_comes_through_a_rate_limit():
    data, limits = (
        published_cases()["kumar-1"]["study"],
        {"valve": {"min": -1.3, "max": 0.15, "rate": 3}},
    )
    found = curves(first(data | {"limits": limits, "timeline": timeline(15, (0, "setpoint", 1))}))
    assert np.abs(np.diff(found["u"]) / np.diff(found["t"])).max() == pytest.approx(3)
    assert found["y"].max() == pytest.approx(1, abs=0.01)


def test_noise_gain_in_closed_form_and_in_a_seeded_run():
    def noisy(seed):
        noise = {"y": 0.1, "bandwidth": 20, "seed": seed}
        return run("1/s", manual(2), noise=noise, timeline=timeline(300))

    exact = 2 * np.sqrt(1 - 0.1 * np.arctan(10))
    assert noisy(1)["noise_gain"] == pytest.approx(exact, rel=1e-3)
    assert curves(noisy(1))["u"].std() == pytest.approx(0.1 * exact, rel=0.02)
    assert noisy(1) == noisy(1) != noisy(2)


def test_an_inner_loop_hides_the_valve_s_curve():
    def overshoots(design):
        found = curves(design)
        return [found["y"][(found["t"] // 80) == step].max() - step - 1 for step in range(3)]

    single, cascade = map(overshoots, tuning.evaluate(preset("curved-valve")).to_dict()["designs"])
    assert np.ptp(cascade) < 0.03 < 0.3 < np.ptp(single)


@pytest.mark.parametrize(("delay", "peak"), [(0, 5.042), (0.3, 5.053)])
def test_the_reactor(delay, peak):
    found = curves(first(preset("reactor") | {"mismatch": {"processes": [{"delay": delay}]}}))
    assert found["y"][found["t"] > 1000].max() == pytest.approx(peak, abs=0.002)
    if not delay:
        assert np.interp([100, 200, 500, 999], found["t"], found["y"]) == pytest.approx(
            [2.639, 3.648, 4.740, 4.983], rel=1e-3
        )


def test_steps_and_a_square_wave_in_one_run():
    wave = {"on": "setpoint", "size": 2, "period": 20, "at": 5}
    found = curves(
        run(
            "1/(s+1)",
            manual(3, ki=3),
            timeline=timeline(50, (12.34, "setpoint", -1), square_wave=wave),
        )
    )
    assert np.interp([4, 11, 14.9, 24, 34], found["t"], found["y"]) == pytest.approx(
        [0, 2, 1, -1, 1], abs=0.002
    )


@pytest.mark.parametrize(
    ("case", "keys"),
    [
        (0, {"demand", "integral"}),
        (2, {"demand", "integral_y2"}),
        (3, {"demand", "demand_fast", "integral", "integral_fast"}),
        (6, {"demand"}),
    ],
)
def test_a_run_has_the_terms_that_its_controllers_have(case, keys):
    found = alone(*EVERY_STRUCTURE[case], limits={}, horizon=80)["run"]
    assert {key for key in found if key.startswith(("demand", "integral"))} == keys
    assert found["demand"] == found["u"]


@pytest.mark.parametrize("case", [0, 4, 7, 8])
def test_the_integral_term_ends_up_carrying_a_load(case):
    found = alone(*EVERY_STRUCTURE[case], timeline=timeline(300, (0, "load", 2)))["run"]
    assert found["integral"][-1] == pytest.approx(-2, rel=1e-3)


def test_a_limit_can_lose_an_unstable_plant():
    design = run(
        "exp(-0.1s)/(s-1)",
        {},
        limits={"valve": {"min": -0.5}},
        timeline=timeline(100, (0, "load", 1)),
    )
    assert design["stable"]
    assert design["run"]["iae"] is None


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"limits": {"valve": {"min": 1}}}, "limits.valve.min: Expected at most 0"),
        ({"limits": {"vale": {}}}, "Did you mean 'valve'"),
        ({"timeline": timeline(1e6, square_wave={"period": 1})}, "200 periods"),
        ({"timeline": timeline(9, *[(0, "load", 1)] * 21)}, "limit is 20"),
        ({"nonlinear": "reactor"}, "one process with a dead time"),
        ({"mismatch": {"processes": [{"gain": -1}]}}, "mismatch.processes.0.gain"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(tuning.StudyError) as refusal:
        tuning.evaluate(study("1/(s+1)", {}, **keys))
    assert words in str(refusal.value)
