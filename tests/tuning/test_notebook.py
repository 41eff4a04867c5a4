"""What a notebook uses: examples, links, loop gains and controllers from python-control."""

import control
import numpy as np
import pytest

import tuning
from tests.support.studies import EVERY_STRUCTURE, first, gains, run, study

S = control.tf("s")


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE)
def test_python_control_finds_our_ms_on_a_loop_gain(data, index):
    design = tuning.evaluate(data).to_dict()["designs"][index]
    for loop, own in [(None, design), *enumerate(design["loops"])]:
        response = tuning.loop_gain(data, index, loop)
        if own["ms"] and own["ms"] > 1.05:
            assert 1 / control.stability_margins(response)[2] == pytest.approx(own["ms"], rel=5e-3)


def test_a_loop_gain_has_exact_dead_time_and_our_margins():
    data = study("2exp(-3s)/(5s+1)", {"rule": "manual", "kp": 0.4, "ki": 0.1})
    response, design = tuning.loop_gain(data, 0), first(data)
    s = 1j * response.omega
    exact = (0.4 + 0.1 / s) * 2 * np.exp(-3 * s) / (5 * s + 1)
    assert response.eval(response.omega) == pytest.approx(exact)
    ours = design["gain_margin"]["up"], design["phase_margin"]
    assert control.stability_margins(response)[:2] == pytest.approx(ours, rel=1e-4)
    with pytest.raises(tuning.StudyError, match="no loop 1"):
        tuning.loop_gain(data, 0, 1)


@pytest.mark.parametrize(
    "controller",
    [
        0.5 + 0 * S,
        0.1 / S,
        1 + 0.2 / S + S / (0.2 * S + 1),
        (S**2 + 0.5 * S + 0.1) / (S * (S + 1)),
        (2 * S + 1) / (S + 2),
    ],
)
def test_a_transfer_function_is_a_loop_that_acts_on_the_error(controller):
    data = study("exp(-s)/(5s+1)", controller)
    assert tuning.controllers(data)[0](0.7j) == pytest.approx(controller(0.7j))
    assert first(data)["responses"]["setpoint"]["u"][0] == pytest.approx(
        controller(1e9).real, abs=1e-6
    )


def test_a_pi_comes_out_as_one_and_what_cannot_is_named():
    assert gains(run("exp(-s)/(5s+1)", 2 + 0.5 / S)) == pytest.approx((2, 0.5, 0))
    for bad in (1 / S**2, S / (S + 1), control.tf(1, [1, -0.5], 0.1)):
        with pytest.raises(tuning.StudyError, match=r"^designs\.0\.loops"):
            run("exp(-s)/(5s+1)", bad)


def test_an_example_is_a_copy_and_a_wrong_name_is_refused():
    for name in ("compare-stable", "boskovic-1a"):
        tuning.example(name)["designs"].clear()
        assert tuning.example(name)["designs"]
    with pytest.raises(tuning.StudyError, match="compare-stable"):
        tuning.example("compare-stabel")


def test_a_link_is_read_back_and_a_damaged_one_is_refused():
    link = tuning.share_link(tuning.example("three-rates"))
    assert repr(tuning.evaluate(tuning.read_link(link))) == repr(
        tuning.evaluate(tuning.example("three-rates"))
    )
    for bad in (link[:-9], "https://example.org/", None):
        with pytest.raises(tuning.StudyError):
            tuning.read_link(bad)


def test_an_ms_that_a_design_cannot_reach_is_refused_with_its_lowest():
    with pytest.raises(tuning.StudyError, match=r"^designs\.0: .* its lowest is"):
        tuning.equal_robustness(study("exp(-s)/(3s-1)", {}), 1.1)


def test_a_result_prints_what_is_wrong():
    data = study("exp(-s)/(5s+1)", {"rule": "manual", "kp": 50})
    data["designs"].append({"structure": "cascade"})
    lines = repr(tuning.evaluate(data)).splitlines()
    assert [line.split()[-1] for line in lines[1:3]] == ["unstable", "applied"]
    assert lines[3].startswith("Single loop: Unstable")
