"""Every lesson against the engine, and a lecturer's own."""

import re

import pytest

from components.command_line import main
from components.lessons import lessons, read_lesson
from components.lessons.quantities import SWITCH, as_typed
from components.terminal.lesson_check import faults, with_knobs
from tests.support.browser import ROOT
from tests.support.user import User, nodes
from tuning import StudyError

OWN = re.search(r"```toml(.*?)```", (ROOT / "docs/lessons.md").read_text("utf-8"), re.S)[1]
STEPS = {
    f"{name}/{number}": step
    for name, lesson in lessons().items()
    for number, step in enumerate(lesson.steps)
}


def test_the_lessons_are_in_teaching_order_under_the_names_that_links_use():
    assert " ".join(lessons()) == (
        "pid dead-time windup cascade feedforward parallel smith wrong-model unstable midranging "
        "noise surge-tank"
    )


def test_a_goal_says_worst_ms_where_the_design_has_more_than_one():
    for step in STEPS.values():
        for goal in step.challenge.goals:
            if goal.figure.endswith(".ms"):
                structure = step.study["designs"][int(goal.figure[0])]["structure"]
                assert goal.label == ("Ms" if structure == "single" else "Worst Ms")


@pytest.mark.parametrize("name", lessons())
def test_challenges_can_be_met_but_not_at_the_start_and_quoted_figures_are_right(name):
    assert faults(lessons()[name]) == []


@pytest.mark.parametrize("place", STEPS)
def test_a_step_can_be_played_through(place):
    step, user = STEPS[place], User().do("lesson", place)
    sliders = [
        n["props"]["data-field"] for n in user.fields() if n["props"].get("className") == "slider"
    ]
    assert sliders == [knob.field for knob in step.knobs if knob.field != SWITCH]
    assert "Right." not in user.text
    assert "Right." in user.do("guess", step.prediction.answer).text
    assert "pinned" in user.text
    assert "Done." not in user.text
    solved = with_knobs(step, step.challenge.solved)
    user.do("lesson", place)
    for field, value in step.challenge.solved.items():
        user.do(field, as_typed(field, value), live=True)
    assert "Done." not in user.text  # until the student lets go
    assert "Done." in user.do("show").text
    assert step.holds(solved)
    assert "Done." in user.do("link", user.do("show").reply["link"]).text


@pytest.mark.parametrize("place", STEPS)
def test_a_solution_is_wider_than_a_slider_step(place):
    step = STEPS[place]
    for field, value in step.challenge.solved.items():
        for factor in (0.975, 1.025):
            now = with_knobs(step, step.challenge.solved | {field: value * factor})
            assert all(goal.is_met(now) for goal in step.challenge.goals)


@pytest.mark.parametrize(
    ("field", "value"),
    [("plant.processes.0", "1/(s+1)"), ("designs.0.remove", ""), ("steps.load", "0.01")],
)
def test_a_study_changed_elsewhere_no_longer_counts(field, value):
    user = User().do("lesson", "dead-time/1").do(field, value)
    assert "no longer this step's" in user.text


@pytest.mark.parametrize(
    ("place", "field", "value"),
    [("windup/0", "limits.valve.rate", "1"), ("windup/1", "valve.curvature", "1")],
)
def test_nor_does_a_run_on_other_equipment(place, field, value):
    assert "no longer this step's" in User().do("lesson", place).do(field, value).text


def test_a_goal_shows_how_near_it_is():
    def bars(user):
        return [float(n["props"]["value"]) for n in nodes(user.tree) if n["type"] == "Progress"]

    user = User().do("lesson", "pid/0")
    assert bars(user) == pytest.approx([0.5 / 0.8, 1], abs=1e-3)
    assert bars(user.do("designs.0.loops.0.kp", 3, live=True))[0] == pytest.approx(0.75 / 0.8, 1e-3)
    assert bars(user.do("designs.0.loops.0.kp", 50)) == [0, 0]


def test_a_lecturers_lesson_is_checked_and_offered(tmp_path, monkeypatch, capsys):
    (file := tmp_path / "7-level.toml").write_text(OWN, "utf-8")
    assert main(["lesson", str(file)]) == 0
    assert "every figure is right" in capsys.readouterr().out
    monkeypatch.setenv("LOOPWRIGHT_LESSONS", str(tmp_path))
    lessons.cache_clear()
    try:
        assert "Challenge" in User().do("lesson", "level/0").text
    finally:
        lessons.cache_clear()


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("[1.70]", "[1.75]", "0.ms at 'tried' is 1.70, not 1.75"),
        ("[1.70](0.ms tried)", "1.70", "1.70 is neither a setting"),
        ("(0.ms tried)", "(3.ms tried)", "names a design"),
        ("at_most = 1.5", "at_most = 1.01", "not met at 'solved'"),
        ("at_most = 20", "at_most = 2000", "is met at 'start'"),
    ],
)
def test_the_check_finds_each_kind_of_fault(tmp_path, old, new, fault):
    (file := tmp_path / "own.toml").write_text(OWN.replace(old, new), "utf-8")
    assert fault in " ".join(faults(read_lesson(file)))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("answer = 2", "answer = 7", "number of a choice"),
        ("answer = 2", "answer 2", "not valid TOML"),
        ("moral", "morale", "moral"),
        ("exp(-2s)", "exp(2s)", "plant.processes.0"),
        (", tau_c = 12", "", "starting value"),
        (", range = [0.5, 20]", "", "needs a range"),
        ('"nyquist"', '"measured_load"', "no measured_load"),
    ],
)
def test_a_malformed_lesson_is_refused_by_its_cause(tmp_path, old, new, cause):
    (file := tmp_path / "own.toml").write_text(OWN.replace(old, new), "utf-8")
    with pytest.raises(StudyError, match=cause):
        read_lesson(file)


@pytest.mark.parametrize("place", STEPS)
def test_an_emptied_box_leaves_the_student_in_the_step(place):
    user = User().do("lesson", place)
    for knob in (each for each in STEPS[place].knobs if each.field != SWITCH):
        study = user.study
        assert "Challenge" in user.do(knob.field, "").text
        message = user.draft(knob.field)
        assert knob.label in message
        assert (user.study, message in user.text) == (study, True)


def test_less_gain_alone_makes_the_level_cross_its_set_point_and_a_longer_ti_does_not():
    step = STEPS["surge-tank/1"]
    start, tried, solved = (
        with_knobs(step, knobs).designs[0].result.responses["load"].signals["y"].min()
        for knobs in ({}, step.prediction.tried, step.challenge.solved)
    )
    assert tried < -5
    assert min(start, solved) > -1e-3


def test_the_outflow_passes_the_inflow_only_with_integral_action():
    step = STEPS["surge-tank/2"]
    start, tried = (
        with_knobs(step, knobs).designs[0].result.responses["load"].signals["u"].max()
        for knobs in ({}, step.prediction.tried)
    )
    assert start == pytest.approx(10, abs=1e-3)
    assert tried > 12


def test_the_smith_step_is_not_met_until_the_error_is_back_at_0():
    user = User().do("lesson", "smith/1").do("designs.1.loops.0.tau_c", 7.5)
    assert "Done." in user.text
    assert "Done." not in user.do("mismatch.processes.0.delay", 2).text
