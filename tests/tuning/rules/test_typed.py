"""Settings typed as a controller shows them: read by its equation, and exported unchanged."""

import numpy as np
import pytest

import tuning
from tests.support.manuals import SPANS, S, at, by_the_manual, rebuilt
from tests.support.studies import first, run, study
from tuning.basics import DesignError
from tuning.evaluation import Trials
from tuning.export.added_lags import with_lags
from tuning.pid_forms import PID_FORMS
from tuning.structures import STRUCTURES

SIGNALS = {name: {"range": [-5, span - 5]} for name, span in SPANS.items()}
LAG = "exp(-14.7s)/(21.3s+1)"
RANGES = {
    "p": (0.2, 5), "band": (20, 400), "i": (0.01, 1), "ti": (0.5, 30), "repeats": (0.1, 5),
    "d": (0.1, 3), "td": (0.1, 3), "lag": (0.01, 0.5), "lag_ratio": (0.06, 0.9),
    "measurement_lag": (0.01, 2), "setpoint_lag": (0.5, 9),
}  # fmt: skip


def typed_at_random(form, seed):
    """Every other seed leaves the optional boxes empty. Some have Td over Ti."""
    rng, boxes = np.random.default_rng(seed), PID_FORMS[form].boxes
    values = {
        box: round(rng.uniform(*RANGES[box.meaning]), 3) if box.meaning in RANGES else 1
        for box in boxes[: 2 + seed // 2 % 2 if seed % 2 else None]
    }
    action = str(rng.choice(["reverse", "direct"]))
    loop = {"rule": "manual", "form": form, "action": action}
    loop |= {box.key: value for box, value in values.items()}
    unit = str(rng.choice(["s", "min", "h"]))
    return values, study("1/(s+1)^3", loop, signals=SIGNALS, time_unit=unit, horizon=1)


def simulated(loop):
    block = loop.tuned.controller.block("u", "r", "y", loop.tuned.settings["b"])
    forward, feedback = (at(path.num, block.den) for path in block.paths)
    return forward, -feedback


@pytest.mark.parametrize("form", PID_FORMS)
def test_every_make_is_read_by_its_own_equation_and_comes_back_unchanged(form):
    for seed in range(4):
        values, data = typed_at_random(form, seed)
        (sheet,) = tuning.settings(data, make=form)
        for box, value in values.items():
            if box.name != "Derivative on the error" and box.key != "gamma":
                assert sheet["values"][box.name] == value
        assert sheet["action"] == data["designs"][0]["loops"][0]["action"]
        assert sheet["filters"] == {"measurement": [], "setpoint": []}
        sign = -1 if sheet["action"] == "direct" else 1
        wanted = by_the_manual(form, sheet["values"], data["time_unit"], SPANS["y"], SPANS["u"])
        np.testing.assert_allclose(simulated(Trials(data).loops[0]), sign * np.array(wanted))


@pytest.mark.parametrize("form", PID_FORMS)
@pytest.mark.slow
def test_typed_settings_convert_exactly_to_every_other_make(form):
    converted = 0
    for seed in range(4):
        data = typed_at_random(form, seed)[1]
        data["designs"][0]["loops"][0]["b"] = (1, 0.5, 0, 0.7)[seed]
        trials = Trials(data)
        model = trials.study.model
        (loop,) = with_lags(STRUCTURES["single"], model, model, trials.loops).loops
        for make in PID_FORMS:
            try:
                found = rebuilt(loop, make, data["time_unit"])
            except DesignError:
                continue
            converted += 1
            np.testing.assert_allclose(found, simulated(loop), rtol=1e-6)
    assert converted >= 2 * len(PID_FORMS)


@pytest.mark.parametrize("form", ["ideal", "series"])
@pytest.mark.parametrize("position", [0, 1])
def test_the_set_point_meets_no_derivative_and_no_filter_in_any_loop(form, position):
    loops = [{"rule": "simc"}, {"rule": "simc"}]
    loops[position] = {"rule": "manual", "form": form, "kc": 1.4, "ti": 20, "td": 3}
    forward, feedback = simulated(Trials(study(["1/(s+1)", LAG], *loops)).loops[position])
    pi, lag = 1.4 * (1 + 1 / (20 * S)), 0.3 * S + 1
    np.testing.assert_allclose(forward, pi)
    whole = pi + 1.4 * 3 * S / lag if form == "ideal" else pi * (3 * S + 1) / lag
    np.testing.assert_allclose(feedback, whole)


def test_a_results_settings_can_be_used_again():
    design = run(LAG, {"kc": 0.9, "ti": 25, "td": 4})
    assert design["loops"][0]["settings"]["tf"] == 0.4
    assert run(LAG, design["loops"][0]["settings"]) == design


@pytest.mark.parametrize(
    ("loop", "words"),
    [
        ({"form": "ideal", "kc": 1, "ti": -20}, "ti: Ti must be at least"),
        ({"form": "series", "kc": 1, "td": -1}, "td: Td must be at least 0"),
        ({"form": "idael", "kc": 1}, "Did you mean 'ideal'"),
        ({"form": "ideal", "kc": 1, "ki": 1}, "Unknown key 'ki'"),
    ],
)
def test_a_wrong_key_is_named(loop, words):
    with pytest.raises(tuning.StudyError, match=words):
        run(LAG, {"rule": "manual", **loop})


def test_what_is_missing_is_asked_for():
    assert "Type the controller's Kc" in run(LAG, {"form": "ideal", "ti": 20})["error"]
    assert "range of y and u" in run(LAG, {"form": "band", "pb": 80})["error"]
    with pytest.raises(tuning.StudyError, match=r"signals\.y\.range"):
        tuning.settings(study(LAG, {"rule": "simc"}), make="band")


def test_the_wrong_action_is_unstable_and_says_why():
    design = first(study(f"-{LAG}", {"form": "ideal", "kc": 0.9, "ti": 25}))
    assert not design["stable"]
    assert "opposite of what this plant needs" in design["warnings"][1]


def test_the_frontier_of_typed_settings_scales_their_whole_gain():
    data = study(LAG, {"form": "band", "pb": 700, "ti": 25}, signals=SIGNALS, horizon=100)
    loops = [point["loops"][0] for point in tuning.frontier(data)["points"]]
    assert len({loop["pb"] for loop in loops}) > 10
    assert {loop["ti"] for loop in loops} == {25}
