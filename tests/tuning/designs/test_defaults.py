"""A design with no knob set is robust and not needlessly slow, or says what to use instead.

LOOPWRIGHT_TEST_SEEDS sets the number of plants in each family.
"""

import os
import re

import numpy as np
import pytest

import tuning
from tests.support import families, laplace
from tests.support.studies import first, gains, run, study
from tuning.basics.errors import DesignError
from tuning.designs.closed_loop import ClosedLoop
from tuning.designs.results import worst_ms
from tuning.designs.retuning import FACTORS, retuned_to, slowed
from tuning.designs.whole_design import tune_design
from tuning.plant.text.parsing import parse_process
from tuning.rules.classic import METHODS
from tuning.structures import STRUCTURES

SEEDS = range(int(os.environ.get("LOOPWRIGHT_TEST_SEEDS", "2")))
E6 = "(0.17s+1)^2/(s(s+1)^2(0.028s+1))"
POINTERS = {f"the {each.title}".lower(): name for name, each in STRUCTURES.items()}


def peak(plant, design):
    closed = ClosedLoop.of(tuning.Study(version=1, plant=plant, designs=[design]), 0)
    return worst_ms(closed.robustness, closed.loops) or np.inf


def followed(design, error):
    """The design that a message points to."""
    text = str(error)
    if found := re.search(r"Use (?:the (\w+) rule|(\w+) as the form)\.", text):
        loops = [*design["loops"]]
        rule, form = found.groups()
        loops[error.loop] = {"rule": rule.lower()} if rule else loops[error.loop] | {"form": form}
        return design | {"loops": loops}
    if "Name no rule" in text:
        return {"structure": design["structure"]}
    return {"structure": POINTERS[re.search(r"Use (the [\w ]+)\.$", text)[1].lower()]}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", families.FAMILIES)
@pytest.mark.slow
def test_every_default_is_robust_or_points_to_one_that_is(family, seed):
    plant = families.plant(family, seed)
    for design in families.designs_for(plant):
        try:
            found = peak(plant, design)
        except DesignError as error:
            may_decline = "loops" in design or not STRUCTURES[design["structure"]].is_plain_feedback
            if not may_decline:
                raise
            found = peak(plant, followed(design, error))
        assert found <= 2, (plant, design)


def best_pi(process, delay):
    """The least 1/ki with Ms at most 1.6, by brute force. The loop is stable at a low gain."""
    scales = process.time_scales
    s = 1j * np.geomspace(1e-3 / max(scales), 300 / min(scales), 4000)
    response = laplace.process_at((process.num, process.den, delay), s) * np.sign(process.gain)
    best = 0.0
    for reset in np.geomspace(min(scales) / 10, 30 * max(scales), 25):
        shape = response * (1 + 1 / (reset * s))
        gain = 0.5 / np.abs(shape[len(s) // 8])
        while np.abs(1 + 1.1 * gain * shape).min() > 1 / 1.6:
            gain *= 1.1
        if np.abs(1 + gain * shape).min() > 1 / 1.6:
            best = max(best, gain / reset)
    return 1 / best


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["lags", "damped pair", "light pair", "lead"])
def test_no_default_is_far_slower_than_the_best_pi(family, seed):
    text = families.plant(family, seed)["processes"][0]
    process = parse_process(text)
    delay = process.delay or min(process.time_scales) / 4
    design = run(text if process.delay else f"{text}*exp(-{delay:.15f}s)", structure="single")
    assert 1 / abs(gains(design)[1]) < 5 * best_pi(process, delay)


@pytest.mark.parametrize(
    ("processes", "loops", "structure", "why"),
    [
        (["1/(2s+1)", "1/(10s+1)", "1/(60s+1)"], [], "cascade", "no room"),
        (["1/(0.005s+1)", "50/s", "1/s"], [], "cascade", "no room"),
        (["exp(-0.5s)/(5s+1)", "0.1/s"], [], "cascade", "from the usual 0.75"),
        ("exp(-0.2s)/(4s^2+2s+1)", [], "single", "Ms was 8.59"),
        ("1/(s^2+s+1)", [], "single", "Ms was 7.56"),
        ("1/((5s+1)(s^2+s+1))", [{"rule": "simc", "form": "PID"}], "single", "unstable"),
        ("(2s+1)exp(-s)/(5s+1)", [], "single", "Ms was 2.57"),
        ("(5s+1)^2exp(-5s)/(s+1)^3", [], "single", "unstable"),
    ],
)
def test_a_textbook_value_that_fails_is_slowed_with_the_reason(processes, loops, structure, why):
    design = run(processes, *loops, structure=structure)
    assert design["worst_ms"] <= 2
    assert any("slowed" in warning and why in warning for warning in design["warnings"])


def test_a_textbook_value_that_holds_stays():
    design = run(["exp(-0.2s)/(s+1)", "exp(-2s)/(10s+1)"], structure="cascade")
    assert [loop["settings"]["tau_c"] for loop in design["loops"]] == pytest.approx([0.2, 2.3])
    assert not design["warnings"]


def test_with_no_dead_time_each_loop_is_well_slower_than_the_one_inside():
    loops = run(["1/(2s+1)", "1/(10s+1)", "1/(60s+1)"], structure="cascade")["loops"]
    ratios = np.exp(np.diff(np.log([loop["settings"]["tau_c"] for loop in loops])))
    assert ((ratios > 3) & (ratios < 6)).all()


@pytest.mark.parametrize("slope", [1e-4, 1, 300])
def test_a_bare_integrator_gets_one_gain_in_any_time_unit(slope):
    assert gains(run(f"{slope}/s", structure="single"))[0] == pytest.approx(5)


def test_zeros_are_reduced_with_the_dead_time_that_holds_at_the_crossover():
    design = run(E6, structure="single")
    assert parse_process(design["loops"][0]["model"]).delay == pytest.approx(1.188)
    assert gains(design)[0] == pytest.approx(0.4209, rel=1e-3)


def test_a_lead_makes_a_double_integrator_quick_to_hold():
    design = run("(s+1)exp(-0.1s)/s^2", structure="single")
    assert design["worst_ms"] <= 2
    assert design["responses"]["load"]["iae"] < 0.25


def test_a_pair_that_is_tiny_beside_the_dead_time_joins_it():
    design = run("exp(-60s)/((20s+1)(s^2+0.8s+1))", structure="smith")
    assert design["worst_ms"] <= 2
    assert design["loops"][0]["model"] == "exp(-0.8s)/(20s+1)"


@pytest.mark.parametrize("process", ["exp(-s)/(25s^2+s+1)", "(19s+1)(5s+1)/(s(7s+1))"])
def test_gains_are_shaped_where_no_rule_suits_and_can_be_written_out(process):
    plant = {"fast_input": "exp(-0.1s)/(0.5s+1)"}
    data = study(process, structure="midranging", plant=plant)
    design = first(data)
    assert design["worst_ms"] <= 2
    assert "fitted to its frequency response" in design["warnings"][0]
    data["designs"][0]["loops"] = [loop["settings"] for loop in design["loops"]]
    assert first(data)["worst_ms"] == design["worst_ms"]


@pytest.mark.parametrize(
    ("processes", "design", "pointer"),
    [
        (["exp(-5s)/s"], {"structure": "smith"}, "integrating Smith"),
        (["exp(-s)/(5s-1)"], {"structure": "smith"}, "unstable Smith"),
        (["exp(-s)/(5s+1)"], {"structure": "unstable_smith"}, "the Smith predictor"),
        (["exp(-0.1s)/(s-1)", "1/(9s+1)"], {"structure": "imc_cascade"}, "the cascade"),
        (["exp(-s)/(s(5s+1))"], {"loops": [{"rule": "damping"}]}, "SIMC rule"),
        (["exp(-s)/s"], {"loops": [{"rule": "damping"}]}, "P as the form"),
        (["exp(-s)/s^2"], {"loops": [{"rule": "simc"}]}, "PID as the form"),
        (["exp(-0.1s)/(s-1)"], {"loops": [{"rule": "simc"}]}, "synthesis rule"),
        (["1/(s^2+0.1s+1)"], {"loops": [{"rule": "simc"}]}, "synthesis rule"),
        (["1/(s+1)"], {"loops": [{"rule": "damping", "form": "P", "zeta": 0.5}]}, "SIMC rule"),
    ],
)
def test_what_declines_names_what_works(processes, design, pointer):
    plant, design = {"processes": processes}, {"structure": "single"} | design
    with pytest.raises(DesignError, match=pointer) as declined:
        peak(plant, design)
    assert peak(plant, followed(design, declined.value)) <= 2


def test_where_nothing_works_nothing_is_named():
    assert "No other rule" in run("exp(-3s)/(s-1)", structure="single")["error"]


def unstable_design(seed):
    draw = families.Draw(seed)
    processes = [f"{draw.gain():.3g}*exp(-{draw.between(0.3, 0.9):.3g}s)/(s-1)"]
    structure = ("single", "cascade", "imc_cascade")[seed % 3]
    if structure != "single":
        processes.insert(0, f"exp(-0.02s)/({draw.between(0.03, 0.3):.3g}s+1)")
    return tuning.Study(**study(processes, structure=structure))


@pytest.mark.parametrize("seed", range(3 * len(SEEDS) // 2))
@pytest.mark.slow
def test_the_lowest_ms_is_that_of_a_fine_scan_and_the_default_is_near_it(seed):
    data = unstable_design(seed)
    spec, plant = data.designs[0], data.plant.model_dump()
    loops = tune_design(spec, data.model)

    def at(factor):
        try:
            return peak(plant, {"structure": spec.structure, "loops": slowed(loops, factor, 12)})
        except DesignError:
            return np.inf

    lowest = min(map(at, [*np.geomspace(*FACTORS, 40), *np.geomspace(0.5, 3, 90)]))
    claim = retuned_to(spec, data.model, 1.2)
    assert claim.loops is None
    assert 0.97 * lowest <= claim.worst_ms <= 1.001 * lowest
    assert at(1) <= 1.1 * claim.worst_ms


def test_a_dip_between_the_points_of_the_usual_scan_is_found():
    data = tuning.Study(
        **study("-19.13exp(-0.02175s)/(s(0.06974s+1)(0.006626s+1))", {"rule": "synthesis"})
    )
    assert retuned_to(data.designs[0], data.model, 1.02).worst_ms < 1.24


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", families.FAMILIES)
def test_a_published_value_is_marked_when_it_is_fragile(family, seed):
    plant, rng = families.plant(family, seed), np.random.default_rng(seed + len(family))
    loops = [
        {"rule": "classic", "method": rng.choice([*METHODS]), "form": rng.choice(["PI", "PID"])}
        for _ in plant["processes"]
    ]
    design = {"structure": "cascade" if len(loops) > 1 else "single", "loops": loops}
    found = first({"version": 1, "plant": plant, "designs": [design]})
    if "error" in found:
        assert re.search("Use |Name no rule", found["error"])
    else:
        assert [loop["settings"]["detune"] for loop in found["loops"]] == [1] * len(loops)
        words = " ".join(found["warnings"])
        assert ("Unstable" in words) == (not found["stable"])
        assert ("Fragile" in words) == (found["stable"] and found["worst_ms"] > 2)
