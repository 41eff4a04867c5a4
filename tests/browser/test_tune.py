"""The Tune view in a real browser."""

import numpy as np
import pytest

import tuning
from tests.support.browser import STUDY
from tuning.study import preset

OUTER = "designs.1.loops.1"


@pytest.fixture
def pair(board):
    board.choose("example", "boskovic-01")
    return board


def drawn_points(board, plot, uid):
    """The curve on the screen, turned back from pixels into values."""
    script = """([plot, uid]) => {
        const graph = document.querySelector(`#plot-${plot} .js-plotly-plot`);
        const path = graph.querySelector(`.trace${uid} path.js-line`);
        const {xaxis, yaxis} = graph._fullLayout;
        const step = path.getTotalLength() / 42;
        return Array.from({length: 40}, (_, i) => path.getPointAtLength(step * (i + 2)))
            .map(point => [xaxis.p2c(point.x), yaxis.p2c(point.y)]);
    }"""
    return np.array(board.page.evaluate(script, [plot, uid])).T


def assert_draws_lambda(board, value):
    study = preset("boskovic-01")
    study["designs"][1]["loops"][1]["lambda"] = value
    expected = tuning.evaluate(study | {"horizon": 400}).to_dict()["designs"][1]
    t, y = drawn_points(board, "setpoint", "d1y")
    response = expected["responses"]["setpoint"]
    assert y == pytest.approx(np.interp(t, response["t"], response["y"]), abs=0.01)
    assert float(board.row(1)[0]) == pytest.approx(expected["worst_ms"], abs=0.006)


@pytest.mark.parametrize(
    ("example", "more"),
    [("heat-exchanger", "#summary, .drawing, .sketch"), ("compare-stable", ".card")],
)
def test_first_screen_needs_no_scrolling(board, example, more):
    board.choose("example", example)
    for selector in (".slider input", ".plot", "#rows tr", more):
        boxes = [each.bounding_box() for each in board.page.locator(selector).all()]
        assert len(boxes) >= 2
        assert all(box["y"] > 0 and box["y"] + box["height"] <= 900 for box in boxes)
    assert {"τc", "λ₂", "λ₁", "b"} <= set(board.page.locator(".symbol").all_inner_texts())


def test_a_drag_draws_where_the_hand_is_on_axes_that_hold_still(pair):
    ranges, move = pair.ranges(), pair.grab(f"{OUTER}.lambda")
    for share in np.linspace(0.3, 0.72, 25):
        move(share)
    pair.page.wait_for_timeout(1500)
    value = float(pair.box(f"{OUTER}.lambda").input_value())
    assert value > 4
    assert_draws_lambda(pair, value)
    assert pair.ranges() == ranges
    pair.release()
    assert_draws_lambda(pair, value)


@pytest.mark.parametrize(
    ("plot", "uid", "upgrade"),
    [
        ("setpoint", "d1y", "delete plot._fullLayout.yaxis.c2p"),
        ("setpoint", "d1y", "plot.querySelector('.traced1y .js-line').remove()"),
        ("nyquist", "d1margins", "delete plot.querySelector('.traced1margins .point').__data__.i"),
    ],
)
def test_plotly_draws_a_drag_only_if_its_internals_have_changed(pair, plot, uid, upgrade):
    def known_to_plotly_after_a_move():
        next(moves)
        return pair.trace(plot, uid)

    moves = pair.drag(f"{OUTER}.lambda", [0.6, 0.66, 0.72])
    before = known_to_plotly_after_a_move()
    assert known_to_plotly_after_a_move() == before
    pair.page.locator(f"#plot-{plot} .js-plotly-plot").evaluate(f"plot => {{ {upgrade} }}")
    assert known_to_plotly_after_a_move() != before
    assert_draws_lambda(pair, float(pair.box(f"{OUTER}.lambda").input_value()))


def test_frames_overlap_an_older_never_overwrites_a_newer_and_a_long_wait_is_told(pair):
    held = []
    pair.page.route(STUDY, lambda route: held.append(route))
    move = pair.grab(f"{OUTER}.lambda")
    for share in (0.6, 0.72):
        pair.page.wait_for_timeout(70)
        move(share)
    pair.page.get_by_text("The server is busy").wait_for()
    values = [float(each.request.post_data_json["request"]["edits"][0]["value"]) for each in held]
    assert len(values) >= 2
    for route in reversed(held):
        with pair.page.expect_request_finished():
            route.continue_()
    pair.page.wait_for_timeout(300)
    assert_draws_lambda(pair, values[-1])
    assert "busy" not in pair.page.inner_text("#notice")


def test_arrow_keys_move_a_slider_and_keep_the_focus(pair):
    slider = pair.slider(f"{OUTER}.lambda")
    for _ in range(2):
        for _ in range(6):
            slider.press("ArrowRight")
        pair.settle()
        assert slider.evaluate("input => input === document.activeElement")
    assert_draws_lambda(pair, float(slider.get_attribute("aria-valuetext")))


@pytest.mark.parametrize(
    "fail", [lambda route: route.abort(), lambda route: route.fulfill(status=500)]
)
def test_the_gate_reopens_after_a_failure(pair, fail):
    pair.page.route(STUDY, fail, times=3)
    pair.type(f"{OUTER}.lambda", "25")
    assert pair.box(f"{OUTER}.lambda").input_value() == "25"
    assert pair.page.inner_text("#notice") == ""
    assert pair.slider(f"{OUTER}.lambda").get_attribute("aria-valuetext") == "25"


def test_a_typing_error_keeps_the_plots_and_the_text(pair):
    before = pair.trace("setpoint", "d1y")
    pair.unfold("Edit plant")
    pair.type("plant.processes.1", "2/5s+1")
    assert "/(5s+1)" in pair.page.inner_text("fieldset .message")
    assert pair.box("plant.processes.1").input_value() == "2/5s+1"
    assert pair.trace("setpoint", "d1y") == before
    pair.type("plant.processes.1", "4 exp(-s)/(7s+1)")
    assert pair.box("plant.processes.1.lags").input_value() == "7"
    assert "7s+1" in pair.page.inner_text(".formulas")
    assert pair.trace("setpoint", "d1y") != before


def test_text_being_typed_survives_a_reply(pair):
    pair.box(f"{OUTER}.lambda").fill("3")
    pair.box(f"{OUTER}.b").fill("0.")
    pair.settle()
    pair.page.keyboard.type("75\n")
    pair.settle()
    assert "b = 0.75" in pair.page.locator("#diagram").text_content()


def test_an_unstable_design_is_labelled_and_flattens_nothing(pair):
    pair.choose("designs.0.loops.0.rule", "manual")
    pair.type("designs.0.loops.0.kc", "5")
    (cell,) = pair.row(0)
    assert cell.startswith("Unstable")
    assert pair.page.inner_text("#verdict-0") == "Unstable"
    assert max(pair.trace("setpoint", "d0y")["y"]) > 20
    assert max(limit for _, limit in pair.ranges()[0][1:]) < 4
    assert pair.trace("nyquist", "d0margins")["x"] == [None]


def test_add_duplicate_hide_and_remove(pair):
    pair.choose("designs.add", "single")
    pair.press("designs.1.duplicate")
    pair.press("designs.0.hidden")
    pair.press("designs.1.remove")
    assert pair.page.evaluate("document.activeElement.tagName") != "BODY"
    assert pair.page.locator("#rows th").all_inner_texts() == ["Cascade 2", "Single loop 2"]
    assert pair.trace("load", "d0y") is None
    assert pair.page.locator('select[data-field="designs.add"]').input_value() == ""


def test_other_loads_loops_and_functions(pair):
    pair.choose("view.load", "load_2")
    pair.press("view.inner")
    pair.press("view.function", "S")
    pair.choose("view.level", "inner")
    assert pair.row(1)[5] == "9.47"
    assert pair.trace("load", "d1y2")["y"][-1] == pytest.approx(-1, abs=0.01)
    assert max(pair.trace("bode", "d1size")["y"]) == pytest.approx(2.0, abs=0.002)
    assert "Ms 2.00" in pair.page.locator("#plot-nyquist").text_content()


def test_a_name_is_only_ever_text(pair):
    name = "<img src=x onerror=a()><b>%{x}</b>&lt;"
    pair.type("designs.1.name", name)
    assert pair.page.locator("#row-1 th").text_content() == name
    pair.page.locator("#plot-load .js-plotly-plot").evaluate(
        "plot => Plotly.Fx.hover(plot, [{curveNumber: 3, pointNumber: 20}])"
    )
    assert pair.page.locator("#plot-load .hovertext .name").text_content() == name
    assert pair.page.locator("img[src=x]").count() == 0


def test_a_drag_draws_its_design_at_every_operating_point(board):
    board.edit("example", "three-rates")
    assert max(board.trace("load", "d0ypoint0")["y"]) > 79
    lowest = []
    for _ in board.drag("designs.1.loops.0.ms", (0.2, 0.6)):
        lowest.append(min(board.trace("load", "d1ypoint2")["y"]))
        assert len(board.trace("load", "d0ypoint0")["y"]) == 1
    board.release()
    assert lowest[0] < lowest[1] < 80
    assert "the schedule buys" in board.page.inner_text("#points")
