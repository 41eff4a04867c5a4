"""Absolute errors: in a dead time of zero, and as the uncertainty of a fit."""

import re
from itertools import product

import numpy as np
import pytest

import tuning
from tests.support.studies import PAIR, first, manual, study
from tuning.designs import ClosedLoop, unstable_point
from tuning.plant import Parameter, relative_box, with_errors

JACKET = "0.00040899/(s(1185.1s+1))"
FITTED = {"gain": 3.3e-5, "lag": 420, "delay": 330}


def uncertain(data, *spreads):
    return data | {"uncertainty": {"processes": list(spreads)}}


def doubts(data):
    return [text for text in first(data | {"horizon": 1})["warnings"] if "uncertainty" in text]


def is_stable(data, errors):
    checked = tuning.Study(**data)
    real = with_errors(checked.model, errors)
    return ClosedLoop(checked.designs[0], checked.model, real).robustness.stable


@pytest.mark.parametrize("scan_time", [0, 0.04])
def test_an_integrator_with_no_dead_time_survives_a_quarter_turn_less_the_hold(scan_time):
    data, hold = study("1/s", manual(2), scan_time=scan_time), scan_time / 2
    found = tuning.tolerances(data)
    assert found.keys() == {"processes.0.gain", "processes.0.extra_delay"}
    assert found["processes.0.extra_delay"]["up"] == pytest.approx(np.pi / 4 - hold, rel=1e-4)
    region = tuning.stable_region(data)
    assert (len(region["delay_errors"]), len(region["gain_errors"])) == (26, 26)
    delays, gains = (region["absolute"][key][1:] for key in ("delays", "gain_errors"))
    assert delays[-1] > np.pi / 4
    highest = [1 + high for _, high in gains]
    # Beside a dead time of a few scans, the hold is no longer half a scan of dead time.
    long = np.array(delays) > 5 * scan_time
    wanted = np.pi / 4 / (np.array(delays) + hold)
    assert np.array(highest)[long] == pytest.approx(wanted[long], rel=1e-3)
    for share, stable in ((0.99, True), (1.01, False)):
        errors = {"processes": [{"extra_delay": share * (np.pi / 4 - hold)}]}
        assert tuning.small_gain(data | {"mismatch": errors})["stable"] == stable


def test_a_short_scan_time_is_dead_time_to_every_analysis():
    loop = manual(0.8, ki=0.15)
    held = study("2 exp(-s)/(5s+1)", loop, scan_time=0.2, horizon=40)
    late = study("2 exp(-1.1s)/(5s+1)", loop, horizon=40)

    def figures(data, delay):
        knobs = {"x_values": [0.5, 1], "y_values": [0.1, 0.2]}
        return [
            tuning.tolerances(data)["processes.0.delay"]["up"] * delay,
            tuning.envelope(data)["nominal_iae"],
            tuning.small_gain(data | {"mismatch": {"processes": [{"gain": 0.5}]}})["peak"],
            *tuning.root_locus(data)["poles"][0],
            *np.ravel(tuning.ms_map(data, "loops.0.kp", "loops.0.ki", **knobs)["worst_ms"]),
        ]

    assert figures(held, 1) == pytest.approx(figures(late, 1.1), rel=2e-3)


def test_the_warning_names_a_dead_time_that_is_unstable():
    data = study(JACKET, {"form": "PID"})
    (warning,) = doubts(uncertain(data, FITTED))
    named = float(re.search(r"fails with a dead time of (\d+) s\.", warning)[1])
    margin = tuning.tolerances(data)["processes.0.extra_delay"]["up"]
    assert margin < named < 1.03 * margin < 330
    assert doubts(uncertain(data, {"delay": 0.99 * margin})) == doubts(data) == []
    assert doubts(uncertain(data, FITTED) | {"mismatch": {"processes": [{"gain": 0.1}]}})


def test_an_island_between_stable_corners_is_found():
    """A resonance comes back into phase once the dead time has grown by its period."""
    data = study("exp(-7.5s)/(s^2+0.1s+1)", manual(-0.15, ki=0.002), horizon=20)
    data = uncertain(data, {"gain": 0.02, "lag": 0.01, "delay": 6.28})
    spread = tuning.envelope(data)
    assert spread["unstable"] == 0
    assert list(spread["fails_at"]) == ["processes.0.delay"]
    assert not is_stable(data, {Parameter(0, "delay"): spread["fails_at"]["processes.0.delay"]})
    assert doubts(data)


@pytest.mark.parametrize(
    "data",
    [
        study(PAIR, {"lambda": 1}, {"tau_c": 4}, scan_time=0.2),
        study("exp(-8s)/(2s+1)", {"tau_c": 1}, structure="smith"),
        study("exp(-0.5s)/(5s-1)", {"rule": "synthesis", "lambda": 1.5}),
        study("exp(-0.2s)/(s^2+0.033s+1)", manual(0.044, ki=0.011)),
    ],
)
def test_a_box_just_smaller_than_the_first_that_fails_has_only_stable_corners(data):
    closed = ClosedLoop.of(tuning.Study(**data), 0)
    good, bad, point = 0.0, 0.9, None
    for _ in range(7):
        size = (good + bad) / 2
        found = unstable_point(closed, closed.model, relative_box(closed.model, size))
        good, bad, point = (size, bad, point) if found is None else (good, size, found)
    assert max(map(abs, point.values())) <= bad
    assert not is_stable(data, point)
    box = relative_box(closed.model, good)
    for corner in product(*box.values()):
        assert is_stable(data, dict(zip(box, corner, strict=True)))


def test_widths_larger_than_their_values_stop_at_zero_unless_they_are_a_gains():
    data = study("2 exp(-s)/(5s+1)", {"tau_c": 20}, horizon=20)
    wide = uncertain(data, {"gain": 3, "lag": 10, "delay": 4}, {"gain": 1})
    assert tuning.envelope(wide)["box"] == {
        "processes.0.gain": [-1.5, 1.5],
        "processes.0.lag": [-0.99, 2],
        "processes.0.delay": [-1, 4],
    }
    assert "a gain of the other sign" in doubts(wide)[0]
    assert tuning.stable_region(wide)["absolute"]["delays"][-1] > 5
    assert tuning.envelope(wide, size=0.2) == tuning.envelope(data)
