"""Loops of the kinds that control tools get wrong."""

import numpy as np
import pytest

import tuning
from tests.support.studies import first, gains, manual, run, study
from tuning.analysis.frequency import frequency_response
from tuning.analysis.stability import stability_verdict
from tuning.study.examples import published_cases

SIMC = {"rule": "simc"}
RESONANT = "0.25(30s+0.6)(0.04s^2+0.0001s+1.1) exp(-s)/((s^2+0.03s+254.9)(s+0.5)^2)"


def loop_gain(process, loop):
    return tuning.evaluate(study(process, loop, horizon=1)).designs[0].robustness.loop


def margins(design):
    figures = {key: design[key] for key in ("phase_margin", "delay_margin", "ms")}
    return figures | design["gain_margin"] | {"mt": design["loops"][0]["mt"]}


@pytest.mark.parametrize(
    ("process", "loop", "expected"),
    [
        (
            "2 exp(-s)/(5s+1)",
            manual(),
            {"up": 4.251, "down": None, "phase_margin": 100.15, "delay_margin": 5.046, "ms": 1.363},
        ),
        (
            "2 exp(-0.2s)/(s-1)",
            manual(),
            {"down": 0.5, "up": 3.615, "phase_margin": 40.15, "ms": 1.601, "mt": 2},
        ),
        (
            "exp(-s)/(5s+1)",
            SIMC,
            {"up": 3.142, "phase_margin": 61.35, "ms": 1.590, "delay_margin": 2.142},
        ),
        (
            "exp(-s)/s",
            SIMC,
            {"up": 2.963, "down": None, "phase_margin": 46.86, "ms": 1.704, "mt": 1.299},
        ),
        (
            "0.5 exp(-s)",
            manual(),
            {"up": 2, "ms": 2, "mt": 1, "phase_margin": None, "delay_margin": None},
        ),
        ("1/(s+1)", manual(), {"up": None, "ms": 1, "mt": 0.5, "phase_margin": None}),
        ("-0.25/(s+1)", manual(), {"up": 4, "ms": 4 / 3}),
        ("(2s+1)/(s+1)", manual(), {"delay_margin": 0}),
        ("exp(-0.001s)/(100s+1)", manual(5), {"up": np.pi / 2 / 0.001 * 20}),
    ],
)
def test_margins(process, loop, expected):
    design = run(process, loop)
    assert design["stable"]
    for key, value in expected.items():
        assert margins(design)[key] == (None if value is None else pytest.approx(value, rel=4e-4))


@pytest.mark.parametrize(
    ("process", "loop"),
    [
        ("50/(5s^3+10.25s^2+6.25s+1)", manual()),
        (RESONANT, manual()),
        ("exp(-s)/s", manual(2)),
        ("exp(-s)/s", manual(np.pi / 2)),
        ("1/s^2", manual()),
        ("1/s", manual(0)),
        ("exp(-s)", manual()),
        ("exp(-s)", manual(0.1, kd=0.01)),
        ("exp(-s)/(s+1)", manual(1e7)),
        ("s/(s+1)^2", manual(ki=1)),
        ("1/(s-1)", manual(-1, ki=-1, num=[-1, 1], den=[1, 1])),
        ("(s-1)/((s-1)(s+1))", manual()),
    ],
)
def test_unstable_loops_have_a_curve_and_no_figures(process, loop):
    design = run(process, loop)
    assert design["stable"] is False
    assert design["warnings"][0].startswith("Unstable")
    assert {*margins(design).values(), design["worst_ms"]} == {None}
    for response in design["responses"].values():
        assert np.isfinite(response["y"]).all()
        assert {response[key] for key in ("iae", "ise", "itae", "tv", "peak", "settling_time")} == {
            None
        }


def test_narrow_resonance_has_two_unstable_poles():
    assert stability_verdict(loop_gain(RESONANT, manual())).unstable_roots == 2


def test_open_loop_poles_on_the_axis():
    process = "(s^2+11s+10)/((s^2+1)(0.01s+1))"
    assert run(process, manual())["stable"]
    poles = np.roots(loop_gain(process, manual()).characteristic.terms[0])
    assert sorted(poles) == pytest.approx([-194.4, -4.328, -1.308], rel=5e-4)


@pytest.mark.parametrize(
    ("process", "function", "phase"),
    [
        ("exp(-2s)/(s+1)", "L", -1230.2),
        ("2 exp(-0.2s)/(s-1)", "L", -180 + np.degrees(np.arctan(10) - 2)),
        ("1/(s^2(s+1))", "L", -180 - np.degrees(np.arctan(10))),
        ("1/(s^2+2)", "L", -180),
        ("0.5 exp(-2s)", "T", -np.degrees(20 + np.angle(1 + 0.5 * np.exp(-20j)))),
    ],
)
def test_phase_is_continuous_even_at_one_frequency(process, function, phase):
    response = frequency_response(loop_gain(process, manual()), function, np.array([10.0]))
    assert response.phase[0] == pytest.approx(phase, abs=0.05)


@pytest.mark.parametrize("horizon", [4, 60, None])
def test_nothing_moves_before_the_dead_time(horizon):
    response = run("exp(-s)/s", manual(2), horizon=horizon)["responses"]["setpoint"]
    t, y = np.array(response["t"]), np.array(response["y"])
    assert not y[t <= 1].any()
    assert np.interp([1.5, 2, 2.5, 3], t, y) == pytest.approx([1, 2, 2.5, 2], abs=0.005)


def test_negative_gain_changes_only_the_signs():
    negative, positive = run("-3 exp(-s)/(5s+1)", SIMC), run("exp(-s)/(5s+1)", SIMC)
    assert margins(negative) == pytest.approx(margins(positive))
    assert gains(negative) == pytest.approx([-gain / 3 for gain in gains(positive)])
    for key in ("iae", "overshoot", "settling_time"):
        assert negative["responses"]["setpoint"][key] == pytest.approx(
            positive["responses"]["setpoint"][key]
        )


@pytest.mark.parametrize("loop", [manual(5), SIMC])
def test_tiny_dead_time_forces_no_tiny_step(loop):
    response = run("exp(-0.001s)/(100s+1)", loop, horizon=600)["responses"]["setpoint"]
    assert len(response["t"]) < 400
    assert response["y"][-1] == pytest.approx(1 if loop is SIMC else 5 / 6, rel=1e-5)
    assert (response["settling_time"] is None) == (loop is not SIMC)


def test_gain_above_one_at_infinite_frequency():
    design = first(published_cases()["kumar-3-peer"]["study"])
    assert not design["stable"]
    assert "infinite frequency" in design["warnings"][0]


def test_unstable_process_and_its_load_path_share_a_state():
    processes = ["2/(2s+1)", "exp(-s)/(20s-1)"]
    paths = {"load_paths": ["1/(3s+1)", "0.5 exp(-3s)/((20s-1)(s+1))"]}
    short, long = (
        run(processes, {}, {}, wiring="parallel", plant=paths, horizon=horizon)["responses"]["load"]
        for horizon in (200, 20000)
    )
    assert long["iae"] == pytest.approx(short["iae"], rel=1e-4)


def test_unstable_secondary_that_no_loop_holds():
    design = run(["1/(s-1)", "1/(s+1)"], manual(), wiring="parallel")
    assert (design["stable"], design["loops"][0]["stable"]) == (False, True)


def test_smith_predictor_that_is_unstable_as_one_controller():
    design = run("exp(-8s)/(s+1)", manual(1.8, ki=4), structure="smith")
    assert (design["stable"], design["ms"]) == (True, pytest.approx(2.075, rel=4e-4))


def test_padhan_3_over_a_long_horizon():
    case = published_cases()["padhan-3"]["study"]
    short, long = (first(case | {"horizon": end})["responses"]["load"] for end in (150, 2000))
    assert long["iae"] == pytest.approx(short["iae"], rel=1e-4)


def test_an_order_too_high_to_judge_is_declined_and_not_called_unstable():
    processes = [f"exp(-s)/({lag}s+1)^20" for lag in (1, 2, 7)]
    assert run(processes, structure="cascade")["stable"]
    assert "too many close together" in run(processes, structure="smith")["error"]


@pytest.mark.parametrize("seed", range(10))
def test_peaks_and_margins_under_a_fast_ripple(seed):
    """A resonance many turns of dead time out, where the first grid cannot follow the phase."""
    rng = np.random.default_rng(seed)
    damping, delay, height = rng.uniform(0.02, 0.3), rng.uniform(60, 400), rng.uniform(0.1, 0.97)
    gain = 2 * damping * np.sqrt(1 - damping**2) * height
    design = run(f"{gain} exp(-{delay}s)/(s^2+{2 * damping}s+1)", manual(), horizon=1)
    s = 1j * np.linspace(0.5, 1.5, 400_001)
    loop = gain * np.exp(-delay * s) / (s**2 + 2 * damping * s + 1)
    crossings = (loop.imag[1:] * loop.imag[:-1] < 0) & (loop.real[1:] < 0)
    assert design["ms"] == pytest.approx(np.abs(1 / (1 + loop)).max(), rel=5e-4)
    assert design["gain_margin"]["up"] == pytest.approx(
        1 / np.abs(loop[1:][crossings]).max(), rel=5e-4
    )


def test_a_crossing_that_only_grazes_the_axis():
    """The phase of this loop dips below −180° only within about 1% of ω = 1."""
    low = np.tan(np.pi / 8) * (1 - 4e-5)
    design = run(f"(s+{1 / low})^2/(s(s+{low})^2)", manual(0.01))
    assert design["gain_margin"]["up"] == pytest.approx(100 * low**2, rel=0.05)
