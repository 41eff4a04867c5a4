"""Averaging level control, and the PV filter that any loop may have."""

import re

import numpy as np
import pytest

import tuning
from tests.support.studies import PAIR, gains, run, study

DRUM, TANK = "-exp(-0.2s)/(12s)", ["1.2 exp(-0.03s)/(0.1s+1)", "-0.1 exp(-0.2s)/(s(0.4s+1))"]


def averaging(**keys):
    return {"rule": "averaging", **keys}


def test_it_matches_the_check_values():
    design = run(DRUM, averaging(swing=25), steps={"load": 15})
    (kp, ki, _), load = gains(design), design["responses"]["load"]
    assert (kp, kp / ki, load["peak"]) == pytest.approx((-0.4425, 108.5, 25), rel=1e-3)
    assert (load["rate"], -min(load["u"])) == pytest.approx((0.554, 17.04), rel=1e-3)
    assert design["responses"]["setpoint"]["rate"] is None


def test_p_alone_has_the_gain_of_the_upset_over_the_swing():
    assert gains(run(DRUM, averaging(swing=25, form="P"), steps={"load": 15})) == pytest.approx(
        (-0.6, 0, 0), rel=1e-4
    )


@pytest.mark.parametrize(
    ("keys", "step"), [({}, "load_2"), ({"upset": "measured_load"}, "measured_load")]
)
def test_a_cascade_swings_by_its_upset(keys, step):
    plant, steps = {"measured_load": "0.1/(s(9s+1))"}, {"load_2": 10, "measured_load": -4}
    design = run(TANK, {}, averaging(swing=8, **keys), plant=plant, steps=steps)
    assert design["responses"][step]["peak"] == pytest.approx(8, rel=1e-3)


def test_what_it_cannot_do_is_named():
    assert "one integrator" in run("exp(-s)/(5s+1)", averaging(swing=1))["error"]
    assert "sets no gain" in run(TANK, {}, averaging(swing=1, upset="load"))["error"]
    assert "sets no gain" in run(DRUM, averaging(swing=1), steps={"load": 0})["error"]
    lowest = float(
        re.search(r"Raise it to ([\d.]+) ", run(DRUM, averaging(swing=0.001))["error"])[1]
    )
    assert run(DRUM, averaging(swing=lowest))["stable"]


@pytest.mark.parametrize(("time", "ms", "noise_gain"), [(0, 1.101, 0.372), (1.5, 1.187, 0.262)])
def test_a_pv_filter_matches_the_check_values(time, ms, noise_gain):
    loop = {"rule": "manual", "kc": 0.3, "ti": 3, "pv_filter": time}
    design = run("1.2exp(-0.7s)/(2s+1)", loop, noise={"y": 2, "bandwidth": 3.14})
    found = design["worst_ms"], design["noise_gain"], design["responses"]["load"]["iae"]
    assert found == pytest.approx((ms, noise_gain, 10), rel=2e-3)
    assert design["valve_noise"] == pytest.approx(2 * design["noise_gain"])
    assert design["responses"]["setpoint"]["u"][0] == pytest.approx(0.3)


@pytest.mark.parametrize("rule", ["simc", "synthesis", "classic", "lambda", "lee", "optimal"])
def test_a_rule_sees_the_filter_as_one_more_lag(rule):
    filtered = run("2exp(-s)/(9s+1)", {"rule": rule, "pv_filter": 2})
    lagged = run("2exp(-s)/((9s+1)(2s+1))", {"rule": rule})
    assert gains(filtered) == pytest.approx(gains(lagged), rel=0.03 if rule == "optimal" else 1e-6)
    assert filtered["worst_ms"] == pytest.approx(lagged["worst_ms"], rel=1e-3)


def test_an_inner_filter_is_in_the_feedback_alone():
    inner, outer = (
        {"rule": "manual", "kp": 1, "ki": 0.2, "pv_filter": 2},
        {"rule": "manual", "kp": 0.2, "ki": 0.03},
    )
    s = 1j * np.geomspace(1e-3, 10, 20_000)
    forward = (1 + 0.2 / s) * np.exp(-s) / ((2 * s + 1) * (3 * s + 1))
    loop = (
        (0.2 + 0.03 / s) * forward / (1 + forward / (2 * s + 1)) * 2 * np.exp(-2 * s) / (5 * s + 1)
    )
    assert run(PAIR, inner, outer)["loops"][1]["ms"] == pytest.approx(
        1 / abs(1 + loop).min(), rel=1e-4
    )


def test_deltavs_own_filter_is_the_same_one():
    signals = {"y": {"range": [0, 100]}, "u": {"range": [0, 100]}}
    typed = {"rule": "manual", "form": "deltav-standard", "gain": 1, "reset": 9}
    pair = [
        study("exp(-s)/(9s+1)", typed | {key: 2}, signals=signals)
        for key in ("pv_filter", "pv_ftime")
    ]
    assert [tuning.settings(x, make="deltav-standard")[0]["values"]["PV_FTIME"] for x in pair] == [
        2,
        2,
    ]
    with pytest.raises(tuning.StudyError, match="Keep one"):
        run("exp(-s)/(9s+1)", typed | {"pv_filter": 2, "pv_ftime": 2}, signals=signals)
