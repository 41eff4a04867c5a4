"""The public contract: the study, the result and the command line."""

import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuning
from tests.support.studies import GOOD, PAIR, changed, first, manual, study
from tuning.study import EXAMPLES, preset


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("horizn", 5, "'horizn'. Did you mean 'horizon'"),
        ("plant.wireing", "series", "plant: Unknown key 'wireing'. Did you mean 'wiring'"),
        ("designs.0.loops.0.lamda", 1, "Did you mean 'lambda'"),
        ("designs.0.loops.0.b", 1, "designs.0.loops.0.b: Only the loop"),
        ("designs.0.loops.0.ms", 2, "lambda and ms"),
        ("designs.0.loops.0.lambda", -1, "designs.0.loops.0.lambda: λ must be at least"),
        ("designs.0.loops.0.lambda", "1", "Expected a number"),
        ("designs.0.loops.0.lambda", True, "Expected a number"),
        ("designs.0.loops.0.lambda", float("nan"), "finite"),
        ("designs.0.loops.0.order", 1.5, "whole number"),
        ("designs.0.loops.0.rule", "simk", "Did you mean 'simc'"),
        ("designs.0.loops.0", manual(den=[1, 0]), "last coefficient"),
        ("designs.0.structure", "casade", "Did you mean 'cascade'"),
        ("designs.0.structure", "single", "number of loops"),
        ("designs", [{"structure": "single"}] * 9, "limit is 8"),
        ("steps.lod", 1, "Did you mean 'load'"),
        ("version", 2, "version: This release reads version 1"),
        ("plant", None, "plant: This key is required"),
        ("plant.processes.1", "1/(s+1", "plant.processes.1: A '('"),
        ("plant.processes", ["1"] * 4, "one to three"),
        ("plant.load_paths", PAIR, "Only a parallel"),
        (
            "plant",
            {"wiring": "parallel", "processes": PAIR, "load_paths": ["1", "1/(s-1)"]},
            "load_paths.1",
        ),
        ("actual", {"processes": ["1"]}, "actual: Give it"),
        ("time_unit", "sec", "'ms', 's', 'min' or 'h'"),
        ("horizon", 0, "horizon: Expected at least"),
        ("view", {"note": "x" * 256_000}, "256 kB"),
    ],
)
def test_malformed_studies_name_the_key_and_the_mend(path, value, words):
    with pytest.raises(tuning.StudyError) as refusal:
        tuning.evaluate(changed(path, value))
    assert words in str(refusal.value)


PATHS = [
    "version",
    "plant",
    "plant.processes",
    "plant.fast_input",
    "actual",
    "designs",
    "designs.0",
    "designs.0.name",
    "designs.0.loops",
    "steps",
    "steps.load",
    "horizon",
    "view",
]
PATHS += [
    f"designs.0.loops.{key}"
    for key in ("0", "0.rule", "0.form", "0.lambda", "0.order", "0.filter_time", "1.tau_c", "1.b")
]
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(PATHS), VALUES)
def test_any_value_anywhere_gives_plain_json_or_a_one_line_error(path, value):
    try:
        result = tuning.evaluate(changed(path, value)).to_dict()
    except tuning.StudyError as refusal:
        assert "\n" not in str(refusal)  # noqa: PT017
    else:
        assert json.loads(json.dumps(result, allow_nan=False)) == result


def test_a_study_object_and_its_dictionary_agree_and_are_left_alone():
    data = json.loads(json.dumps(GOOD))
    assert (
        first(tuning.Study(**data)) == first(data) == first(tuning.Study.from_dict(data).to_dict())
    )
    assert data == GOOD


def test_settings_written_out_give_the_same_design():
    design = first(study(PAIR, {"rule": "synthesis"}, {"rule": "damping"}))
    again = first(study(PAIR, *(loop["settings"] for loop in design["loops"])))
    assert again == design


def test_a_design_that_cannot_be_applied_leaves_the_others():
    data = study("exp(-s)/(5s-1)", structure="cascade")
    data["designs"].append({"structure": "single"})
    failed, single = tuning.evaluate(data).to_dict()["designs"]
    assert "second measurement" in failed["error"]
    assert (single["stable"], single["loops"][0]["settings"]["rule"]) == (True, "synthesis")


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.slow
def test_presets_are_stable_and_settle(name):
    for design in tuning.evaluate(preset(name)).to_dict()["designs"]:
        assert design["stable"]
        assert design["responses"]["setpoint"]["settling_time"] is not None


@pytest.mark.slow
def test_the_engine_imports_neither_dash_nor_plotly():
    script = "import sys, tuning; print({'dash', 'plotly', 'components'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
