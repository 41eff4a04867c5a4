"""What the server does with each thing that a user can do."""

import random

import pytest

from app import server
from components.state import evaluated
from components.views import TABS
from tests.support.user import User, nodes
from tests.support.wire import answer
from tuning.study import EXAMPLES, preset

OUTER = "designs.1.loops.1"
TYPED = [
    "",
    "0",
    "-1",
    "1e-12",
    "1e12",
    "1e999",
    "0,5",
    "3",
    "40",
    "1 2",
    "abc",
    "<b>",
    "1/(s-1)",
    "exp(-s)/s^2",
    "1/(s^2+1)",
    "2",
    "exp(-9s)",
    "(1-s)/(1+s)",
    "s/(s+1)^2",
]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_preset_opens(name):
    user = User(name)
    assert user.study["plant"]["processes"] == preset(name)["plant"]["processes"]
    assert "Not applied" not in user.text
    for tab in TABS:
        assert "Not applied" not in user.do("view.tab", tab).text


def test_a_drag_recomputes_and_sends_only_the_design_that_moved(monkeypatch):
    user, built, real = User(), [], evaluated.ClosedLoop.__init__
    monkeypatch.setattr(
        evaluated.ClosedLoop,
        "__init__",
        lambda self, spec, *plants: built.append(spec.structure) or real(self, spec, *plants),
    )
    before = user.page
    user.do(f"{OUTER}.lambda", 3.21987, live=True)
    assert built == ["cascade"]
    assert {trace["uid"][:2] for traces in user.reply["traces"].values() for trace in traces} == {
        "d1"
    }
    assert (user.page["axes"], user.study["horizon"]) == (
        before["axes"],
        before["study"]["horizon"],
    )


def test_gain_lags_and_dead_time_write_the_text():
    user = User()
    for part, value in [
        ("gain", "-1,5"),
        ("lags", "-20; 2"),
        ("delay", "0.25"),
        ("integrators", "1"),
    ]:
        user.do(f"plant.processes.1.{part}", value)
    assert user.study["plant"]["processes"][1] == "-1.5 exp(-0.25s)/(s(20s-1)(2s+1))"


def test_a_typing_error_stays_while_other_things_change():
    user = User()
    good = user.study["plant"]
    user.do("plant.processes.0", "1/5s+1").do(f"{OUTER}.b", 0.7)
    assert user.study["plant"] == good
    assert "/(5s+1)" in user.text
    assert user.page["drafts"]["plant.processes.0"]["value"] == "1/5s+1"
    assert not user.do("plant.processes.0.gain", 2).page["drafts"]


def test_an_impossible_edit_waits_until_it_becomes_possible():
    user = User("boskovic-05").do(f"{OUTER}.rule", "simc")
    assert "not for unstable" in user.draft(f"{OUTER}.rule")
    assert user.loop(1, 1)["rule"] == "synthesis"
    user.do("plant.processes.1.lags", "10")
    assert (user.loop(1, 1)["rule"], user.page["drafts"]) == ("simc", {})


def test_switching_to_ms_or_to_manual_keeps_the_tuning():
    user = User().do(f"{OUTER}.by", "ms")
    assert user.loop(1, 1)["ms"] == pytest.approx(2.006)
    assert user.do(f"{OUTER}.by", "lambda").loop(1, 1)["lambda"] == pytest.approx(2.05, rel=1e-3)
    user.do(f"{OUTER}.rule", "manual").do(f"{OUTER}.form", "gains")
    assert user.loop(1, 1)["kp"] == pytest.approx(0.5524, rel=1e-3)


def test_a_cascade_follows_the_layout():
    user = User().do("plant.layout", "series-3")
    assert len(user.study["designs"][1]["loops"]) == 3
    assert "second measurement" in user.do("plant.layout", "series-1").text
    assert "Not applied" not in user.do("plant.layout", "parallel-2").text


def test_retune_replaces_a_rule_that_no_longer_applies():
    user = User().do("plant.processes.1", "exp(-s)/(20s-1)")
    assert "not for unstable" in user.text
    assert "Not applied" not in user.do("designs.retune").text


def test_designs_keep_their_colours_and_stop_at_eight():
    user = User().do("designs.0.remove")
    assert [entry["colour"] for entry in user.study["view"]["designs"]] == [1]
    for _ in range(8):
        user.do("designs.1.duplicate")
    assert len({entry["colour"] for entry in user.study["view"]["designs"]}) == 8
    assert "limit is 8" in user.text


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_no_sequence_of_edits_goes_unanswered(seed):
    rng = random.Random(seed)
    user = User(rng.choice(EXAMPLES))
    for _ in range(40):
        edits = [each for each in user.fields() if each["props"]["data-field"] != "download"]
        node = rng.choice(edits)
        choices = [each["props"]["value"] for each in nodes(node) if each["type"] == "Option"]
        value = (
            node["props"]["data-value"]
            if node["type"] == "Button"
            else rng.choice(choices or TYPED)
        )
        user.do(node["props"]["data-field"], value)
        assert user.draft(node["props"]["data-field"]) in user.text


@pytest.mark.parametrize(
    "field", ["", "nothing", "designs.7.remove", "designs.x.name", "plant.processes.9", "view"]
)
def test_an_edit_from_nowhere_changes_nothing(field):
    page = User().page
    reply = answer({"page": page, "edits": [{"field": field}]})
    assert "left out" in reply["notice"]
    assert reply["page"] == page


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{}", b'{"output": "x"}', b"\xff", b"x" * 2_000_000], ids=len
)
def test_a_damaged_request_is_no_server_error(body):
    reply = server.test_client().post(
        "/_dash-update-component", data=body, content_type="application/json"
    )
    assert 400 <= reply.status_code < 500


def test_a_change_of_layout_loses_no_process():
    user = User().do("actual.processes.1", "3/(5s+1)")
    typed = user.study["plant"]["processes"]
    user.do("plant.layout", "series-1").do("plant.layout", "parallel-2")
    assert user.study["plant"]["processes"] == typed
    assert user.study["actual"]["processes"] == [typed[0], "3/(5s+1)"]


def test_equal_robustness_does_not_pass_over_a_refused_target():
    user = User().do("equalise", "0.5")
    designs = user.study["designs"]
    assert user.do("equalise").study["designs"] == designs


@pytest.mark.parametrize(
    ("example", "design"),
    [("compare-stable", 2), ("compare-stable", 3), ("compare-stable", 4), ("compare-unstable", 3)],
    ids=["imc_cascade", "midranging", "smith", "unstable_smith"],
)
@pytest.mark.slow
def test_every_analysis_draws_for_the_structures_with_a_model_or_two_actuators(example, design):
    user = User(example).do("compare").do("view.selected", design)
    for other in set(range(len(user.study["designs"]))) - {design}:
        user.do(f"designs.{other}.hidden", "true")
    for job in (job for tab in TABS.values() for job in tab.jobs if job.name != "best"):
        assert {"Graph", "Table"} & {node["type"] for node in nodes(user.finish(job.name))}, (
            job.name
        )
