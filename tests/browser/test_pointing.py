"""What is pointed at is drawn on the plots, and measures what the table says."""

import numpy as np
import pytest

from tests.support.overlays import PICTURES, drawn, label_faults, move_to, point_at, said
from tests.support.studies import manual, study
from tests.support.user import User
from tuning.study import to_fragment

# More offsets than there is room to label, and the last design is unstable.
CROWDED = study("exp(-s)/((5s+1)(3s+1))", horizon=60) | {
    "signals": {"y": {"unit": "°C", "start": 80}, "u": {"unit": "%", "start": 40}},
    "steps": {"setpoint": -5},
    "view": {"selected": 3},
    "designs": [
        {"structure": "single", "loops": [manual(gain, kd=2, den=[0.05, 1])]}
        for gain in (0.5, 1, 2, 4, 30)
    ],
}


def number(text):
    return pytest.approx(float(text.split()[-1].replace("−", "-")), rel=0.012)


def on_plane(points):
    return np.array(points) @ [1, 1j]


def dimmed(board):
    script = """groups => groups.filter(group => getComputedStyle(group).opacity < 0.3)
        .map(group => group.__data__[0].trace.uid.slice(0, 2))"""
    return set(board.page.eval_on_selector_all("main .scatterlayer .trace", script))


def test_each_figure_is_drawn_at_its_size_with_no_request(board):
    board.edit("view.all_figures", "true")
    assert label_faults(board) == [[], 4]
    board.requests.clear()

    cell = point_at(board, "row-2", "overshoot", "setpoint")
    [[(_, base), (_, top)]] = drawn(board, "setpoint", "d2y")
    assert (base, 100 * (top - 1)) == (pytest.approx(1, abs=1e-3), number(cell))
    assert said(board, "setpoint").startswith(f"Overshoot {cell}%")
    assert dimmed(board) == {"d0", "d1", "d3"}
    cell = point_at(board, "row-0", "settling_time", "setpoint")
    [[(time, edge)]] = drawn(board, "setpoint", "d0y", ".dot")
    assert (time, abs(edge - 1)) == (number(cell), pytest.approx(0.02, abs=1e-3))
    cell = point_at(board, "row-3", "iae", "load")
    t, y = np.array(drawn(board, "load", "d3y", ".area")[0]).T
    assert np.trapezoid(np.abs(y), t) == number(cell)
    cell = point_at(board, "row-1", "tv", "setpoint")
    assert sum(abs(b[1] - a[1]) for a, b in drawn(board, "setpoint", "d1u")) == number(cell)

    cell = point_at(board, "row-0", "worst_ms")
    centre, touch = on_plane(drawn(board, "nyquist", "d0locus")[0])
    assert 1 / abs(touch - centre) == number(cell)
    cell = point_at(board, "row-3", "worst_ms")
    assert said(board, "nyquist") == f"Worst Ms {cell} is the inner loop’s"
    assert drawn(board, "nyquist", "d3locus", ":is(path, circle)") == []
    cell = point_at(board, "row-0", "gain_up")
    assert 1 / drawn(board, "bode", "d0size")[0][1][1] == number(cell)
    assert -1 / drawn(board, "nyquist", "d0locus")[0][1][0] == number(cell)
    cell = point_at(board, "row-2", "phase")
    assert said(board, "nyquist").endswith("loop’s")
    cell = point_at(board, "row-0", "phase")
    end = on_plane(drawn(board, "nyquist", "d0locus")[0])[-1]
    assert np.angle(-end, deg=True) == number(cell)
    cell = point_at(board, "row-0", "delay")
    [[(omega, base), (_, phase)]] = drawn(board, "bode", "d0phase")
    assert np.radians(phase - base) / omega == number(cell)
    assert label_faults(board)[0] == []

    # The single PI's loop gain, which is known by hand.
    s = 0.2j
    exact = (0.7188 + 0.0625 / s) * 2 * np.exp(-2.5 * s) / (3 * s + 1) / (10 * s + 1)
    move_to(board, "bode", s.imag, 3)
    assert on_plane(drawn(board, "nyquist", "d0locus", ".dot")[0]) == pytest.approx(exact, abs=0.04)
    move_to(board, "nyquist", exact.real, exact.imag)
    assert drawn(board, "bode", "d0size", ".dot")[0][0] == pytest.approx(
        [0.2, abs(exact)], rel=0.05
    )
    assert (dimmed(board), board.requests) == (set(), [])


def test_a_figure_held_by_the_keyboard_follows_a_drag(board):
    board.page.locator(".card").nth(2).hover()
    assert dimmed(board) == {"d0", "d1", "d3"}
    board.page.locator("#row-1 button").focus()
    for key in ("ArrowUp", "ArrowRight", "ArrowRight", "Enter"):
        board.page.keyboard.press(key)
    first = board.row(0)[1]
    for _ in board.drag("designs.0.loops.0.tau_c", [0.35]):
        [[_, (_, top)]] = drawn(board, "setpoint", "d0y")
        assert 100 * (top - 1) == number(board.row(0)[1]) != float(first)
    board.release()
    assert said(board, "setpoint").startswith(f"Overshoot {board.row(0)[1]}%")
    board.page.keyboard.press("Escape")
    assert (drawn(board, "setpoint", "d0y"), dimmed(board)) == ([], set())


def test_labels_are_clear_in_a_crowd_when_presenting_and_in_pictures(board):
    board.edit("link", "#" + to_fragment(CROWDED))
    faults, count = label_faults(board)
    assert (faults, count > 6) == ([], True)
    assert "unstable" in said(board, "load")
    cell = point_at(board, "row-1", "settling_time", "setpoint")
    [[(_, target), (_, left)]] = drawn(board, "setpoint", "d1y")
    assert (target, target - left) == (pytest.approx(75, abs=0.01), number(cell))
    assert said(board, "setpoint").startswith("Offset −2.50\xa0°C")

    board.page.click("[data-action=presenting]")
    board.settle()
    presented = label_faults(board)
    board.page.keyboard.press("Escape")
    board.settle()
    assert (presented[0], presented[1] > 5) == ([], True)
    board.choose("example", "compare-unstable")
    faults, count = label_faults(board)
    assert (faults, count >= 4) == ([], True)

    figures = User().open(CROWDED).do("download", "report").reply["download"]["report"]["figures"]
    faults, count = board.page.evaluate(PICTURES, [*figures.values()])
    assert (faults, count >= 4) == ([], True)
