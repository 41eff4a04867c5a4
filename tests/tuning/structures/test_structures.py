"""The predictors, the parallel IMC cascade and mid-ranging."""

import numpy as np
import pytest

import tuning
from tests.support.laplace import assert_follows
from tests.support.studies import PAIR, first, gains, manual, run, study
from tuning.designs.retuning import retuned_to
from tuning.study import preset, published_cases

FAST = {"fast_input": "0.1 exp(-0.1s)/(0.5s+1)"}
SLOW = "exp(-s)/(5s+1)"


def delayed_lag(delay, lag):
    return lambda t: 1 - np.exp(-np.maximum(t - delay, 0) / lag)


def test_smith_predictor_takes_the_dead_time_out_of_the_loop():
    design = run("2 exp(-8s)/(3s+1)", {"tau_c": 1.5}, structure="smith", horizon=40)
    assert_follows(design["responses"]["setpoint"], "y", delayed_lag(8, 1.5))
    assert design["loops"][0]["ms"] == pytest.approx(1)
    assert run("2 exp(-8s)/(3s+1)", {"ms": 1.6}, structure="smith")["worst_ms"] == pytest.approx(
        1.6, rel=1e-4
    )


@pytest.mark.parametrize("primary", ["3 exp(-4s)/(20s+1)", "-3 exp(-4s)/(20s-1)"])
def test_imc_cascade_follows_its_set_point_filter(primary):
    processes, options = (
        ["2 exp(-s)/(5s+1)", primary],
        {"structure": "imc_cascade", "wiring": "parallel"},
    )
    filtered = run(processes, {}, {"setpoint_filter": 3}, **options)["responses"]["setpoint"]
    assert_follows(filtered, "y", delayed_lag(4, 3))
    bare = run(processes, {}, {"setpoint_filter": 0}, **options)["responses"]["setpoint"]
    assert_follows(bare, "y", lambda t: 1.0 * (t > 4))
    assert (bare["tv"], abs(bare["impulses"]["u"][0]["area"])) == (None, pytest.approx(20 / 3))


def test_imc_cascade_reduces_a_series_plant_and_shows_the_models():
    loops = run(PAIR, structure="imc_cascade")["loops"]
    assert [loop["model"] for loop in loops] == ["exp(-2s)/(4s+1)", "2 exp(-6.5s)/(6.5s+1)"]
    assert loops[0]["settings"]["lambda"] == pytest.approx(0.2 * 6.5)


def test_imc_cascade_says_when_its_cut_series_is_unstable():
    design = run(
        ["exp(-s)/(s+1)", "exp(-1.5s)/(5s-1)"], {}, {"lambda": 1.5}, structure="imc_cascade"
    )
    assert not design["stable"]
    assert any("cut series" in warning for warning in design["warnings"])


def test_the_delay_margin_shows_the_fragile_inner_loop():
    design = first(published_cases()["padhan-3"]["study"])
    assert design["delay_margin"] < 0.02 * 2


@pytest.mark.parametrize(("delay", "ms", "rate"), [(0.5, 2.369, 1.033), (1.2, 8.28, 0.337)])
def test_unstable_smith_defaults_to_the_lowest_ms(delay, ms, rate):
    design = run(f"-4 exp(-{10 * delay}s)/(10s-1)", structure="unstable_smith")
    assert design["worst_ms"] == pytest.approx(ms, rel=0.002)
    assert design["loops"][1]["settings"]["rate"] == pytest.approx(rate / 10, rel=0.005)
    assert design["K1"] == -0.5


def test_unstable_smith_places_the_same_poles_for_another_k1():
    designs = [
        run(
            "2 exp(-0.3s)/(s-1)",
            {"k1": k1, "b": 0},
            {"rate": 2},
            structure="unstable_smith",
            horizon=12,
        )
        for k1 in (2, 2.5)
    ]
    for design in designs:

        def exact(t):
            x = 2.5 * np.maximum(t - 0.3, 0)
            return 1 - np.exp(-x) * (1 + x + x**2 / 2)

        assert_follows(design["responses"]["setpoint"], "y", exact)
    assert designs[0]["ms"] == pytest.approx(designs[1]["ms"])


def test_rate_can_be_set_by_ms_and_takes_the_faster_solution():
    loop = run("exp(-0.5s)/(s-1)", {}, {"ms": 2.545}, structure="unstable_smith")["loops"][1]
    assert loop["settings"]["rate"] == pytest.approx(1.2, rel=0.002)


@pytest.mark.parametrize("step", [1, -5])
def test_midranging_resets_the_fast_input_in_its_own_units(step):
    design = run(
        SLOW,
        {},
        {"reset_target": 0.2},
        structure="midranging",
        plant=FAST,
        steps={"setpoint": step},
        horizon=150,
    )
    setpoint, load = (design["responses"][name] for name in ("setpoint", "load"))
    assert (setpoint["u_fast"][-1], setpoint["u"][-1]) == pytest.approx(
        (0.2, step - 0.02), rel=1e-3
    )
    assert load["u_fast"][-1] == pytest.approx(0, abs=1e-4)
    assert load["tv_fast"] > 0
    assert [loop["settings"]["tau_c"] for loop in design["loops"]] == pytest.approx([0.1, 1.1])


def test_midranging_slow_loop_builds_on_a_manual_fast_one():
    ruled = run(SLOW, {}, {}, structure="midranging", plant=FAST)
    mixed = run(SLOW, manual(25, ki=50), {}, structure="midranging", plant=FAST)
    assert gains(mixed, 1) == pytest.approx(gains(ruled, 1), rel=0.03)


@pytest.mark.parametrize(
    ("structure", "processes", "loops", "plant", "words"),
    [
        ("midranging", "exp(-40s)/(5s+1)", [], FAST, "θ/τ of the valve"),
        ("midranging", SLOW, [{}, {"reset_target": 0.5}], FAST, "20%"),
        ("unstable_smith", "exp(-1.4s)/(s-1)", [], None, "past the 1.2"),
        ("unstable_smith", "exp(-0.4s)/(s-1)", [{"k1": 4}, {}], None, "2 to 2.5"),
    ],
)
def test_outside_a_paper_s_range_it_warns_and_computes(structure, processes, loops, plant, words):
    design = run(processes, *loops, structure=structure, plant=plant)
    assert design["stable"]
    assert words in " ".join(design["warnings"])


@pytest.mark.parametrize(
    ("structure", "processes", "plant", "words"),
    [
        ("midranging", SLOW, None, "needs a second actuator"),
        ("midranging", "exp(-s)/(0.2s+1)", FAST, "must be shorter"),
        ("imc_cascade", SLOW, None, "second measurement"),
        ("imc_cascade", ["1/(s-1)", SLOW], None, "stable secondary"),
        ("imc_cascade", ["1/(s^2+0.1s+1)", SLOW], None, "lightly damped"),
        ("smith", "exp(-s)/s", None, "stable plant"),
        ("unstable_smith", SLOW, None, "unstable plant"),
        ("unstable_smith", ["1/(s-1)", "1/(5s-1)"], None, "only 1"),
    ],
)
def test_a_structure_that_cannot_suit_says_why(structure, processes, plant, words):
    assert words in run(processes, structure=structure, plant=plant)["error"]


def ordinary_plant(seed, *, unstable):
    rng = np.random.default_rng(seed)

    def process(lag, sign="+", longest=1.0):
        gain = rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 1)
        second = f"({lag * rng.uniform(0.05, 0.3 * longest):.4f}s+1)" if rng.integers(2) else ""
        delay = lag * rng.uniform(0.05, longest)
        return f"{gain:.4f} exp(-{delay:.4f}s)/(({lag:.4f}s{sign}1){second})"

    lag = 10 ** rng.uniform(0, 2)
    outer = process(lag, "-", 0.3) if unstable else process(lag)
    return {
        "wiring": ("series", "parallel")[seed % 2],
        "processes": [process(lag * rng.uniform(0.03, 0.15)), outer],
        "fast_input": process(lag * rng.uniform(0.03, 0.15)),
    }


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("unstable", "structures"),
    [
        (False, ["single", "cascade", "imc_cascade", "smith", "midranging"]),
        (True, ["single", "cascade", "imc_cascade", "unstable_smith"]),
    ],
)
@pytest.mark.slow
def test_defaults_are_stable_on_ordinary_plants(seed, unstable, structures):
    designs = [{"structure": name} for name in structures]
    data = {"version": 1, "plant": ordinary_plant(seed, unstable=unstable), "designs": designs}
    for design in tuning.evaluate(data).to_dict()["designs"]:
        assert design.get("stable"), design
        assert design["responses"]["setpoint"]["y"][-1] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("example", "target"), [("compare-stable", 1.6), ("compare-unstable", 2.6), ("lecture", 1.5)]
)
@pytest.mark.slow
def test_equal_robustness_reaches_the_target_and_keeps_the_ratios(example, target):
    data = preset(example)
    checked, before = tuning.Study(**data), tuning.evaluate(data).to_dict()["designs"]
    for spec, design, old in zip(checked.designs, data["designs"], before, strict=True):
        design["loops"] = retuned_to(spec, checked.model, target).loops
        new = first(data | {"designs": [design]})
        assert new["worst_ms"] <= target
        if new["worst_ms"] < 0.999 * target:
            faster = [loop | {"lambda": loop["lambda"] / 1.1} for loop in design["loops"]]
            assert not first(data | {"designs": [design | {"loops": faster}]})["stable"]
        factors = [
            after["settings"][key] / was["settings"][key]
            for after, was in zip(new["loops"], old["loops"], strict=True)
            for key in ("lambda", "tau_c", "zeta", "rate")
            if key in was["settings"]
        ]
        expected = 1 if spec.structure == "unstable_smith" else factors[-1]
        assert factors[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_equal_robustness_gives_the_lowest_when_it_cannot():
    checked = tuning.Study(**study("exp(-0.5s)/(s-1)", structure="unstable_smith"))
    paced = retuned_to(checked.designs[0], checked.model, 1.8)
    assert (paced.loops, paced.worst_ms) == (None, pytest.approx(2.369, rel=1e-3))
