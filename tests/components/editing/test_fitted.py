"""A fit starts a study, or fills one process of the study that is open."""

import json

import numpy as np
import pytest

import tuning
from tests.support.loops import Lag, Loop, coloured, steps, tuned
from tests.support.plant_tests import as_csv, attempt, recorded
from tests.support.user import User
from tuning import Study
from tuning.fitting import fitted_study

INNER = Lag(1.5, 4, 1)


def fit_of(content, **choices):
    made = attempt(content, **choices)
    return json.dumps(fitted_study(made.recording, made.fitted, "test.csv", present=True))


def bumped(rows, r, names):
    noise = coloured(np.random.default_rng(0), (2, rows), 0.03, 0)
    made = Loop(INNER, *tuned(INNER, 4), r, noise=noise[0]).run()
    columns = {f"FIC1.{key}": each for key, each in made.columns.items()}
    columns["TIC2.PV"] = 90 + Lag(0.8, 120, 15).response(columns["FIC1.PV"] - 70, 1) + noise[1]
    return as_csv(np.arange(rows), *map(columns.get, names), header=",".join(["Time (s)", *names]))


@pytest.fixture(scope="module")
def inner_then_outer():
    names = ["FIC1.OP", "FIC1.PV", "FIC1.SP"]
    first = bumped(300, steps(300, {30: 4, 160: -4}), names)
    return fit_of(first), fit_of(bumped(1500, steps(1500, {100: 4, 800: -4}), [*names, "TIC2.PV"]))


def test_a_cascade_is_put_together_from_two_files(inner_then_outer):
    first, second = inner_then_outer
    user = User().do("fitted", first)
    before = Study(**user.study)
    study = Study(**user.do("view.fill", "outer").do("fitted", second).study)
    inner, outer = study.model.processes
    assert (inner, study.uncertainty.processes[0]) == (
        *before.model.processes,
        *before.uncertainty.processes,
    )
    assert [outer.gain, outer.lag, outer.delay] == pytest.approx([0.8, 120, 15], rel=0.06)
    assert [study.signals.of(each).name for each in ("u", "y2", "y")] == [
        "FIC1.OP",
        "FIC1.PV",
        "TIC2.PV",
    ]
    assert [each.structure for each in study.designs] == ["cascade", "cascade"]
    assert study.designs[0].loops[0] == before.designs[0].loops[0]
    assert "fill" not in user.study["view"]


def test_one_process_is_replaced_in_the_studys_own_time_and_the_rest_stays():
    user = User()
    before = Study(**user.study)
    in_minutes = as_csv(*recorded(0.02, [1, 0], 11), header="Time (min),Valve (%),Level (%)")
    user.do("time_unit", "s").do("view.fill", "0").do("fitted", fit_of(in_minutes))
    study = Study(**user.study)
    new, kept = study.model.processes
    assert [new.gain, new.delay] == pytest.approx([0.02 / 60, 660], rel=0.02)
    assert (kept, study.uncertainty.processes[0].delay) == (before.model.processes[1], 120)
    assert study.identities == before.identities


def test_a_fit_from_another_signal_than_the_inner_measurement_is_questioned(inner_then_outer):
    from_set_point = bumped(1500, steps(1500, {100: 4, 800: -4}), ["FIC1.SP", "TIC2.PV"])
    user = User().do("fitted", inner_then_outer[0]).do("view.fill", "outer")
    user.do("fitted", fit_of(from_set_point, input="FIC1.SP"))
    assert "includes that loop's own lag" in user.reply["notice"]


def test_tune_says_when_the_record_does_not_justify_a_change():
    noise = coloured(np.random.default_rng(0), 750, 0.1, 0)
    made = Loop(Lag(2, 0.5, 0.25), 0.15, 1.2, steps(750, {150: 3, 450: 3}), noise=noise, scans=4)
    text = User().do("fitted", fit_of(made.csv())).text
    assert all(
        words in text for words in ("does not justify a change", "logged ten times", "holds over")
    )


def test_a_fit_fills_in_the_noise_and_another_becomes_an_operating_point():
    user = User().do("fitted", fit_of(as_csv(*recorded(2, [40, 1], 5, noise=0.2))))
    noise = Study(**user.study).noise
    assert (noise.y, noise.bandwidth) == pytest.approx((0.2, np.pi / 2), rel=0.15)
    user.do("view.fill", "point").do("fitted", fit_of(as_csv(*recorded(5, [60, 1], 12))))
    study = Study(**user.study)
    assert [point.name for point in study.operating_points] == ["Normal", "test"]
    assert [each.path_to_y.gain for each in study.points] == pytest.approx([2, 5], rel=0.05)
    assert all(design.is_robust_everywhere for design in tuning.evaluate(study).designs)
    user.do("aim.kind", "spare_valve").do("aim.movement", 0.02)
    assert "Recommended stays within the 0.02" in user.text
