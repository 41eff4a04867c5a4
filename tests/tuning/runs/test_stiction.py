"""A sticky valve, and the cycles that a run ends in."""

import numpy as np
import pytest

import tuning
from tests.support.runs import curves, timeline
from tests.support.studies import manual, run
from tuning.runs.valve import KanoValve
from tuning.study import preset


def sticky(jump, end=1500, **more):
    loop, valve = manual(0.2, ki=0.02), {"stick": 5, "jump": jump}
    steps = timeline(end, (0, "setpoint", 10))
    return run("3exp(-10s)/(10s+1)", loop, valve=valve, timeline=steps, **more)


def test_the_valve_sticks_where_its_signal_stops_or_turns_back():
    valve = KanoValve(stick=5, jump=2)
    signals = [3.5, 4, 4.5, 4.5, 6.5, 7, 2, 1.5, 1, 5.5, 6.5]
    assert [*map(valve.follow, signals)] == [0, 2.5, 3, 3, 3, 5.5, 5.5, 3, 2.5, 2.5, 5]


@pytest.mark.parametrize("scan", [0, 0.01, 0.3])
@pytest.mark.parametrize(("jump", "size"), [(2, 8.56), (5, 20.1), (7, 26.5)])
def test_the_size_and_period_of_the_cycle(jump, size, scan):
    found = curves(sticky(jump, scan_time=scan))
    assert found["cycle_size"] == pytest.approx(size, rel=0.05)
    assert "stiction" in found["warnings"][0]
    jumps_up = found["t"][1:][np.diff(found["u"]) > 0.9 * jump]
    assert found["cycle_period"] == pytest.approx(np.diff(jumps_up[-5:]).mean(), rel=0.02)


def test_a_dead_band_on_a_stable_plant_leaves_no_cycle():
    found = sticky(0)["run"]
    assert (found["cycle_size"], found["cycle_period"], found["warnings"]) == (None, None, [])
    assert np.ptp(found["y"][-500:]) < 0.05
    assert np.abs(np.subtract(found["demand"], found["u"])).max() == pytest.approx(2.5)


def test_a_dead_band_keeps_a_level_cycling_within_the_default_timeline():
    found = run("exp(-s)/(5s)", {}, valve={"stick": 0.3})["run"]
    assert found["cycle_size"] > 0.01
    assert "dead band" in found["warnings"][0]


@pytest.mark.parametrize("end", [10, 100, 250])
def test_a_short_run_says_that_it_cannot_tell(end):
    found = sticky(2, end)["run"]
    assert found["cycle_size"] is None
    assert "too short to tell" in found["warnings"][0]


def test_a_valve_that_stays_stuck_with_no_integral_is_at_rest():
    steps = timeline(200, (0, "setpoint", 1))
    found = run("1/(5s+1)", manual(1), valve={"stick": 5, "jump": 2}, timeline=steps)["run"]
    assert (set(found["u"]), found["warnings"]) == ({0}, [])


@pytest.mark.parametrize("scan", [0, 1])
def test_anti_windup_does_not_see_stiction(scan):
    on, off = (
        curves(sticky(2, scan_time=scan, limits={"valve": {"max": 50}, "anti_windup": choice}))
        for choice in (True, False)
    )
    assert on["integral"] == pytest.approx(off["integral"])
    assert on["limited"] == 0
    assert on["tv"] == pytest.approx(np.abs(np.diff(on["u"], prepend=0)).sum())


@pytest.mark.parametrize("scan", [0, 2])
def test_a_jump_keeps_to_the_valve_s_range_and_rate(scan):
    found = curves(sticky(7, scan_time=scan, limits={"valve": {"max": 7.5, "rate": 1}}))
    assert found["u"].max() == 7.5
    assert np.abs(np.diff(found["u"]) / np.diff(found["t"])).max() == pytest.approx(1)


@pytest.mark.parametrize("stick", [0, 0.01])
def test_a_cycle_with_another_cause_is_not_blamed_on_stiction(stick):
    valve, steps = {"curvature": 1, "stick": stick}, timeline(300, (0, "setpoint", 3.2))
    found = run("exp(-s)/(3s+1)", manual(1.2, ki=0.4), valve=valve, timeline=steps)["run"]
    assert found["cycle_size"] > 1
    assert found["warnings"] == [
        "The run ends in a sustained cycle, which the linear figures do not show."
    ]


def test_noise_neither_hides_a_cycle_nor_passes_for_one():
    noise = {"y": 0.1}
    assert "stiction" in sticky(5, noise=noise)["run"]["warnings"][0]
    found = run("3exp(-10s)/(10s+1)", {}, noise=noise, timeline=timeline(1500))["run"]
    assert (found["cycle_size"], found["warnings"]) == (None, [])


def test_in_the_example_an_inner_loop_shrinks_the_cycle():
    result = tuning.evaluate(preset("sticky-valve")).to_dict()
    single, cascade = (design["run"] for design in result["designs"])
    assert cascade["cycle_size"] < single["cycle_size"] / 10
    assert cascade["iae"] < single["iae"] / 3
