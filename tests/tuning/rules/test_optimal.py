"""The optimal rule, against the check values of an independent optimiser in the Laplace domain."""

import re

import numpy as np
import pytest

import tuning
from tests.support.studies import PAIR, first, gains, run, study

NOISE = {"y": 1, "bandwidth": 3.14}


def optimal(**keys):
    return {"rule": "optimal", **keys}


def iae(design):
    return design["responses"]["load"]["iae"]


@pytest.mark.parametrize(
    ("process", "keys", "k_c", "t_i", "least"),
    [
        ("exp(-s)/(s+1)", {"ms": 1.59}, 0.519, 1.045, 2.016),
        ("exp(-s)/(8s+1)", {"ms": 1.59}, 3.34, 3.71, 1.134),
        ("exp(-s)/s", {"ms": 1.59}, 0.397, 5.80, 15.09),
        ("-exp(-s)/s", {"ms": 1.59}, -0.397, 5.80, 15.09),
        ("2exp(-s)/((10s+1)(4s+1))", {"ms": 1.4, "form": "PID"}, 2.24, 6.50, 3.600),
        ("2exp(-2.5s)/(120s+1)", {}, 9.72, 13.1, 1.393),
        ("2exp(-2.5s)/(120s+1)", {"noise_gain": 1}, 3.18, 37.3, 12.03),
    ],
)
def test_it_matches_the_check_values(process, keys, k_c, t_i, least):
    design = run(process, optimal(**keys), noise=NOISE)
    kp, ki, _ = gains(design)
    assert iae(design) == pytest.approx(least, rel=0.01)
    assert (kp, kp / ki) == pytest.approx((k_c, t_i), rel=0.04)
    assert design["worst_ms"] <= keys.get("ms", 1.6)
    assert design["noise_gain"] <= keys.get("noise_gain", np.inf)


def test_a_chosen_filter_is_saved_as_solved_and_follows_the_limit():
    (loop,) = run("2exp(-2.5s)/(120s+1)", optimal(noise_gain=1), noise=NOISE)["loops"]
    assert loop["settings"]["pv_filter"] == pytest.approx(7.14, rel=0.05)
    assert loop["controller"]["den"] == [1]
    (tighter,) = run("2exp(-2.5s)/(120s+1)", loop["settings"] | {"noise_gain": 0.3}, noise=NOISE)[
        "loops"
    ]
    assert tighter["settings"]["pv_filter"] > 1.3 * loop["settings"]["pv_filter"]


def test_a_given_filter_stays():
    design = run("2exp(-2.5s)/(120s+1)", optimal(noise_gain=1, pv_filter=2), noise=NOISE)
    assert design["loops"][0]["settings"]["pv_filter"] == 2
    assert design["noise_gain"] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_no_neighbour_within_the_limits_does_better(seed):
    rng = np.random.default_rng(seed)
    lag, second, delay = np.round(10 ** rng.uniform([0, -1, -1], [2, 1, 1]), 2)
    process = f"2exp(-{delay}s)/({'s' if seed % 4 == 3 else f'({lag}s+1)'}({second}s+1))"
    ms, form = round(rng.uniform(1.3, 2), 2), "PID" if seed % 2 else "PI"
    result = tuning.evaluate(study(process, optimal(ms=ms, form=form))).to_dict()
    (best,) = result["designs"]
    assert ms * 0.995 < best["worst_ms"] <= ms
    own = tuning.settings(study(process, optimal(ms=ms, form=form)))[0]["values"]
    for factors in np.exp(rng.normal(0, 0.08, (12, 3))):
        typed = dict(
            zip(("kc", "ti", "td"), factors * [own["Kc"], own["Ti"], own["Td"]], strict=True)
        )
        other = run(process, {"rule": "manual", **typed}, horizon=2 * result["horizon"])
        assert other["worst_ms"] > ms or iae(other) > 0.995 * iae(best)


@pytest.mark.parametrize(
    ("process", "keys", "key"),
    [
        ("exp(-s)/(4s-1)", {"ms": 1.6}, "ms"),
        ("exp(-s)/(4s-1)", {"ms": 3, "noise_gain": 0.5}, "noise_gain"),
        ("exp(-s)/(4s-1)", {"ms": 3, "mt": 1.1}, "mt"),
    ],
)
def test_a_limit_that_cannot_be_met_is_named_with_a_value_that_can(process, keys, key):
    error = run(process, optimal(**keys), noise=NOISE)["error"]
    assert error.startswith(f"loops.0.{key}: ")
    lowest = float(re.search(r"Raise it to ([\d.]+) ", error)[1])
    assert run(process, optimal(**keys | {key: lowest}), noise=NOISE)["stable"]
    assert "error" in run(process, optimal(**keys | {key: lowest / 1.03}), noise=NOISE)


def test_with_no_dead_time_the_crossover_is_capped_and_it_says_so():
    assert "held to 1.5 rad/s" in run("1/(4s+1)", optimal())["warnings"][0]


def test_a_cascade_keeps_each_loops_ms_and_the_whole_designs_noise():
    loops = optimal(ms=1.4, noise_gain=0.4), optimal(ms=1.6, noise_gain=0.42)
    design = run(PAIR, *loops, noise=NOISE)
    assert design["loops"][0]["ms"] <= 1.4
    assert design["loops"][1]["ms"] <= 1.6
    assert design["noise_gain"] == pytest.approx(0.42, rel=0.005)


def test_the_answer_does_not_depend_on_the_horizon_or_on_what_came_before():
    process = "3exp(-1.5s)/(9s+1)"
    run(process, optimal(ms=3))
    after = gains(run(process, optimal(ms=1.5), horizon=2))
    assert after == gains(first(study(process, optimal(ms=1.5), steps={"load": 2})))


def test_a_pid_has_no_derivative_where_any_would_be_unstable():
    design = run("exp(-s)", optimal(form="PID"))
    assert gains(design) == gains(run("exp(-s)", optimal()))
