"""The Papers view, and the cases that it opens."""

import pytest

from components.panels.papers import rematch_card
from tests.support.user import User, nodes, text_of
from tests.support.wire import plain
from tuning.evaluation import published

CASES = [case for paper in published.papers().values() for case in paper.cases]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_case_opens_beside_its_rival(case):
    user = User().do("view.tab", "papers").do("case", case.name)
    assert len(user.study["designs"]) == 1 + bool(case.rival)
    has_run = "timeline" in user.study
    assert ("IAE of the run" if has_run else "Set-point step") in user.text
    assert "Not applied" not in user.text


def test_a_rival_known_by_its_load_controller_shows_no_set_point_response():
    user = User().do("case", "kumar-1-peer").do("designs.0.loops.0.kp", 3.5, live=True)
    drawn = {
        plot: {trace["uid"][:2] for trace in traces}
        for plot, traces in user.reply["traces"].items()
    }
    assert "d0" in drawn["plot-load"] - drawn["plot-setpoint"]
    assert "set point best" not in user.text


def test_the_papers_view_explains_a_disagreement():
    text = User().do("view.tab", "papers").do("view.paper", "sun").text
    assert "8.696 0.8696 no The printed fast gain is ten times" in text


def reading(paper):
    return User().do("view.tab", "papers").do("view.paper", paper)


@pytest.mark.parametrize("example", [1, 2, 4])
def test_ajmeri_and_ali_open_whole(example):
    user = User().do("case", f"kumar-{example}")
    assert user.study["designs"][1]["structure"] == "ajmeri_ali"
    user.do("designs.1.loops.0.lambda", 1.1 * user.loop(1, 0)["lambda"], live=True)
    assert any(trace["uid"].startswith("d1") for trace in user.reply["traces"]["plot-setpoint"])


def test_it_says_that_their_own_paper_was_not_seen():
    assert "Ajmeri and Ali’s own paper was not seen" in reading("kumar").text


def test_lee_opens_beside_example_1_and_wins_on_equal_terms():
    user = reading("padhan")
    assert "a lower load IAE (0.265 against 0.282) and a lower worst Ms (1.49 against 1.64)" in (
        user.text
    )
    assert "Lee et al. 1 0.530" in user.text
    user.do("case", "padhan-1")
    assert [user.loop(1, at)["rule"] for at in (0, 1)] == ["lee", "lee"]


def test_the_verdict_of_a_rematch_follows_its_figures():
    unequal = published.Rematch("", "", "padhan-1", "padhan-1-lee", "padhan-1-lee")
    assert "a higher load IAE (0.530 against 0.282)" in text_of(plain(rematch_card(unequal)))


@pytest.mark.parametrize(
    ("name", "iae"), [("sun-1-wave", ("0.929", "4.21")), ("sun-1-wave-mismatch", ("0.912", "5.65"))]
)
def test_suns_square_wave_opens_on_its_run(name, iae):
    user = reading("sun")
    assert "Open in Equipment" in user.text
    user.do("case", name)
    assert user.loop(0, 1)["reset_target"] == 0.2
    rows = map(text_of, user.reply["readouts"]["rows"])
    assert all(each in row for each, row in zip(iae, rows, strict=True))


def test_the_disagreements_of_every_paper_are_counted_and_each_row_opens_its_case():
    figures = [(case, each) for case in CASES for each in published.computed_case(case.name)[1]]
    differing = [case.name for case, each in figures if not each.agrees]
    user = reading("disagreements")
    assert f"{len(differing)} of {len(figures)} printed figures disagree" in user.text
    buttons = [node["props"] for node in nodes(user.reply["readouts"]["cases"])]
    assert [each["data-value"] for each in buttons if "data-field" in each] == differing
    assert "8.696 0.8696 −90.0% The printed fast gain is ten times" in user.text
    assert user.do("case", differing[0]).study["title"].startswith("Pair 3")
    assert "printed figures disagree" in user.do("view.tab", "papers").text
