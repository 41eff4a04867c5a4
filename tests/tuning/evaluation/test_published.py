import json

import pytest

from tests.support.studies import first
from tuning.study.examples import published_cases

CASES = published_cases()
TOLERANCES = {"ms": 0.002, "mt": 0.002, "iae": 0.005, "ise": 0.005, "tv": 0.02}
GAINS = 0.0005


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_published_case(name):
    design = first(CASES[name]["study"])
    json.dumps(design, allow_nan=False)
    for path, check in CASES[name]["checks"].items():
        value = design
        for key in path.split("."):
            value = value[int(key)] if isinstance(value, list) else value[key]
        assert value == pytest.approx(check["exact"], rel=TOLERANCES.get(key, GAINS)), path


def test_inner_loop_that_is_unstable_alone_has_no_ms_and_a_warning():
    design = first(CASES["boskovic-8-peer"]["study"])
    inner = design["loops"][0]
    assert (design["stable"], inner["stable"]) == (True, False)
    assert (inner["ms"], inner["mt"]) == (None, None)
    assert "put in manual" in design["warnings"][0]
    assert design["worst_ms"] == design["ms"]
