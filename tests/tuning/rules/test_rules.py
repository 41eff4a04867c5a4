import re

import numpy as np
import pytest

from tests.support.studies import PAIR, gains, manual, run
from tuning.plant.reduction import half_rule
from tuning.plant.text.parsing import parse_process

SKOGESTAD = "(-0.3s+1)(0.08s+1)/((2s+1)(s+1)(0.4s+1)(0.2s+1)(0.05s+1)^3)"
SYNTHESIS = {"rule": "synthesis"}


@pytest.mark.parametrize(
    ("process", "order", "gain", "lags", "delay"),
    [
        (SKOGESTAD, 1, 1, [2.5], 1.47),
        (SKOGESTAD, 2, 1, [2, 1.2], 0.77),
        ("(-0.1s+1)/((5s+1)(3s+1)(0.5s+1))", 1, 1, [6.5], 2.1),
        ("2(15s+1)/((20s+1)(s+1)(0.1s+1)^2)", 1, 1.5, [1.05], 0.15),
        ("1/(s(s+1)^2)", 1, 1, [], 1.5),
        ("exp(-s)/((10s-1)(2s+1))", 1, 1, [-10], 3),
        ("1/(s^3+3s^2+3s+1)", 1, 1, [1.5], 1.5),
    ],
)
def test_half_rule(process, order, gain, lags, delay):
    model = half_rule(parse_process(process), order)
    assert (model.gain, *model.lags, model.delay) == pytest.approx((gain, *lags, delay))


@pytest.mark.parametrize(
    ("process", "form", "expected"),
    [
        ("2 exp(-s)/(5s+1)", "PI", (1.25, 0.25, 0)),
        ("2 exp(-s)/(50s+1)", "PI", (12.5, 12.5 / 8, 0)),
        ("2 exp(-s)/s", "PI", (0.25, 0.25 / 8, 0)),
        ("2 exp(-s)", "PI", (0, 0.25, 0)),
        ("exp(-s)/((4s+1)(2s+1))", "PID", (3, 0.5, 4)),
        ("1/(5s+1)", "PI", (5, 1.25, 0)),
    ],
)
def test_simc(process, form, expected):
    design = run(process, {"rule": "simc", "form": form})
    assert design["stable"]
    assert gains(design) == pytest.approx(expected)


def test_simc_on_a_double_integrator():
    design = run("exp(-s)/s^2", {"rule": "simc", "form": "PID", "tau_c": 1})
    assert gains(design) == pytest.approx((1 / 8, 1 / 128, 0.5))


def test_simc_outer_loop_sees_the_inner_one_as_a_lag_and_a_dead_time():
    processes = ["3 exp(-0.2s)/(s+1)", "2 exp(-s)/(10s+1)"]
    series = run(processes, {"tau_c": 0.4}, {})["loops"][1]
    assert series["model"] == "2 exp(-1.4s)/(10.2s+1)"
    assert series["settings"]["tau_c"] == pytest.approx(1.4)
    parallel = run(processes, {"tau_c": 1}, {}, wiring="parallel")["loops"][1]
    assert parallel["model"] == "0.666667 exp(-s)/(10s+1)"


def test_simc_fits_an_inner_loop_that_another_rule_tuned():
    outer = run(["1/(4s+1)", "exp(-s)/(10s+1)"], manual(3), {})["loops"][1]
    model = parse_process(outer["model"])
    assert (model.gain, *model.lags, model.delay) == pytest.approx((0.75, 10.5, 1.5), rel=2e-3)


@pytest.mark.parametrize("inner", ["simc", "synthesis", "damping", "manual"])
@pytest.mark.parametrize("outer", ["simc", "synthesis", "damping"])
@pytest.mark.parametrize("wiring", ["series", "parallel"])
@pytest.mark.slow
def test_rules_mix(inner, outer, wiring):
    processes = ["exp(-0.3s)/((s+1)(0.2s+1))", "2 exp(-2s)/(10s+1)"]
    design = run(processes, {"rule": inner}, {"rule": outer}, wiring=wiring)
    assert design["worst_ms"] < 3
    assert design["responses"]["setpoint"]["y"][-1] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("process", "cancel", "order"),
    [
        ("exp(-s)/(s+1)^3", 2, 4),
        ("exp(-0.2s)/((5s+1)(s^2+s+1))", 1, 2),
        ("exp(-0.2s)/(s^2+0.2s+1)", 2, 4),
        ("exp(-s)", 0, 1),
        ("1/(s+1)^8", 0, 1),
        ("(1-2s) exp(-0.5s)/((5s+1)(s+1))", 2, 4),
    ],
)
def test_synthesis_defaults(process, cancel, order):
    design = run(process, SYNTHESIS)
    settings = design["loops"][0]["settings"]
    assert (settings["cancel"], settings["order"]) == (cancel, order)
    assert design["worst_ms"] == pytest.approx(1.7, rel=0.01)


def test_synthesis_keeps_a_right_half_plane_zero():
    """With N = 1, T'(0) = −(λ + 2T₀), so the integral gain must be 1/(k(λ + 2T₀))."""
    design = run("2(1-3s)/(5s+1)^2", SYNTHESIS | {"lambda": 4, "cancel": 0})
    assert gains(design)[1] == pytest.approx(1 / 20)


def test_synthesis_is_smooth_through_a_repeated_pole():
    apart, equal = (run(f"exp(-s)/((2s+1)({lag}s+1))", {"lambda": 1}) for lag in ("2.0000001", "2"))
    assert gains(apart) == pytest.approx(gains(equal), rel=1e-6)


def test_parallel_outer_filter_is_the_secondary_s_slowest_lag():
    processes = ["1/((10s+1)(s+1))", "exp(-4s)/(20s+1)"]
    design = run(processes, {"lambda": 1}, {"lambda": 4}, wiring="parallel")
    assert design["loops"][1]["settings"]["filter_time"] == pytest.approx(10)
    assert design["stable"]
    short = run(processes, {"lambda": 1}, {"lambda": 4, "filter_time": 0.2}, wiring="parallel")
    assert any("differ in sign" in warning for warning in short["warnings"])


def test_dominant_dead_time_is_warned_of():
    assert "Dead time dominates" in run("exp(-8s)/(s+1)", SYNTHESIS)["warnings"][-1]


def test_damping_puts_a_true_root_on_the_ray():
    kp = gains(run("-2 exp(-s)/s", {"rule": "damping", "form": "P", "zeta": 0.6}))[0]
    radius = np.arccos(0.6) / 0.8
    s = radius * (-0.6 + 0.8j)
    assert abs(s - 2 * kp * np.exp(-s)) < 1e-9


def test_manual_filters_are_normalised():
    design = run("1/(s+1)", manual(2, ki=1, num=[0, 3, 3], den=[2, 4]))
    assert design["loops"][0]["controller"] == {
        "kp": 1.5,
        "ki": 0.75,
        "kd": 0,
        "num": [1, 1],
        "den": [0.5, 1],
    }


def test_ms_target_of_pair_seven():
    loop = run("2 exp(-s)/(20s-1)", SYNTHESIS | {"ms": 2})["loops"][0]
    assert loop["settings"]["lambda"] == pytest.approx(1.53, abs=0.005)
    assert loop["ms"] == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize("rule", ["simc", "synthesis", "damping"])
@pytest.mark.parametrize(("figure", "target"), [("ms", 1.5), ("mt", 1.2)])
def test_targets_in_both_loops(rule, figure, target):
    design = run(PAIR, {"rule": rule, figure: target}, {"rule": rule, figure: target})
    assert [loop[figure] for loop in design["loops"]] == pytest.approx([target] * 2, rel=1e-3)


def test_unreachable_target_gives_the_lowest_that_can_be_reached():
    error = run("exp(-0.5s)/(s-1)", SYNTHESIS | {"ms": 1.2})["error"]
    lowest = float(re.search(r"is (\d+\.\d+)", error)[1])
    assert run("exp(-0.5s)/(s-1)", SYNTHESIS | {"ms": lowest * 1.002})["ms"] <= lowest * 1.003
    assert "error" in run("exp(-0.5s)/(s-1)", SYNTHESIS | {"ms": lowest * 0.998})


@pytest.mark.parametrize(
    ("processes", "loops", "cause"),
    [
        ("exp(-s)/(5s-1)", [{"rule": "simc"}], "not for unstable"),
        ("1/(s^2+0.1s+1)", [{"rule": "simc"}], "lightly damped"),
        ("1/s^2", [{"rule": "simc"}], "PID"),
        ("1/(s+1)", [{"tau_c": 0}], "above 0"),
        ("s/(s+1)^2", [SYNTHESIS], "zero at the origin"),
        ("1/(s+1)", [SYNTHESIS | {"cancel": 2}], "only 1"),
        ("1/(s^2+s+1)", [SYNTHESIS | {"cancel": 1}], "complex pair"),
        ("1/(s+1)", [{"rule": "damping", "form": "P"}], "No gain gives"),
        ("exp(-s)/s", [{"rule": "damping"}], "Use P"),
        ("1/(s+1)", [{}, {}], "second measurement"),
        (PAIR, [{}, {}, {}], "one loop for each"),
        ("exp(-1000s)/(s-1)", [{"lambda": 1}], "too far apart"),
    ],
)
def test_rules_decline_with_the_cause(processes, loops, cause):
    design = run(processes, *loops)
    assert design.keys() == {"name", "structure", "error"}
    assert cause in design["error"]
