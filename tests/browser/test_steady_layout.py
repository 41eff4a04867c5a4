"""Nothing moves during a drag, in any font, and nothing that has to be said is lost for it."""

import numpy as np
import pytest

from tests.support.browser import is_dash_call

KNOB = "designs.1.loops.1.lambda"
LESSON_KNOB = "plant.processes.0.delay"
PLACES = """() => [...document.querySelectorAll(
    ".plot, .slider, .card-head, .panel-head, thead th, .table-foot, #diagram"
)].filter(each => each.checkVisibility()).map(each => {
    const {x, y, width, height} = each.getBoundingClientRect();
    return [x, y, width, each.id === "diagram" ? 0 : height];
})"""
IS_READABLE = """warning => {
    const {left, right, top, bottom} = warning.getBoundingClientRect();
    warning.style.pointerEvents = "auto";
    return [top + 2, bottom - 2].every(y =>
        warning.contains(document.elementFromPoint((left + right) / 2, y)));
}"""


def assert_holds_still(board, field, shares):
    """Leaves the mouse down at the last share."""
    board.slider(field).scroll_into_view_if_needed()
    before = pytest.approx(np.array(board.page.evaluate(PLACES)), abs=0.25)
    for share in board.drag(field, shares):
        assert np.array(board.page.evaluate(PLACES)) == before, f"{field} at {share}"


def can_read(board, words):
    found = board.page.locator(".message", has_text=words).all()
    return any(each.evaluate(IS_READABLE) for each in found)


@pytest.fixture
def jobs():
    """Requests for long analyses, held back so that no picture comes just before a drag."""
    return []


@pytest.fixture
def opened(board, font, width, jobs):
    def keep_jobs(route):
        if is_dash_call(route.request):
            jobs.append(route)
        else:
            route.continue_()

    board.resize(width)
    board.use_font(font)
    board.page.route("**/_*", keep_jobs)
    return board


@pytest.mark.parametrize(
    ("font", "width", "presenting", "tabs"),
    [
        ("wide", 1440, False, ["tune", "equipment"]),
        ("narrow", 1440, True, ["tune", "robustness"]),
        ("monospace", 390, False, ["tune", "export"]),
    ],
)
@pytest.mark.slow
def test_a_drag_into_instability_moves_nothing_and_says_so(opened, presenting, tabs):
    if presenting:
        opened.page.click("[data-action=presenting]")
    opened.edit("pin", "true")
    for tab in tabs:
        opened.edit("view.tab", tab)
        assert_holds_still(opened, KNOB, [0.9, 0])
        assert can_read(opened, "Unstable")
        opened.release()
        if tab == "tune":  # and out of it again
            assert_holds_still(opened, KNOB, [0.5])
            opened.release()


@pytest.mark.parametrize(("font", "width"), [("wide", 390)])
@pytest.mark.slow
def test_a_late_analysis_a_warning_out_of_sight_and_a_lesson(opened, jobs):
    opened.edit("view.tab", "tradeoffs")
    assert_holds_still(opened, KNOB, [0.9])
    before = opened.page.locator(".job").all_inner_texts()
    with opened.page.expect_request_finished():
        jobs[0].continue_()
    opened.page.wait_for_timeout(200)
    assert opened.page.locator(".job").all_inner_texts() == before
    opened.release()

    opened.edit("view.tab", "robustness")
    opened.edit(KNOB, "1")
    assert_holds_still(opened, "mismatch.processes.1.delay", [0.1, 1])
    assert can_read(opened, "Series cascade. Unstable")
    opened.release()
    assert not can_read(opened, "Unstable")

    opened.edit("lesson", "dead-time/0")
    opened.edit("guess", "1")
    opened.page.locator("aside").evaluate("aside => aside.scrollTo(0, aside.scrollHeight)")
    assert_holds_still(opened, LESSON_KNOB, [1, 0.88])
    opened.release()
    assert "Done." in opened.page.inner_text("#outcome")
    opened.page.locator("aside").evaluate("aside => aside.scrollTo(0, aside.scrollHeight)")
    assert_holds_still(opened, LESSON_KNOB, [0.1])
