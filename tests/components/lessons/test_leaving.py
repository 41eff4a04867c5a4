"""The user's own study, which waits while a lesson has its place."""

import json

import pytest

from tests.support.user import User, text_of


@pytest.fixture
def user():
    """With a moved knob, pinned curves and a refused entry."""
    user = User().do("pin", "true").do("designs.1.loops.1.lambda", 3.21)
    return user.do("designs.0.loops.0.tau_c", "fast").do("view.tab", "tune")


def work_in(user):
    return user.page | {"epochs": None}


def ways_back(user):
    return [n["props"]["data-value"] for n in user.fields() if text_of(n) == "My study"]


def test_one_step_brings_it_back_whole_after_any_number_of_lessons(user):
    own = work_in(user)
    user.do("view.tab", "learn").do("lesson", "pid/0").do("guess", 1).do("lesson", "windup/1")
    assert ways_back(user) == ["tune"]
    assert work_in(user.do("leave", "tune")) == own
    assert ways_back(user) == []


def test_it_waits_through_other_views_and_changes_made_there(user):
    own = user.study
    user.do("lesson", "pid/0").do("view.tab", "equipment").do("plant.processes.0", "1/(s+1)")
    assert ways_back(user) == ["equipment"]
    assert user.do("lesson", "pid/1").do("leave", "tune").study == own


def test_a_link_to_a_lesson_sets_it_aside_and_does_not_hold_it(user):
    own, link = user.study, User().do("lesson", "pid/0").reply["link"]
    assert user.do("link", link).reply["link"] == link
    assert user.do("leave", "tune").study == own


def test_it_is_handed_back_after_a_reload(user):
    own = work_in(user)
    link, kept = user.do("lesson", "pid/0").reply["link"], json.dumps(user.page["own"])
    user.page = None
    assert work_in(user.do("link", link).do("own", kept).do("leave", "tune")) == own


def test_a_study_opened_during_a_lesson_becomes_the_users_own(user):
    own = user.do("lesson", "pid/0").do("view.tab", "tune").do("example", "lecture").study
    assert ways_back(user) == []
    assert user.do("lesson", "pid/0").do("leave", "tune").study["plant"] == own["plant"]


def test_it_waits_through_a_papers_case_too(user):
    own = user.study
    user.do("lesson", "pid/0").do("view.tab", "papers").do("case", "padhan-1")
    assert ways_back(user) == ["tune"]
    assert user.do("lesson", "pid/1").do("leave", "tune").study == own
