"""Loops in auto, measured loads and long trends give their plant."""

from pathlib import Path

import numpy as np
import pytest

import tuning
from tests.support.loops import Lag, Loop, coloured, random_loop, steps, tuned
from tests.support.plant_tests import attempt, first_order, fitted
from tuning.recordings import sample_file

RECORDINGS = Path(__file__).parents[2] / "recordings"
PLANT, TRUTH, ROWS = Lag(2, 20, 5), pytest.approx([2, 20, 5], rel=0.05), 600
MOVES = {60: 5, 260: -8, 440: 4}


def loop(rows=ROWS, plant=PLANT, **changed):
    usual = {"r": steps(rows, MOVES), "noise": coloured(np.random.default_rng(0), rows, 0.03, 1)}
    return Loop(plant, *tuned(plant), **usual | changed).run()


def values(fit):
    return [fit["gain"], *fit["lags"], fit["delay"]]


@pytest.mark.parametrize("name", ["load-in-auto.csv", "load-in-manual.csv"])
def test_a_measured_load_is_fitted_with_the_plant(name):
    found = fitted((RECORDINGS / name).read_bytes())
    assert values(*found["fits"]) == pytest.approx([2.4, 18, 4], rel=0.05)
    assert values(found["load_fit"]) == pytest.approx([-0.7, 30, 9], rel=0.05)
    assert found["plant"]["measured_load"] == found["load_fit"]["process"]


def test_an_unrecorded_load_does_not_spoil_a_loop_in_auto():
    content = (RECORDINGS / "unmeasured-load-in-auto.csv").read_bytes()
    assert first_order(content) == pytest.approx([2.4, 18, 4], rel=0.05)


def test_sudden_loads_as_large_as_the_moves_are_cut_out():
    flow = Lag(2, 2, 1)
    upset = steps(ROWS, {170: 3, 380: -3, 550: 3})
    made = Loop(flow, *tuned(flow, 10), steps(ROWS, MOVES), noise=loop().noise, upset=upset)
    found = fitted(made.csv())
    assert found["fits"][0]["gain"] == pytest.approx(2, rel=0.03)
    assert "struck by a load" in " ".join(found["notes"])


def test_an_unrecorded_load_does_not_spoil_a_test_in_manual():
    made = loop(manual=steps(ROWS, MOVES), upset=steps(ROWS, {170: 3, 370: 2}))
    assert first_order(made.csv(SP=None)) == TRUTH


def test_a_level_and_its_load_share_their_integrator():
    load = {"load": steps(ROWS, {170: 3}), "load_path": Lag(-0.02, None, 8)}
    found = fitted(loop(plant=Lag(0.03, None, 4), **load).csv())
    assert values(*found["fits"]) == pytest.approx([0.03, 4], rel=0.05)
    assert values(found["load_fit"]) == pytest.approx([-0.02, 8], rel=0.15)


@pytest.mark.slow
def test_the_intervals_hold_the_truth_under_feedback():
    covered = []
    for kind in ("noise", "drift", "load steps", "slave", "slow rows"):
        made = random_loop(kind, 0)
        (fit,) = fitted(made.csv())["fits"]
        truth = np.array([made.plant.gain, made.plant.lag, made.plant.delay])
        widths = np.array([*fit["uncertainty"].values()])
        assert widths[0] < 0.3 * abs(truth[0])
        covered += [*(np.abs(values(fit) - truth) < widths)]
    assert sum(covered) >= len(covered) - 2


@pytest.mark.slow
def test_signals_are_known_by_how_they_behave_and_can_be_corrected():
    made = loop(load=coloured(np.random.default_rng(1), ROWS, 2, 50), load_path=Lag(-1, 30, 9))
    _, rows = made.csv().split(b"\n", 1)
    found = attempt(rows)
    roles = found.recording.set_point, *found.outputs, found.recording.input, found.load
    assert [each.column.number for each in roles] == [2, 3, 4, 5]
    corrected = fitted(rows, load="none", setpoint="none")
    assert not {"load_fit", "controller"} & corrected.keys()
    assert attempt(rows, input="4", load="4").problem.key == "load"


@pytest.mark.parametrize("codes", [None, ("MAN", "AUTO"), (8, 16)])
def test_steps_in_manual_are_found_in_a_trend_that_is_mostly_in_auto(codes):
    rows = np.arange(6000)
    by_hand = (rows >= 3000) & (rows < 3400)
    manual = np.where(by_hand, steps(6000, {3060: 4, 3220: -4}), np.nan)
    lines = loop(6000, r=np.zeros(6000), manual=manual).csv().decode().splitlines()
    if codes:
        lines = map("{},{}".format, lines, ["Mode", *np.where(by_hand, *codes)])
    made = attempt("\n".join(lines))
    assert np.mean(made.segments.auto == by_hand) < 0.002
    ((start, end),) = made.fitted.stretches
    assert 2800 < start < 3060 < 3300 < end <= 3400
    assert values(*made.fitted.to_dict()["fits"]) == TRUTH


def test_a_long_trend_is_fitted_round_its_few_moves():
    rows, rng = 30_000, np.random.default_rng(2)
    moves = steps(rows, {5000: 5, 21_000: -8})
    made = loop(rows, manual=moves, upset=coloured(rng, rows, 1, 20_000))
    found = fitted(made.csv(SP=None))
    assert values(*found["fits"]) == TRUTH
    assert np.ravel(found["stretches"]) == pytest.approx([4700, 6200, 20_700, 22_200], abs=100)


@pytest.mark.parametrize("flaw", ["frozen", "compressed", "at a limit"])
def test_spoilt_rows_are_left_out(flaw):
    made = loop(r=steps(ROWS, {60: -5, 260: 13, 360: -8, 480: -3}), limits=(-9, 9))
    y = made.columns["PV"].copy()
    if flaw == "at a limit":
        made = loop(r=made.r, limits=(-9, 2))
        y = made.columns["PV"]
    else:
        y[250:350] = np.linspace(y[250], y[250 if flaw == "frozen" else 349], 100).round(4)
    found = fitted(made.csv(PV=y))
    assert values(*found["fits"]) == TRUTH
    assert not any(start < 320 < end for start, end in found["stretches"])
    assert f"record is {flaw}" in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("sign", "terms"), [(1, {}), (-1, {"b": 0}), (1, {"td": 3, "b": 0.5}), (1, {"scans": 4})]
)
def test_the_running_controller_is_found(sign, terms):
    made = loop(plant=Lag(2 * sign, 20, 5), **terms)
    found = fitted(made.csv())["controller"]
    words = [found.pop(key) for key in ("rule", "form", "action")]
    assert words == ["manual", "ideal", "reverse" if sign > 0 else "direct"]
    truth = {"kc": abs(made.kc), "ti": made.ti} | {k: terms[k] for k in terms.keys() - {"scans"}}
    assert found == pytest.approx(truth, rel=0.03)


def test_a_loop_in_auto_may_have_an_inner_measurement():
    made = loop(plant=Lag(2, 20, 5, second=6))
    inner = 30 + Lag(1, 6, 1).response(made.columns["OP"] - 45, 1)
    inner += coloured(np.random.default_rng(3), ROWS, 0.01, 0)
    first, second = fitted(made.csv(Flow=inner.round(3)))["fits"]
    assert values(first) == pytest.approx([1, 6, 1], rel=0.1)
    assert values(second) == pytest.approx([2, 20, 4], rel=0.1)


def test_a_fit_comes_with_a_study_that_keeps_what_the_record_says(tmp_path):
    (file := tmp_path / "trend.csv").write_bytes(sample_file(in_auto=True))
    found = tuning.fit(file, output=3, time_unit="s")
    study = tuning.Study(**found["study"])
    assert found["study"]["signals"] == {
        "u": {"name": "TIC101.OP", "unit": "%", "start": pytest.approx(45, abs=0.05)},
        "y": {"name": "TIC101.PV", "unit": "°C", "start": pytest.approx(80, abs=0.05)},
        "measured_load": {"name": "Feed", "unit": "t/h", "start": 12},
    }
    assert study.source.file == "trend.csv"
    assert study.source.fit.fitted == pytest.approx(study.source.fit.y, abs=0.3)
    assert found["study"]["uncertainty"] == {"processes": [found["fits"][0]["uncertainty"]]}
    present, recommended, fed = tuning.evaluate(study).to_dict()["designs"]
    assert fed["feedforward"]["gain"] == pytest.approx(-1.5 / 0.9, rel=0.05)
    assert (present["name"], recommended["stable"]) == ("Present settings", True)
    assert present["loops"][0]["controller"]["ki"] == pytest.approx(0.8 / 60, rel=0.01)


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        ("no such file.csv", {}, "cannot be read"),
        (b"", {"set_point": "SP"}, "Did you mean 'setpoint'"),
        (b"", {"start": "soon"}, "not a number"),
        (b"", {"model": "third"}, "Unknown choice"),
    ],
)
def test_bad_arguments_are_named(file, options, cause):
    with pytest.raises(tuning.StudyError, match=cause):
        tuning.fit(file, **options)


@pytest.mark.parametrize("plant", [Lag(0.9, 20, 4, 4), Lag(0.02, None, 3)], ids=["lags", "level"])
def test_loads_that_come_through_a_long_lag_are_cut_out(plant):
    changed = {"r": steps(700, {80: 4, 380: -4}), "upset": steps(700, {230: 4, 560: -5})}
    noise = coloured(np.random.default_rng(1), 700, 0.06, 1)
    (fit,) = fitted(loop(700, plant, noise=noise, b=0, **changed).csv())["fits"]
    assert fit["gain"] == pytest.approx(plant.gain, rel=0.03)
    assert fit["uncertainty"]["gain"] < 0.1 * plant.gain


def test_a_loop_that_rings_on_after_its_steps_gives_its_plant():
    made = Loop(PLANT, 2.8, 20, steps(ROWS, {80: 2, 340: -2}), noise=loop().noise).run()
    assert np.ptp(made.columns["PV"][-40:]) > 3
    assert first_order(made.csv()) == TRUTH


def test_brief_spells_at_a_limit_do_not_spoil_the_controller():
    noise = coloured(np.random.default_rng(0), ROWS, 0.3, 0)
    made = loop(plant=Lag(1.5, 5, 2), noise=noise, limits=(-2.2, 3.3))
    found = fitted(made.csv())["controller"]
    assert [found["kc"], found["ti"]] == pytest.approx([made.kc, made.ti], rel=0.03)


def test_rows_that_a_logger_repeats_are_left_out():
    rows = np.arange(ROWS)
    logged = np.where(rows % 30 > 19, rows // 30 * 30 + 19, rows)
    made = loop(r=steps(ROWS, {65: 5, 245: -8, 425: 4}))
    found = fitted(made.csv(**{name: each[logged] for name, each in made.columns.items()}))
    assert "Left out 200 rows in which the log only repeats itself." in found["notes"]
    assert values(*found["fits"]) == TRUTH
