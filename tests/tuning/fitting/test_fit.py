"""The models that are fitted, the judgement on them, and the command."""

import numpy as np
import pytest

import tuning
from tests.support.plant_tests import STEPS, as_csv, attempt, fitted, recorded, response
from tuning.evaluation import starting_study
from tuning.recordings import sample_file

UNEVEN = np.union1d(np.random.default_rng(3).uniform(0, 400, 300).round(3), [0, *STEPS])


@pytest.mark.parametrize("t", [None, UNEVEN], ids=["even", "uneven"])
@pytest.mark.parametrize(
    ("model", "gain", "den", "delay", "lags"),
    [
        ("first", 1.6, [25, 1], 7.3, [25]),
        ("first", -0.4, [6, 1], 61, [6]),
        ("first", 3, [300, 1], 0, [300]),
        ("second", 2, [40 * 12, 52, 1], 5, [40, 12]),
        ("integrating", 0.02, [1, 0], 11, []),
        ("integrating-lag", -0.02, [30, 1, 0], 4, [30]),
        ("oscillating", 1.2, [100, 6, 1], 9, []),
    ],
)
@pytest.mark.slow
def test_the_simplest_true_model_is_found(model, gain, den, delay, lags, t):
    (fit,) = fitted(as_csv(*recorded(gain, den, delay, t=t, noise=0.02)))["fits"]
    assert (fit["model"], fit["integrating"]) == (model, model.startswith("integrating"))
    assert fit["gain"] == pytest.approx(gain, rel=0.01)
    assert fit["lags"] == pytest.approx(lags, rel=0.03)
    assert fit["delay"] == pytest.approx(delay, abs=0.4)
    assert fit["rms"] == pytest.approx(0.02, rel=0.15)


def test_a_long_record_of_many_steps_is_fitted_on_every_row():
    rng, t = np.random.default_rng(2), np.arange(20_000.0)
    u = np.repeat(rng.choice([0.0, 1.0], 400), 50) * (t > 99)
    x, y = 0.0, np.zeros(len(t))
    for at in range(len(t) - 31):
        x += (1 - np.exp(-1 / 20)) * (2 * u[at] - x)
        y[at + 31] = x
    (fit,) = fitted(as_csv(t, u, y + 0.05 * rng.normal(size=len(t))))["fits"]
    assert [fit["gain"], *fit["lags"], fit["delay"]] == pytest.approx([2, 20, 30], rel=0.005)


@pytest.mark.parametrize("memory", [0, 0.8])
@pytest.mark.slow
def test_the_intervals_cover_the_truth_about_95_times_in_100(memory):
    t, u, clean = recorded(noise=0)
    rng, errors, widths = np.random.default_rng(4), [], []
    for _ in range(60):
        noise = np.convolve(rng.normal(size=len(t) + 39), memory ** np.arange(40), "valid")
        found = attempt(as_csv(t, u, clean + 0.2 * noise)).fitted.outputs[0].estimates["first"]
        errors.append([found.parameters["gain"] - 1.6, found.parameters["lag"] - 25])
        widths.append([found.uncertainty["gain"], found.uncertainty["lag"]])
    assert np.mean(np.abs(errors) < widths) > 0.92
    assert (
        np.median(widths, axis=0) < (2.2 if memory else 1.7) * 1.96 * np.std(errors, axis=0)
    ).all()


def test_a_glitch_is_left_out_and_reported():
    t, u, y = recorded()
    y[[40, 130]], y[60:70] = [-9999, 500], y[60:70] - 9
    found = fitted(as_csv(t, u, y))
    assert found["fits"][0]["lags"] == [pytest.approx(25, rel=0.01)]
    assert "Left out 12 points between 80 and 260" in found["notes"][-1]


def test_a_level_that_drifts_at_the_start_keeps_its_slope():
    t, u, y = recorded(0.02, [1, 0], 11)
    (fit,) = fitted(as_csv(t, u, y + 0.05 * t))["fits"]
    assert (fit["gain"], fit["delay"]) == pytest.approx((0.02, 11), rel=0.02)
    assert "not at rest" in fit["warnings"][0]


def test_a_stretch_leaves_the_rest_out():
    t, u, y = recorded()
    (fit,) = fitted(as_csv(t, u, y + 0.2 * np.maximum(t - 280, 0)), end=280)["fits"]
    assert (fit["gain"], fit["warnings"]) == (pytest.approx(1.6, rel=0.005), [])


def test_a_test_that_ends_early_says_so():
    (fit,) = fitted(as_csv(*recorded(3, [500, 1], steps={20: 10}, noise=0.1)))["fits"]
    assert "extrapolated" in fit["warnings"][0]


def test_a_nonlinear_plant_is_called_a_poor_fit():
    t, u, y = recorded()
    (fit,) = fitted(as_csv(t, u, 60 + 8 * np.tanh((y - 60) / 6)))["fits"]
    assert "misses the data" in fit["warnings"][0]


@pytest.mark.parametrize("choices", [{}, {"input": "2"}, {"outputs": ["3"]}])
@pytest.mark.parametrize("header", ["Time,Valve,Temp", "a,b,c"])
def test_an_input_that_never_moves_is_named(choices, header):
    t, u, y = recorded()
    reason = attempt(as_csv(t, 0 * u + 40, y, header=header), **choices).problem.reason
    assert reason.startswith(f"The input, '{header.split(',')[1]}', never moves")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("wanders", [False, True])
@pytest.mark.slow
def test_noise_supports_no_model(seed, wanders):
    t, u, y = recorded(0.0, noise=1, seed=seed)
    made = attempt(as_csv(t, u, np.cumsum(y - 60) if wanders else y))
    said = made.problem.reason if made.problem else made.fitted.to_dict()["fits"][0]["warnings"][0]
    assert "support no model" in said or (wanders and "misses the data" in said)


def in_auto():
    """Time, measurement, set point and output of a PI loop on 1.6·e^(−6s)/(25s+1)."""
    t, decay = np.arange(0.0, 600, 2), np.exp(-2 / 25)
    r, y, u, area = 5.0 * (t >= 40) - 8.0 * (t >= 300), np.zeros(len(t) + 1), np.zeros(len(t)), 0
    for at in range(len(t)):
        area += 2 * (r[at] - y[at])
        u[at] = r[at] - y[at] + area / 25
        y[at + 1] = decay * y[at] + (1 - decay) * 1.6 * u[max(at - 3, 0)]
    return t, 70 + y[:-1], 70 + r, 40 + u


@pytest.mark.parametrize("header", ["Time,PV,SP,OP", "Zeit,X,W,Y", "Time,Input,Setpoint,Output"])
def test_a_loop_in_auto_is_fitted_from_its_output_and_not_its_set_point(header):
    found = fitted(as_csv(*in_auto(), header=header))
    (fit,) = found["fits"]
    assert [fit["gain"], *fit["lags"], fit["delay"]] == pytest.approx([1.6, 25, 6], rel=0.01)
    assert "in auto" in found["notes"][-1]


def test_a_set_point_is_not_taken_for_the_input_unasked():
    content = as_csv(*in_auto()[:3], header="Time,PV,SP")
    assert "looks like a set point" in attempt(content).problem.reason
    assert "closed loop" in fitted(content, input="SP")["notes"][-1]


def test_an_input_that_is_only_noise_never_moves():
    t, _, y = recorded()
    u = 40 + 0.02 * np.random.default_rng(0).normal(size=len(t))
    assert "never moves" in attempt(as_csv(t, u, y)).problem.reason


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda t, y: y + response(1.6, [25, 1], 7, t) - response(1.6, [3, 1], 7, t), "wrong way"),
        (lambda t, y: np.minimum(y, 72), "stays at 72"),
    ],
)
def test_the_cause_of_a_misfit_is_named(spoil, cause):
    t, u, y = recorded()
    found = fitted(as_csv(t, u, spoil(t, y)))
    assert cause in " ".join(found["fits"][0]["warnings"])
    assert "glitch" not in " ".join(found["notes"])


def test_two_outputs_in_series_give_each_process():
    found = fitted(sample_file())
    assert found["plant"]["wiring"] == "series"
    assert found["plant"]["processes"] == [fit["process"] for fit in found["fits"]]
    values = [x for fit in found["fits"] for x in (fit["gain"], *fit["lags"], fit["delay"])]
    assert values == pytest.approx([0.8, 18, 4, 0.9, 110, 12], rel=0.06)


@pytest.mark.slow
def test_a_second_output_that_moves_first_is_in_parallel():
    t, u, inner = recorded(1, [10, 1], 30)
    content = as_csv(t, u, inner, 5 + response(-2, [40, 1], 3, t), header="t,u,a,b")
    found = fitted(content, outputs=["a", "b"])
    assert found["plant"]["wiring"] == "parallel"
    assert found["fits"][1]["process"].startswith("-2 exp(-3")
    assert fitted(content, outputs=["a", "b"], wiring="series")["plant"]["wiring"] == "series"


@pytest.mark.parametrize(
    ("plant", "structures"),
    [
        ({"processes": ["2 exp(-30s)/(10s+1)"]}, {"single", "smith"}),
        ({"processes": ["0.01/(s(50s+1))"]}, {"single"}),
        ({"processes": ["exp(-s)/(100s^2+4s+1)"]}, {"single"}),
        ({"processes": ["exp(-s)/(5s+1)", "-exp(-4s)/(50s+1)"]}, {"single", "cascade"}),
        (
            {"wiring": "parallel", "processes": ["exp(-s)/(5s+1)", "exp(-4s)/(50s+1)"]},
            {"single", "cascade", "imc_cascade"},
        ),
    ],
)
def test_a_fitted_plant_starts_with_stable_designs_that_suit_it(plant, structures):
    designs = tuning.evaluate(starting_study(plant, "min")).to_dict()["designs"]
    assert {design["structure"] for design in designs} == structures
    assert all(design["stable"] for design in designs)
