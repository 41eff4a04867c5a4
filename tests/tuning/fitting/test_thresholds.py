"""Records just past the fitter's thresholds. benchmarks/thresholds.py doubles each to check."""

import numpy as np
import pytest

from tests.support.loops import Lag, Loop, coloured, steps, tuned
from tests.support.plant_tests import as_csv, attempt, fitted, recorded, response
from tuning.fitting.diagnosis.cycle import find_cycle

T, U, Y = recorded()
ROWS, PLANT, RNG = 750, Lag(2, 20, 5), np.random.default_rng
TIME, MOVES = np.arange(float(ROWS)), steps(ROWS, {60: 5, 300: -8, 540: 4})


def said(content, **choices):
    found = fitted(content, **choices)
    return " ".join([*found["notes"], *found["fits"][0]["warnings"]])


def loop(r=MOVES, noise=0.03, **changed):
    return Loop(PLANT, *tuned(PLANT), r, noise=coloured(RNG(0), ROWS, noise, 0), **changed).run()


def test_a_clean_record_shows_a_second_lag_of_a_fortieth():
    (fit,) = fitted(as_csv(*recorded(2, [40 * 1.6, 41.6, 1], 5, noise=0)))["fits"]
    assert fit["lags"] == pytest.approx([40, 1.6], rel=0.05)
    assert fit["uncertainty"]["gain"] < 0.004


def test_a_step_of_a_third_of_the_largest_is_a_move():
    assert list(attempt(as_csv(T, U, Y)).segments.samples[0].moves) == [20, 170, 290]


def test_a_set_point_that_moves_three_times_the_error_outweighs_a_bump_in_manual():
    by_hand = np.where(TIME < 150, steps(ROWS, {20: 0.5, 80: -0.5}), np.nan)
    made = loop(steps(ROWS, {400: 0.8}), 0.2, manual=by_hand)
    assert attempt(made.csv()).segments.in_auto.any()


def test_twenty_frozen_rows_are_left_out():
    assert "frozen" in said(as_csv(T, U, np.where((T > 100) & (T < 142), Y[50], Y)))


@pytest.mark.parametrize(("rows", "is_glitch"), [(1, True), (40, False)])
def test_a_small_spike_is_a_glitch_and_a_long_shift_is_not(rows, is_glitch):
    y = Y + 1.8 * ((T >= 80) & (80 + 2 * rows > T))
    assert ("glitch" in said(as_csv(T, U, y))) == is_glitch


def test_one_row_stored_in_five_is_called_compressed():
    y = loop().columns["PV"]
    assert "compression" in said(loop().csv(PV=np.interp(TIME, TIME[::5], y[::5])))


def test_a_set_point_that_was_not_recorded_shows_by_a_modest_kick():
    made = attempt(loop(steps(ROWS, {100: 0.7, 400: -0.7})).csv(SP=None))
    assert {100, 400} <= {*made.segments.samples[0].moves}


def test_a_kick_that_just_stands_above_a_noisy_input_gives_the_plant():
    made = loop(steps(ROWS, {100: 2, 400: -2}), 0.2)
    (fit,) = fitted(made.csv(SP=None, OP=made.columns["OP"] + RNG(2).normal(0, 0.05, ROWS)))["fits"]
    assert [fit["gain"], *fit["lags"], fit["delay"]] == pytest.approx([2, 20, 5], rel=0.05)


def test_a_smooth_input_beside_a_noisy_log_of_the_measurement_is_no_sweep():
    made = loop(0 * MOVES, 0, upset=3 * np.sin(TIME / 12))
    logged = made.columns["PV"] + RNG(0).normal(0, 0.2, ROWS)
    found = attempt(made.csv(OP=made.columns["OP"].round(2), PV=logged))
    assert found.segments.auto.all()
    assert "shows the controller and not the plant" in found.problem.reason


def test_a_coarse_input_that_a_pid_law_explains_poorly_is_in_manual():
    u = coloured(RNG(1), ROWS, 3, 30)
    made = loop(manual=u, noise=0.002)
    assert not attempt(made.csv(SP=None)).segments.auto.any()


def test_a_narrow_dead_band_under_a_little_noise_is_found():
    by_hand = steps(ROWS, {60: 4, 170: 4, 280: -4, 390: -4, 500: 4, 610: 4})
    assert "stick" in said(loop(manual=by_hand, stick=0.8, noise=0.3).csv(SP=None))


def test_a_band_of_two_fifths_of_the_travel_in_auto_gives_a_finding_and_no_model():
    made = attempt(loop(stick=3, jump=1.5).csv())
    assert made.fitted is None
    assert "The valve sticks: 'OP' travels about 3 " in made.problem.reason


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (recorded(noise=4.5), "only loosely"),
        (recorded(3, [200, 1], steps={150: 10}), "extrapolated"),
        ((T, U, Y + 2.4 * np.sin(T / 23)), "misses the data by"),
    ],
)
def test_a_weakness_is_named_from_its_threshold_on(record, words):
    assert words in said(as_csv(*record))


def test_a_test_of_two_lags_length_is_not_called_short():
    assert "extrapolated" not in said(as_csv(*recorded(3, [180, 1], steps={20: 10})))


def test_a_loop_in_auto_that_misses_at_its_moves_says_so():
    made = loop()
    bent = made.columns["OP"] + 0.15 * (made.columns["OP"] - 45) ** 2
    assert "misses just where" in said(made.csv(OP=bent), mode="auto")


def test_one_smooth_answer_to_one_step_follows_its_input():
    t, u, y = recorded(2, [90, 1], steps={6: 10}, noise=0.02)
    wander = Lag(1, 10, 0).response(coloured(RNG(3), len(t), 1, 60), 1)
    assert fitted(as_csv(t, u, y + 0.6 * wander))["fits"][0]["gain"] == pytest.approx(2, rel=0.15)


def test_a_plain_answer_in_few_rows_gives_a_loose_model_and_not_a_refusal():
    record = recorded(2, [144, 24, 1], 1, t=T[:16], steps={4: 10}, noise=0.3, seed=196)
    (fit,) = fitted(as_csv(*record))["fits"]
    assert fit["gain"] == pytest.approx(2, rel=0.15)
    assert "only loosely" in " ".join(fit["warnings"])


@pytest.mark.parametrize(
    "error",
    [
        np.sin(TIME / 5) + coloured(RNG(0), ROWS, 0.8, 4),
        np.sin(TIME / 5) * np.exp(-TIME / 600),
        np.sin(TIME / 5) + 2.4 * np.cos(TIME / 119),
    ],
    ids=["in coloured noise", "slowly fading", "on a slow swing"],
)
def test_a_modest_cycle_is_found(error):
    assert find_cycle(TIME, np.zeros(ROWS), error).period == pytest.approx(31.4, rel=0.05)


def test_a_cycle_of_sixteen_rows_has_a_shape():
    assert find_cycle(TIME, np.zeros(ROWS), np.sin(TIME * np.pi / 8.1)).is_smooth


def test_a_pi_controller_that_runs_between_the_rows_is_given_no_derivative():
    made = loop(upset=coloured(RNG(4), ROWS, 1, 50), scans=3)
    found = fitted(made.csv(OP=made.columns["OP"].round(1)))["controller"]
    assert (found["kc"], found["ti"]) == pytest.approx(tuned(PLANT), rel=0.05)
    assert "td" not in found


def test_the_proposed_test_stands_above_the_noise_the_cycle_and_the_band():
    quiet = attempt(loop(0 * MOVES, 0.5).csv()).diagnosis.test
    assert all(words in quiet for words in ("by 6 and back", "at least 100 s"))
    assert "by 3 and back" in attempt(loop(0 * MOVES, 0.27).csv()).diagnosis.test
    assert "at least 30 s" in attempt(loop(0 * MOVES, 0.5).csv(SP=None)).diagnosis.test
    assert "by 4 and back" in attempt(loop(0 * MOVES, upset=np.sin(TIME / 9)).csv()).diagnosis.test
    assert (
        "by 4, twice"
        in attempt(loop(0 * MOVES, stick=1.2, jump=0.6, upset=1.0).csv()).diagnosis.test
    )


def outputs_of(*lags, noise=0.2):
    columns = [
        20 + response(1, [lag, 1], 2, T) + RNG(at).normal(0, noise, len(T))
        for at, lag in enumerate(lags)
    ]
    names = ",".join(f"T{at}" for at in range(1, len(lags) + 1))
    return [
        each.column.name
        for each in attempt(as_csv(T, U, *columns, header=f"Time,Valve,{names}")).recording.outputs
    ]


def test_outputs_are_two_places_if_their_times_differ_enough():
    assert outputs_of(20, 30) == outputs_of(20, 44, 46) == ["T1", "T2"]


def test_a_sensor_that_is_nearly_a_copy_is_its_own():
    assert "computed" not in said(
        as_csv(T, U, Y, Y + RNG(5).normal(0, 0.1, len(T)), header="Time,a,b,c")
    )


def test_two_quiet_sensors_of_one_place_are_not_called_a_formula():
    clean = recorded(noise=0)[2]
    twins = (clean + RNG(seed).normal(0, 0.04, len(T)) for seed in (1, 5))
    notes = said(as_csv(T, U, *twins, header="Time,a,b,c"))
    assert "The input also moves 'c'" in notes
    assert "computed" not in notes


@pytest.mark.parametrize(("offset", "is_set_point"), [(0, True), (0.22, False)])
def test_an_unnamed_level_is_the_set_point_only_if_the_loop_keeps_to_it(offset, is_set_point):
    made = loop(0 * MOVES, upset=MOVES)
    level = made.columns["SP"] + offset * np.ptp(made.columns["PV"])
    assert bool(attempt(made.csv(SP=None, x7=level)).recording.set_point) == is_set_point


def test_of_two_inputs_the_one_that_fits_four_times_as_well_is_taken():
    other = U + 0.0
    other[86:88] = U[84]
    y = Y + RNG(0).normal(0, 0.2, len(T))
    assert attempt(as_csv(T, other, U, y, header="Time,a,b,c")).recording.input.column.name == "b"
