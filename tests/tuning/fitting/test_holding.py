"""A fit's study starts from designs that hold over the fit's uncertainty."""

from pathlib import Path

import numpy as np
import pytest

import tuning
from tests.support.loops import Lag, Loop, coloured, steps
from tests.support.plant_tests import as_csv, recorded
from tuning.evaluation import starting_study

RECORDINGS = Path(__file__).parents[2] / "recordings"


def warnings_of(study):
    return [
        text
        for design in tuning.evaluate(study).to_dict()["designs"]
        for text in design["warnings"]
    ]


@pytest.mark.parametrize("name", ["rows-slower-than-the-plant", "random-input-in-manual"])
def test_rows_that_hide_the_dead_time_give_designs_that_are_safe_on_the_true_plant(name):
    study = tuning.fit(RECORDINGS / f"{name}.csv")["study"]
    real = tuning.evaluate(study | {"actual": {"processes": ["2 exp(-20s)/(60s+1)"]}}).to_dict()
    assert all(design["stable"] and design["worst_ms"] < 2 for design in real["designs"])
    assert not any(text.startswith("May be unstable") for text in warnings_of(study))


def test_a_well_known_plant_keeps_its_defaults():
    study = tuning.fit(as_csv(*recorded(delay=12)).encode())["study"]
    assert study["designs"] == starting_study(study["plant"], "s")["designs"]


def test_a_test_that_never_settles_is_tuned_on_its_slope():
    found = tuning.fit(
        as_csv(*recorded(3, [900, 1], 20, steps={20: 10, 250: -10})).encode(), model="first"
    )
    assert found["fits"][0]["uncertainty"]["lag"] > 0
    assert not any(text.startswith("May be unstable") for text in warnings_of(found["study"]))


@pytest.mark.parametrize(("ti", "is_justified"), [(1.2, False), (12, True)])
def test_a_record_that_leaves_nothing_to_gain_says_so(ti, is_justified):
    noise = coloured(np.random.default_rng(0), 750, 0.1, 0)
    made = Loop(Lag(2, 0.5, 0.25), 0.15, ti, steps(750, {150: 3, 450: 3}), noise=noise, scans=4)
    found = tuning.fit(made.csv())
    assert "controller" in found
    said = "does not justify a change" in found["notes"][-1] and "logged" in found["notes"][-1]
    assert said != is_justified
