"""Seeded properties that hold for every plant."""

import numpy as np
import pytest

from tests.support import laplace
from tests.support.studies import manual, run

SEEDS = range(24)
SHAPES = ([1, 1], [0.3, 1.3, 1], [1, 0], [4, -1], [1, 0.5, 1])


def random_case(seed):
    """One or two processes, and a stable design's controllers as manual loops."""
    rng = np.random.default_rng(seed)
    processes = [
        ([rng.choice([-1, 1]) * rng.uniform(0.3, 3)], SHAPES[shape], rng.uniform(0.02, 0.5))
        for shape in rng.choice(len(SHAPES), 1 + seed % 2)
    ]
    design = simulate(processes, [{"rule": "synthesis"}] * len(processes))
    assert design["stable"]
    return processes, [{"rule": "manual", **loop["controller"]} for loop in design["loops"]], design


def simulate(processes, loops, **more):
    return run([laplace.process_text(process) for process in processes], *loops, **more)


def stretched(coefficients, factor):
    return [float(c * factor**power) for power, c in enumerate(coefficients[::-1])][::-1]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_rescaling_time_and_gain_rescales_the_answer(seed):
    processes, _, base = random_case(seed)
    time, gain = (1e-3, 3600, 0.37)[seed % 3], (1e5, -1, 1e-6, 7)[seed % 4]
    loops = [loop["settings"] for loop in base["loops"]]
    horizon = base["responses"]["load"]["t"][-1]
    scaled = simulate(
        [([num[0] * gain], stretched(den, time), delay * time) for num, den, delay in processes],
        [loop | {key: loop[key] * time for key in ("lambda", "filter_time")} for loop in loops],
        horizon=horizon * time,
    )
    assert scaled["worst_ms"] == pytest.approx(base["worst_ms"], rel=1e-4)
    assert scaled["delay_margin"] == pytest.approx(base["delay_margin"] * time, rel=1e-4)
    assert scaled["loops"][0]["controller"]["ki"] == pytest.approx(
        base["loops"][0]["controller"]["ki"] / time / gain
    )
    for name, size in (("setpoint", 1), ("load", abs(gain) ** len(processes))):
        assert scaled["responses"][name]["iae"] == pytest.approx(
            base["responses"][name]["iae"] * time * size, rel=1e-3
        )


def grows(design):
    """Whether the load response swings more in its last third than in the one before."""
    t, y = (np.array(design["responses"]["load"][key]) for key in "ty")
    middle, last = (
        np.ptp(y[(t > start * t[-1]) & (t <= (start + 1 / 3) * t[-1])]) for start in (1 / 3, 2 / 3)
    )
    return last > max(middle, 1e-3 * np.abs(y).max())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_verdict_and_margins_agree_with_a_long_simulation(seed):
    processes, loops, base = random_case(seed)
    (num, den, delay), *rest = processes
    up, down, extra = base["gain_margin"]["up"], base["gain_margin"]["down"], base["delay_margin"]
    edges = [lambda x: ([num[0] * up * x], den, delay), lambda x: (num, den, delay + extra * x)]
    if down:
        edges.append(lambda x: ([num[0] * down / x], den, delay))
    for changed in edges:
        for share in (0.998, 1.002):
            assert simulate([changed(share), *rest], loops, horizon=1)["stable"] == (share < 1)
        for share in (0.9, 1.15):
            design = simulate([changed(share), *rest], loops, horizon=400)
            assert grows(design) == (not design["stable"])


@pytest.mark.parametrize("seed", SEEDS)
def test_ms_is_the_peak_on_a_dense_grid(seed):
    processes, _, design = random_case(seed)
    gain, _ = laplace.transfers(processes, "series", design, 1j * np.geomspace(1e-3, 1e4, 60_000))
    assert design["ms"] == pytest.approx(np.abs(1 / (1 + gain)).max(), rel=5e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_verdict_agrees_with_the_roots_when_there_is_no_dead_time(seed):
    rng = np.random.default_rng(seed)
    den, num = np.poly(-rng.uniform(-0.3, 3, 5)), np.poly(-rng.uniform(-1, 3, 2))
    for kp in rng.uniform(-2, 30, 4):
        roots = np.roots(np.polyadd(den, kp * num))
        assert (
            simulate([(num, den, 0)], [manual(kp)], horizon=1)["stable"] == (roots.real < 0).all()
        )
