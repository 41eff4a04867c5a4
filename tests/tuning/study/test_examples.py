"""The examples that are plants and machines: sound designs, in range, that make their point."""

from importlib.resources import files

import pytest

import tuning
from tuning.study import EXAMPLE_GROUPS, EXAMPLES, examples, preset

THINGS = EXAMPLE_GROUPS["Plants and machines"]


def designs_of(study):
    return tuning.evaluate(study).to_dict()["designs"]


def with_feedforward(study):
    fed = [design | {"feedforward": {"rule": "lead_lag"}} for design in study["designs"]]
    return study | {"designs": fed}


def test_every_example_is_in_the_menu_once():
    stems = [each.name[:-5] for each in files(examples).iterdir() if each.name.endswith(".json")]
    assert sorted(stems) == sorted([*EXAMPLES, *examples.CASE_FILES])


@pytest.mark.parametrize("name", THINGS)
def test_no_design_is_warned_of_and_every_step_keeps_every_signal_in_range(name):
    data = preset(name)
    study, designs = tuning.Study(**data), designs_of(data)
    assert study.source.equipment
    assert "illustrative" in study.source.note
    assert data["view"]["loads"].keys() <= {*study.model.loads}
    if study.model.measured_load:
        designs += designs_of(with_feedforward(data))
    for design in designs:
        assert design["warnings"] == []
        for response in design["responses"].values():
            assert "impulses" not in response
            for key in response.keys() & {"y", "y2", "u", "u_fast"}:
                signal = study.signals.of(key)
                low, high = signal.range
                assert low < signal.start + min(response[key])
                assert signal.start + max(response[key]) < high


@pytest.mark.parametrize(
    ("name", "gain"),
    [
        ("heat-exchanger", 10),
        ("jacketed-reactor", 5),
        ("paper-machine", 1.2),
        ("two-valves", 2),
        ("servo", 5),
    ],
)
def test_the_structure_beats_the_single_loop_on_the_load_that_is_shown(name, gain):
    study = preset(name)
    load = study["view"].get("load", "load")
    single, *others = (design["responses"][load]["iae"] for design in designs_of(study))
    assert single > gain * max(others)


def test_feedforward_helps_each_design_of_the_heat_exchanger_tenfold():
    study = preset("heat-exchanger")
    for alone, fed in zip(designs_of(study), designs_of(with_feedforward(study)), strict=True):
        before, after = (each["responses"]["measured_load"]["iae"] for each in (alone, fed))
        assert before > 10 * after


def test_the_level_shows_a_cascade_that_is_tight_beside_one_that_averages():
    single, tight, averaging = (design["responses"] for design in designs_of(preset("level")))
    assert single["load"]["iae"] > 10 * tight["load"]["iae"]
    assert averaging["measured_load"]["peak"] == pytest.approx(10, rel=1e-3)
    assert averaging["measured_load"]["rate"] < tight["measured_load"]["rate"] / 5
