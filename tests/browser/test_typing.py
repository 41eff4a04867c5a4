"""What is typed is what is sent, however the keys and the replies interleave."""

import pytest

from tests.support.browser import STUDY

KNOB = "designs.1.loops.1.lambda"


@pytest.fixture
def held(board):
    """The requests, which wait until the test lets them through."""
    routes = []
    board.page.route(STUDY, lambda route: routes.append(route))
    yield routes
    board.page.unroute_all(behavior="ignoreErrors")


def let_through(board, held, number):
    """Answer one request, and wait until it has been drawn."""
    while len(held) <= number:
        board.page.wait_for_timeout(10)
    link = board.page.url
    held[number].continue_()
    board.page.wait_for_url(lambda url: url != link)
    board.page.evaluate("new Promise(done => setTimeout(() => setTimeout(done, 100)))")


def test_keys_with_no_pause_between_them_stay_in_order(board):
    digits = "3.14159265358979323846264338327950288"
    board.unfold("Compare more")
    for field in (KNOB, "equalise", "designs.0.name"):
        board.box(field).select_text()
        board.page.keyboard.type(digits)
        assert board.box(field).input_value() == digits


def test_an_old_reply_does_not_put_back_an_old_number(board, held):
    board.box(KNOB).fill("2")
    board.page.keyboard.type("\n.7\n")
    let_through(board, held, 0)
    board.page.keyboard.type("5")
    assert board.box(KNOB).input_value() == "2.75"


def test_a_reply_leaves_the_next_box_selected(board, held):
    board.unfold("Edit plant")
    board.box("plant.processes.1").fill("4 exp(-2s)/(10s+1)")
    board.page.keyboard.press("Tab")
    let_through(board, held, 0)
    assert board.box("plant.processes.1.gain").input_value() == "4"
    board.page.keyboard.type("3")
    assert board.box("plant.processes.1.gain").input_value() == "3"
