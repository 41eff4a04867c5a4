"""A loop that names no rule means the same, whatever rules are added."""

import pytest

import tuning
from tuning.rules import RULES, Synthesis, rules_to_compare

INFERRED = [
    ({}, "simc"),
    ({"tau_c": 2}, "simc"),
    ({"ms": 1.6}, "simc"),
    ({"lambda": 3}, "synthesis"),
    ({"lambda": 3, "form": "PI", "filter_time": 0.1}, "synthesis"),
    ({"zeta": 0.6}, "damping"),
    ({"form": "P"}, "damping"),
    ({"detune": 2}, "classic"),
    ({"method": "itae"}, "classic"),
    ({"kp": 1, "ki": 0.1}, "manual"),
    ({"form": "ideal", "kc": 1}, "manual"),
]


class Newcomer(Synthesis):
    """It knows the keys of every other rule."""

    keys = (*{key.name: key for rule in RULES.values() for key in rule.keys}.values(),)
    rank = 9


@pytest.fixture
def with_a_new_rule_first():
    released = dict(RULES)
    RULES.clear()
    RULES.update({"newcomer": Newcomer} | released)
    yield
    del RULES["newcomer"]


@pytest.mark.parametrize(("loop", "rule"), INFERRED)
def test_a_new_rule_takes_no_loop_that_does_not_name_it(with_a_new_rule_first, loop, rule):
    # A plant that no other test has, so that nothing comes from the cache.
    plant = {"processes": ["1.2345exp(-s)/((5s+1)(s+1))"]}
    study = {"version": 1, "plant": plant, "designs": [{"structure": "single", "loops": [loop]}]}
    (design,) = tuning.evaluate(study).to_dict()["designs"]
    assert design["loops"][0]["settings"]["rule"] == rule


def test_a_new_rule_is_compared_with_no_other_change(with_a_new_rule_first):
    names = [keys.get("method", keys["rule"]) for keys in rules_to_compare()]
    assert names[:4] == ["ziegler_nichols", "lambda", "simc", "amigo"]
    assert "newcomer" in names
    assert "manual" not in names
