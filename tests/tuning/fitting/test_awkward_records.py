"""Kinds of real file that once gave a wrong plant. A question is better than a wrong model."""

import datetime
from pathlib import Path

import numpy as np
import pytest

import tuning
from tests.support.loops import Lag, Loop, coloured, steps, tuned
from tests.support.plant_tests import as_csv, attempt, first_order, fitted, recorded, response
from tuning.fitting import WhichColumnError

RECORDINGS = Path(__file__).parents[2] / "recordings"
PLANT, TRUTH = pytest.approx([2, 60, 20], rel=0.03), pytest.approx([1.6, 25, 7], rel=0.03)
T, U, Y = recorded()
RNG = np.random.default_rng


def read(name):
    return (RECORDINGS / f"{name}.csv").read_bytes()


@pytest.mark.parametrize(
    "name", ["clock-with-dashes", "coarse-sensor-called-compressed", "cold-start-called-wrong-way"]
)
def test_an_awkward_record_gives_its_plant(name):
    assert first_order(read(name)) == PLANT
    assert "wrong way" not in str(fitted(read(name)))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("milliseconds-after-a-comma", "needs a column for the input"),
        ("serial-log-with-terms", "milliseconds or seconds"),
        ("sticky-valve-one-step", "may stick"),
        ("dead-measurement", "'FC3.PV' never moves"),
        ("feedforward-hides-the-plant", "does not clearly follow"),
        ("step-advice-past-the-range", "move 'Temp' by 5."),
    ],
)
def test_a_record_with_no_sure_plant_says_why(name, words):
    assert words in attempt(read(name)).problem.reason


def test_a_serial_log_gives_its_plant_once_its_questions_are_answered():
    question = attempt(read("serial-log-with-terms"), time_unit="ms").problem
    assert [each.column.number for each in question.candidates] == [2, 4]
    (fit,) = fitted(read("serial-log-with-terms"), time_unit="ms", outputs=["2"])["fits"]
    assert (fit["input"], [fit["gain"], *fit["lags"], fit["delay"]]) == ("column 3", PLANT)


def test_an_output_may_answer_within_its_own_row():
    (fit,) = fitted(read("random-input-in-manual"))["fits"]
    assert [fit["gain"], *fit["lags"], fit["delay"]] == pytest.approx([2, 60, 0], rel=0.01)
    assert fit["uncertainty"]["delay"] == 20


def test_two_slow_outputs_in_parallel_do_not_ring():
    found = fitted(read("two-slow-outputs-in-parallel"), input="u", outputs=["y1", "y2"])
    assert found["plant"]["wiring"] == "parallel"
    assert [fit["model"] for fit in found["fits"]] == ["second", "first"]


def test_the_running_controller_is_offered_as_it_was():
    found = fitted(read("slave-loses-its-integral"))["controller"]
    assert [found["kc"], found["ti"]] == pytest.approx([0.2, 160], rel=0.12)


@pytest.mark.parametrize("fault", ["feedforward", "two tunings"])
def test_settings_that_do_not_explain_the_output_are_not_offered(fault):
    plant, r = Lag(2, 20, 5), steps(900, {60: 5, 330: -8, 640: 4})
    made = Loop(plant, *tuned(plant), r, noise=coloured(RNG(0), 900, 0.03, 1)).run()
    u, load = made.columns["OP"], steps(900, {200: 3, 500: -5})
    changed = {
        "feedforward": {"OP": u - load, "DV": load},
        "two tunings": {"OP": u[0] + np.cumsum(np.diff(u, prepend=u[0]) * (1 + 3 * (r < 0)))},
    }
    assert attempt(made.csv()).diagnosis.controller
    assert not attempt(made.csv(**changed[fault])).diagnosis.controller


@pytest.mark.parametrize(
    "spelling",
    [
        "%H-%M-%S",
        "%H.%M.%S",
        "%H_%M_%S",
        "%Hh%Mm%Ss",
        "%H-%M-%S.%f",
        "%Y-%m-%d %H-%M-%S",
        "%Y-%m-%d_%H-%M-%S",
        "%d.%m.%Y %H.%M.%S",
        "%Y%m%d_%H%M%S",
        "%Y-%m-%d %H:%M:%S,000",
    ],
)
def test_a_clock_may_have_any_separator(spelling):
    start = datetime.datetime(2031, 3, 14, 9, 5)
    stamps = (f"{start + datetime.timedelta(seconds=t):{spelling}}" for t in T)
    rows = map("{},{},{}".format, stamps, U, Y)
    assert first_order("\n".join(["Time,Heater,Temp", *rows])) == TRUTH


def test_short_dates_are_not_taken_for_a_clock():
    days = (datetime.date(2021, 1, 1) + datetime.timedelta(days=at) for at in range(len(T)))
    rows = map("{:%y-%m-%d},{},{}".format, days, U, Y)
    (fit,) = fitted("\n".join(["Date,Heater,Temp", *rows]), dates="year-first")["fits"]
    assert fit["lags"] == pytest.approx([12.5 * 86400], rel=0.03)


@pytest.mark.parametrize(
    "extra",
    [
        np.arange(len(T)) * 47 % 1000 + RNG(0).integers(0, 5, len(T)),
        np.arange(len(T)) % 60,
        np.cumsum(U),
        np.cumsum(70 - Y).round(3),
        np.cumsum(np.diff(U, prepend=40) != 0),
    ],
    ids=["milliseconds", "seconds", "total of the input", "sum of the error", "count of moves"],
)
def test_a_counter_or_a_running_sum_takes_no_role(extra):
    found = fitted(as_csv(T, extra, U, Y, header=""))
    assert [(fit["input"], fit["output"]) for fit in found["fits"]] == [("column 3", "column 4")]
    assert "load_fit" not in found


@pytest.mark.parametrize("columns", [[2], [1], [1, 2]], ids=["output", "input", "both"])
@pytest.mark.parametrize("rows", [[50], [30, 31, 32, 120, 160, 161]], ids=["once", "often"])
def test_dropouts_to_zero_are_left_out(columns, rows):
    table = np.array([T, U, Y])
    table[np.ix_(columns, rows)] = 0
    assert first_order(as_csv(*table)) == TRUTH
    assert "drops out to 0" in " ".join(fitted(as_csv(*table))["notes"])


def test_an_input_that_is_switched_off_for_a_while_is_no_dropout():
    moves = {20: 10, 170: -50, 200: 50}
    assert first_order(as_csv(*recorded(steps=moves))) == TRUTH


def test_jitter_in_the_last_digit_is_no_move():
    jitter = 0.01 * RNG(0).integers(-1, 2, (2, len(T)))
    made = attempt(as_csv(T, U + jitter[0], Y, 60 + jitter[1], header="Time,OP,PV,SP"))
    assert (made.recording.input.levels, made.recording.set_point.levels) == (4, 1)
    assert (made.segments.auto.any(), made.fitted.outputs[0].warnings) == (False, [])
    dead = as_csv(T, U, 20 + jitter[0], Y, header="Time,FC1.OP,FC1.PV,FC1.SP")
    assert "'FC1.PV' never moves" in attempt(dead).problem.reason


@pytest.mark.parametrize(
    ("content", "candidates"),
    [
        (as_csv(T, U, Y, header="Time,PV,OP"), ["OP", "PV"]),
        (
            as_csv(
                T,
                U,
                U[::-1],
                Y,
                2 * Y[0] - response(1, [9, 1], 2, T, {110: -5, 230: 15, 380: -10}),
                header="Time,Q1,Q2,T1,T2",
            ),
            ["Q1", "Q2"],
        ),
    ],
    ids=["names against behaviour", "names that tie"],
)
def test_a_doubt_about_the_input_shows_its_candidates(content, candidates):
    question = attempt(content).problem
    assert isinstance(question, WhichColumnError)
    assert sorted(each.column.name for each in question.candidates) == candidates


def test_an_output_that_the_user_left_out_is_not_taken_for_a_load():
    other = (20 + response(0.5, [25 * 60, 85, 1], 12, T) + RNG(1).normal(0, 0.1, len(T))) // 0.32
    found = fitted(as_csv(T, U, Y, other, header="Time,Q1,T1,T2"), outputs=["T1"])
    assert ("load_fit" in found, found["fits"]) == (
        False,
        fitted(as_csv(T, U, Y, header="Time,Q1,T1"))["fits"],
    )


def test_the_operating_point_is_where_the_plant_rested():
    t = np.append(0, np.arange(300.0))
    content = as_csv(t, 50.0 * (np.arange(301) > 0), 21 + response(0.7, [60, 1], 5, t, {0: 50}))
    starts = [
        tuning.fit(each)["study"]["signals"]
        for each in (content.encode(), read("cold-start-called-wrong-way"))
    ]
    assert [(each["u"]["start"], each["y"]["start"]) for each in starts] == [
        (0, 21),
        (0, pytest.approx(20, abs=1)),
    ]


def test_a_slow_outer_process_keeps_the_record_that_it_needs():
    rows, inner = 9000, Lag(1.5, 4, 1)
    r = steps(rows, {600: 5, 3400: -9, 6200: 4})
    made = Loop(inner, *tuned(inner, 6), r, noise=coloured(RNG(0), rows, 0.05, 0)).run()
    outer = (
        90
        + Lag(0.8, 360, 30).response(made.columns["PV"] - 70, 1)
        + coloured(RNG(1), rows, 0.05, 3)
    )
    columns = {f"FIC1.{name}": each for name, each in made.columns.items()} | {"TIC2.PV": outer}
    content = as_csv(np.arange(rows), *columns.values(), header=",".join(["Time (s)", *columns]))
    for choices in ({}, {"input": "FIC1.PV", "outputs": ["TIC2.PV"]}):
        fit = fitted(content, **choices)["fits"][-1]
        assert abs(fit["lags"][0] - 360) < fit["uncertainty"]["lag"] < 6
