"""The page under a finger."""

import pytest

from tests.support.browser import Dashboard

KNOB = "designs.0.loops.0.tau_c"


@pytest.fixture(scope="module")
def phone(browser, address):
    board = Dashboard(browser, address, 390, 844, has_touch=True, is_mobile=True)
    yield board
    board.context.close()
    assert not board.errors


def touch(board, share, across=0, down=0):
    """Put a finger on the slider, move it by so many pixels, and lift it."""
    track, device = board.slider(KNOB).bounding_box(), board.context.new_cdp_session(board.page)
    x, y = track["x"] + share * track["width"], track["y"] + track["height"] / 2

    def send(kind, *points):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    send("touchStart", {"x": x, "y": y})
    for step in range(1, 9) if across or down else ():
        send("touchMove", {"x": x + across * step / 8, "y": y + down * step / 8})
    send("touchEnd")
    board.settle()
    return float(board.box(KNOB).input_value())


def test_a_tap_or_a_sideways_drag_tunes_but_a_swipe_only_scrolls(phone):
    phone.slider(KNOB).scroll_into_view_if_needed()
    phone.settle()
    start = float(phone.box(KNOB).input_value())
    tapped = touch(phone, 0.7)
    dragged = touch(phone, 0.7, across=-60, down=6)
    assert dragged < start < tapped

    asked, thumb = len(phone.requests), phone.slider(KNOB).input_value()
    assert touch(phone, 0.9, across=-15, down=-90) == dragged
    assert (len(phone.requests), phone.slider(KNOB).input_value()) == (asked, thumb)
    assert phone.page.locator("aside").evaluate("aside => aside.scrollTop") > 0


def test_a_legend_stays_in_sight_above_the_plots(phone):
    phone.page.locator("#plot-nyquist").scroll_into_view_if_needed()
    keys = phone.page.locator("#legend .key")
    assert keys.all_inner_texts() == phone.page.locator("#rows .design-name").all_inner_texts()
    top = phone.page.locator("main").bounding_box()["y"]
    assert all(0 < key.bounding_box()["y"] < top for key in keys.all())


def test_no_toolbar_lies_over_a_curve(phone):
    script = """plots => plots.flatMap(plot => {
        const bar = plot.querySelector(".modebar").getBoundingClientRect();
        const areas = [...plot.querySelectorAll(".nsewdrag")];
        return areas.map(area => bar.height > 0 && bar.top < area.getBoundingClientRect().bottom);
    })"""
    for tab in ("tune", "tradeoffs"):
        phone.edit("view.tab", tab)
        phone.ready("#plot-frontier .trace" if tab == "tradeoffs" else ".trace")
        assert set(phone.page.locator(".js-plotly-plot").evaluate_all(script)) == {False}
    phone.edit("view.tab", "tune")


def test_the_action_switch_stays_inside_the_card_of_a_design_that_fails(phone):
    phone.edit("designs.present", "single")
    card = phone.page.locator(".card", has_text="Not applied")
    line = card.locator(".controller-line")
    switch = line.locator(".switch").bounding_box()
    # It floats, so its own line must make room for it: there may be nothing below that.
    for outer in (line.bounding_box(), card.bounding_box()):
        assert switch["y"] + switch["height"] <= outer["y"] + outer["height"]
