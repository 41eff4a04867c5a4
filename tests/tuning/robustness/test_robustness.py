import numpy as np
import pytest

import tuning
from tests.support.studies import CASES, EVERY_STRUCTURE, first, manual, run, study


def with_error(data, index, key, error):
    *holder, quantity = key.split(".")
    errors = {"fast_input": {quantity: error}}
    if holder[0] == "processes":
        errors = {"processes": [{}] * int(holder[1]) + [{quantity: error}]}
    return first(data | {"designs": [data["designs"][index]], "mismatch": errors, "horizon": 1})


def test_a_lag_error_moves_a_pole_that_the_load_path_shares():
    paths, errors = {"load_paths": ["1", "2/(20s-1)"]}, {"processes": [{}, {"lag": 0.1}]}
    assert run(
        ["1/(s+1)", "1/(20s-1)"], manual(3), wiring="parallel", plant=paths, mismatch=errors
    )["stable"]


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE)
@pytest.mark.slow
def test_each_tolerance_is_where_the_verdict_changes(data, index):
    edges = [
        (key, edge)
        for key, ends in tuning.tolerances(data, index).items()
        for edge in ends.values()
        if edge
    ]
    assert len(edges) >= 2
    for key, edge in edges:
        verdicts = [
            with_error(data, index, key, max(edge * share, -0.99))["stable"]
            for share in (0.995, 1.005)
        ]
        assert verdicts == [True, False], key


def test_stable_region_of_a_delayed_integrator():
    region = tuning.stable_region(study("exp(-s)/s", manual(1)))
    for delay, (low, high) in list(zip(region["delay_errors"], region["gain_errors"], strict=True))[
        1:
    ]:
        assert (low, 1 + high) == pytest.approx((-1, np.pi / 2 / (1 + delay)), rel=1e-4)


def test_envelope_holds_every_corner_and_names_the_worst():
    data = study("2 exp(-s)/(5s+1)", {"tau_c": 0.5}, horizon=60)
    spread = tuning.envelope(data, response="setpoint", size=0.3)
    assert (spread["corners"], spread["unstable"]) == (8, 0)
    assert spread["worst"]["errors"] == {
        "processes.0.delay": 0.3,
        "processes.0.gain": 0.3,
        "processes.0.lag": -0.3,
    }
    corner = first(data | {"actual": {"processes": ["1.4 exp(-1.3s)/(6.5s+1)"]}})["responses"][
        "setpoint"
    ]
    y = np.interp(spread["t"], corner["t"], corner["y"])
    assert (y >= np.array(spread["low"]) - 1e-3).all()
    assert (y <= np.array(spread["high"]) + 1e-3).all()
    assert tuning.envelope(data, size=0.5)["worst"]["iae"] is None


@pytest.mark.parametrize(
    ("case", "passes", "stable"),
    [("gain", True, True), ("delay", False, True), ("lag", False, False)],
)
def test_small_gain_is_sufficient_but_not_necessary(case, passes, stable):
    test = tuning.small_gain(CASES[f"kumar-2-{case}"])
    assert (test["passes"], test["peak"] < 1, test["stable"]) == (passes, passes, stable)
    if case == "gain":
        assert test["bound"] == pytest.approx([5] * len(test["omega"]))
