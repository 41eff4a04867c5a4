"""With a scan time, the verdict and the figures are those of the sampled loop."""

import os

import numpy as np
import pytest

import tuning
from tests.support import z_transform
from tests.support.runs import alone, curves, timeline
from tests.support.studies import CASES, EVERY_STRUCTURE, first, manual, run, study
from tuning.designs import ClosedLoop
from tuning.plant import polynomial_text

SEEDS = range(int(os.environ.get("LOOPWRIGHT_TEST_SEEDS", 2)) * 25)
UNSTABLE = study("1/(98.6s+1)", manual(151, ki=1.53, kd=50), scan_time=0.822)


def random_loop(seed):
    """A single loop or a cascade, tuned from soft to past its limit, with a scan that matters."""
    rng = np.random.default_rng(seed)
    scan, processes, loops, pace = 10 ** rng.uniform(-1, 0.5), [], [], 0.0
    for last in ([True], [False, True])[seed % 3 == 0]:
        lag, gain = scan * 10 ** rng.uniform(0.5, 2.2), 10 ** rng.uniform(-1, 1)
        delay = scan * rng.choice([0, 0, 1, rng.uniform(0, 1), rng.uniform(1, 12)])
        den = [lag, float(not last or rng.random() > 0.25)]
        den = np.convolve(den, [scan * rng.uniform(0.1, 3), 1]) if rng.random() < 0.3 else den
        pace = 3 * pace + delay + scan
        kp = lag / gain / pace * 10 ** rng.uniform(-0.8, 0.5 if last else -0.2)
        loop = manual(kp, ki=kp / min(lag, 10 * pace))
        if last and rng.random() < 0.7:
            loop["kd"] = kp * pace * rng.uniform(0.05, 0.7)
            loop |= {"den": [loop["kd"] / kp / 10, 1]} if rng.random() < 0.5 else {}
        processes.append(([gain], den, delay))
        loops.append(loop)
    texts = [f"{n[0]:.15f}*exp(-{d:.15f}s)/({polynomial_text(b, 15)})" for n, b, d in processes]
    return study(texts, *loops, scan_time=scan), z_transform.figures(processes, loops, scan)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_loops_agree_with_the_z_transform(seed):
    data, exact = random_loop(seed)
    figures = ClosedLoop.of(tuning.Study(**data), 0).robustness
    assert figures.stable == bool(exact)
    if exact and exact["ms"] < 30:  # a sharper peak can lie between the reference's points
        found = figures.ms.value, figures.margins.gain_up.value, figures.margins.phase.value
        assert found == pytest.approx([*exact.values()], rel=0.042)


def test_the_random_loops_are_of_both_verdicts():
    assert 0.1 < np.mean([random_loop(seed)[1] is None for seed in range(30)]) < 0.6


def test_an_unfiltered_derivative_is_not_flattered():
    design = run("1/(60s+1)", manual(50, ki=0.833, kd=15), scan_time=0.6)
    assert design["gain_margin"]["up"] == pytest.approx(2.00, abs=0.005)
    assert design["worst_gain_margin"] == design["gain_margin"]


def test_a_loop_that_only_its_scan_makes_unstable_is_called_so_and_drawn_so():
    design = first(UNSTABLE)
    assert (design["stable"], design["worst_ms"]) == (False, None)
    assert design["warnings"][0].startswith("Unstable")
    y = np.abs(design["responses"]["setpoint"]["y"])
    assert y[-10:].max() > 2 * y[: len(y) // 4].max()
    assert tuning.tolerances(UNSTABLE) is None


def test_a_loop_that_only_its_scan_makes_stable_is_called_so():
    """Continuous, a bare derivative on a pure dead time has a gain that grows without bound."""
    loop = manual(0.2, ki=0.1, kd=0.1)
    design = run("exp(-2s)", loop, scan_time=1, horizon=100)
    assert design["stable"]
    assert not run("exp(-2.5s)", loop)["stable"]
    assert design["responses"]["setpoint"]["y"][-1] == pytest.approx(1, abs=0.01)


def test_no_figure_jumps_along_a_slider():
    designs = (
        ClosedLoop.of(tuning.Study(**study("1/(60s+1)", loop, scan_time=0.6)), 0).robustness
        for kd in np.linspace(0, 25, 120)
        for loop in [manual(20, ki=0.4, kd=kd)]
    )
    table = np.log([[x.ms.value, x.margins.gain_up.value, x.margins.phase.value] for x in designs])
    assert np.abs(np.diff(table, axis=0)).max() < 0.04


@pytest.mark.parametrize("seed", range(12))
def test_each_tolerance_is_where_the_sampled_loop_fails(seed):
    data, exact = random_loop(seed)
    for key, limits in (tuning.tolerances(data) if exact else {}).items():
        _, at, quantity = key.split(".")
        for share, stable in ((0.95, True), (1.06, False)) if 0 < (limits["up"] or 0) < 90 else ():
            errors = [{}] * int(at) + [{quantity: share * limits["up"]}]
            wrong = tuning.Study(**data, mismatch={"processes": errors})
            assert ClosedLoop.of(wrong, 0).robustness.stable == stable, key


@pytest.mark.parametrize(("data", "index"), EVERY_STRUCTURE[:9])
@pytest.mark.slow
def test_every_structure_fails_in_a_run_where_its_verdict_says(data, index):
    scan = 0.3 if data is not CASES["kumar-2"] else 0.03
    data = data | {"designs": [data["designs"][index]], "scan_time": scan}
    last = len(data["plant"]["processes"]) - 1
    limit = 1 + tuning.tolerances(data)[f"processes.{last}.gain"]["up"]
    for share in (0.96, 1.04):
        errors = {"processes": [{}] * last + [{"gain": share * limit - 1}]}
        steps = timeline(1500 * scan, (0, "load", 1))
        design = alone(data, 0, mismatch=errors, timeline=steps, horizon=1)
        _, middle, late = (np.ptp(part) for part in np.array_split(curves(design)["y"], 3))
        assert design["stable"] == (share < 1) == (late < middle)


@pytest.mark.parametrize("process", ["2/(10s+1)", "1/s", "0.3/(s(2s+1))", "3exp(-0.3s)/(40s+1)"])
@pytest.mark.parametrize("form", ["PI", "PID"])
def test_a_default_and_a_target_hold_for_the_sampled_loop(process, form):
    assert run(process, {"form": form}, scan_time=1)["worst_ms"] <= 2
    assert run(process, {"ms": 1.8}, scan_time=1)["worst_ms"] == pytest.approx(1.8, abs=1e-3)
