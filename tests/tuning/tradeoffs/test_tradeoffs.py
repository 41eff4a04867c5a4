import json

import numpy as np
import pytest

import tuning
from tests.support.studies import CASES, EVERY_STRUCTURE, first, manual, study
from tuning.basics.work import OutOfTimeError, Work

FAST, SLOW = "loops.0.tau_c", "loops.1.tau_c"


def retuned(data, index, loops):
    return first(data | {"designs": [data["designs"][index] | {"loops": loops}], "horizon": 600})


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE)
@pytest.mark.slow
def test_frontier_points_are_stable_tunings_with_the_figures_that_they_claim(data, index):
    found = tuning.frontier(data, index)
    assert len(found["points"]) >= 3
    for point in [found["present"], *found["points"][1::6]]:
        design = retuned(data, index, point["loops"])
        assert point["worst_ms"] == pytest.approx(design["worst_ms"])
        assert point["iae"] == pytest.approx(design["responses"]["load"]["iae"], rel=0.005)


def test_knob_sweep_gives_the_load_iae_of_one_over_ki():
    sweep = tuning.knob_sweep(study("exp(-s)/(2s+1)", {"rule": "simc"}, horizon=150), FAST)
    damped = np.array(sweep["values"]) > 2
    assert np.array(sweep["iae"])[damped] == pytest.approx(
        np.array(sweep["values"])[damped] + 1, rel=1e-3
    )
    assert sweep["worst_ms"] == sorted(sweep["worst_ms"], reverse=True)


def test_sun_s_points_lie_on_one_contour():
    grid = tuning.ms_map(
        CASES["sun-1"],
        FAST,
        SLOW,
        x_values=[0.1, 0.11, 0.12, 0.13],
        y_values=[1.21, 0.999, 0.784, 0.565],
    )
    assert np.diag(grid["worst_ms"]) == pytest.approx([1.765, 1.757, 1.756, 1.765], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "x", "y"),
    [
        ("boskovic-8a", "loops.0.lambda", "loops.1.lambda"),
        ("kumar-2", "loops.1.rate", "loops.0.k1"),
        ("kumar-1-peer", "loops.0.kp", "loops.0.ki"),
    ],
)
@pytest.mark.slow
def test_map_agrees_with_evaluate(name, x, y):
    grid = tuning.ms_map(CASES[name], x, y)
    assert np.shape(grid["worst_ms"]) == (30, 30)
    for row, column in np.random.default_rng(1).integers(30, size=(15, 2)):
        loops = [dict(loop) for loop in CASES[name]["designs"][0]["loops"]]
        for knob, value in ((x, grid["x_values"][column]), (y, grid["y_values"][row])):
            loops[int(knob[6])][knob[8:]] = value
        exact = first(
            CASES[name] | {"designs": [CASES[name]["designs"][0] | {"loops": loops}], "horizon": 1}
        ).get("worst_ms")
        assert grid["worst_ms"][row][column] == (exact and pytest.approx(exact, rel=0.002))


@pytest.mark.slow
def test_best_point_on_a_contour_beats_the_paper_s():
    grid = tuning.ms_map(CASES["sun-1"], FAST, SLOW)
    best = tuning.best_on_contour(CASES["sun-1"], grid, 1.765, response="setpoint")
    assert best["worst_ms"] == pytest.approx(1.765, abs=0.004)
    assert best["iae"] < 0.42
    assert tuning.best_on_contour(CASES["sun-1"], grid, 1.0) is None


@pytest.mark.parametrize(
    ("name", "gain"), [("sun-1-single", 0.75), ("boskovic-1a", 0.8), ("lecture-cascade", 1)]
)
@pytest.mark.slow
def test_best_controller_is_better_at_no_cost(name, gain):
    found = tuning.best_controller(CASES[name])
    start, best = found["start"], found["best"]
    assert best["iae"] < gain * start["iae"]
    assert best["noise_gain"] <= start["noise_gain"]
    assert retuned(CASES[name], 0, best["loops"])["worst_ms"] <= first(CASES[name])["worst_ms"]


@pytest.mark.parametrize(
    ("name", "pole"),
    [("lecture-cascade", [-0.04504, 0.07801]), ("lecture-single", [-0.04049, 0.07011])],
)
def test_the_lecture_s_root_locus(name, pole):
    locus = tuning.root_locus(CASES[name])
    assert locus["poles"][0] == pytest.approx(pole, abs=2e-5)
    assert (locus["zeta"], locus["approximate"]) == (0.5, False)


def test_marked_poles_are_true_roots_with_dead_time():
    locus = tuning.root_locus(study("exp(-s)/s", manual(0.8)))
    poles = np.array(locus["poles"]) @ [1, 1j]
    assert locus["approximate"]
    assert len(poles) >= 2
    assert np.abs(poles + 0.8 * np.exp(-poles)).max() < 1e-10


def test_work_in_instalments_gives_the_same_answer():
    done, instalments = [], 0
    while True:
        work, instalments = Work(json.loads(json.dumps(done)), seconds=0), instalments + 1
        try:
            found = tuning.frontier(CASES["sun-1-single"], work=work)
            break
        except OutOfTimeError:
            done = work.done
    assert instalments == 17
    assert found == tuning.frontier(CASES["sun-1-single"])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tuning.frontier(CASES["sun-1"], 3), "no design 3"),
        (lambda: tuning.frontier(CASES["sun-1"], response="load_3"), "Unknown response"),
        (lambda: tuning.knob_sweep(CASES["sun-1"], "loops.0.tauc"), "'loops.0.tau_c'"),
        (lambda: tuning.ms_map(CASES["sun-1"], FAST, SLOW, x_values=[1] * 61), "limit is 60"),
        (lambda: tuning.best_controller(CASES["sun-1"]), "single loop or a cascade"),
        (lambda: tuning.best_controller(CASES["kumar-3-peer"]), "stable design"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(tuning.StudyError) as refusal:
        call()
    assert words in str(refusal.value)


@pytest.mark.slow
def test_the_best_point_leaves_alone_a_knob_that_makes_no_difference():
    grid = tuning.ms_map(CASES["kumar-1"], "loops.1.rate", "loops.0.rate")
    assert tuning.best_on_contour(CASES["kumar-1"], grid, 1.8)["y"] == 2.5


def test_the_search_starts_from_a_pid_block_s_own_set_point_response(monkeypatch):
    monkeypatch.setattr("tuning.tradeoffs.optimise.MAX_TRIALS", 8)
    data = study("exp(-s)/(5s+1)", {"rule": "classic", "form": "PID"}, horizon=60)
    found = tuning.best_controller(data, response="setpoint")
    own = first(data)["responses"]["setpoint"]["iae"]
    assert found["start"]["iae"] == pytest.approx(own, rel=1e-3)
    assert found["best"]["iae"] <= found["start"]["iae"]
