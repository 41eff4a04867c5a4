"""Comparing designs."""

from tests.support.studies import study
from tests.support.user import User


def test_compare_all_adds_what_suits_and_says_why_not():
    user = User().do("compare")
    assert [design["structure"] for design in user.study["designs"]] == [
        "single",
        "cascade",
        "imc_cascade",
        "smith",
    ]
    assert "Mid-ranging (needs a second actuator)" in user.text
    assert "give it a fast input" in user.do("designs.add", "midranging").text


def names(user):
    return [design.get("name") for design in user.study["designs"]]


def test_compare_all_adds_nothing_that_declines_or_is_unstable():
    user = User().open(study("exp(-2.5s)/(s-1)") | {"designs": []}).do("compare")
    assert "Not applied" not in user.text
    assert "Ajmeri–Ali scheme: it needs a dead time under twice the unstable lag" in user.text


def test_compare_all_feeds_the_users_own_loop_forward():
    user = User("lecture").do("plant.measured_load", "exp(-9s)/(9s+1)").do("compare")
    own, fed = user.study["designs"][0], user.study["designs"][-1]
    assert (fed["loops"], fed["feedforward"]) == (own["loops"], {"rule": "lead_lag"})
    assert "a measured load" in user.text
    assert "Nothing to add" in user.do("compare").text


def test_compare_rules_keeps_what_was_there_and_says_what_had_no_room():
    user = User()
    before = user.study["designs"]
    designs = user.do("compare_rules", 0).study["designs"]
    assert designs[:2] == before
    assert names(user)[2:4] == ["Ziegler–Nichols PID, inner", "Lambda PI, inner"]
    assert all(each["loops"][1] == before[1]["loops"][1] for each in designs[2:])
    assert "Damping: the limit is 8 designs" in user.text
    assert "Not applied" not in user.text


def test_compare_rules_says_why_a_rule_cannot_apply_and_adds_none_twice():
    user = User().open(study("exp(-s)/s", {"rule": "simc", "b": 0.5})).do("compare_rules")
    assert "Cohen–Coon and ITAE: each needs a process that settles" in user.text
    assert {each["loops"][0]["b"] for each in user.study["designs"]} == {0.5}
    assert "SIMC PI" not in names(user)
    assert "Nothing to add" in user.do("designs.1.name", "Mine").do("compare_rules").text


def test_equal_robustness_names_what_it_left():
    user = User("compare-unstable").do("designs.0.loops.0.rule", "manual").do("equalise", "1,8")
    for words in (
        "Single PID is tuned by hand",
        "Parallel IMC cannot reach it",
        "Unstable Smith to a worst Ms of 1.8",
    ):
        assert words in user.text
    assert "not a number" in user.do("equalise", "x").text


def test_the_summary_names_the_leader_and_its_price():
    assert (
        "Cascade rejects this load best, with 92% less error than Single PI, at the price of "
        "being fragile (Ms 2.12 against 1.61), "
    ) in User().text
