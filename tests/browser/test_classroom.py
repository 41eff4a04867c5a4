"""Pinned curves, themes, presenting, the keyboard, a phone, and accessibility."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from components.lessons import lessons
from components.views import TABS
from tests.support.browser import Dashboard, fitted

KNOB = "designs.1.loops.1.lambda"
UNNAMED = """() => [...document.querySelectorAll("button, input, select, textarea, summary")]
    .filter(each => each.checkVisibility())
    .filter(each => !(each.ariaLabel || each.labels?.[0]?.textContent || each.textContent).trim())
    .map(each => each.outerHTML)"""
TOGGLE_DARK = "() => document.documentElement.classList.toggle('dark')"
SERIOUS = """async only => {
    // Contrast is judged once a result has faded in.
    const fades = document.getAnimations().filter(each => each.transitionProperty === "opacity");
    await Promise.allSettled(fades.map(each => each.finished));
    const {violations} = await axe.run({resultTypes: ["violations"], selectors: false, ...only});
    return violations.filter(each => ["serious", "critical"].includes(each.impact))
        .flatMap(({id, nodes}) => nodes.map(node => [id, node.html.slice(0, 150)]));
}"""


def drawn(board, plot, key):
    return board.page.evaluate(f"document.querySelector('#plot-{plot} .js-plotly-plot').{key}")


def test_pinned_curves_stay_while_the_design_moves(board):
    before, figures = board.trace("load", "d1y"), board.row(1)
    board.press("pin")
    board.grab(KNOB)(0.55)
    board.release()
    assert board.trace("load", "d1yghost") == before != board.trace("load", "d1y")
    assert board.page.locator("tr.ghost td").all_inner_texts() == figures
    board.press("pin")
    assert (board.trace("load", "d1yghost"), board.page.locator("tr.ghost").count()) == (None, 0)


def test_presenting_is_large_and_bare_until_escape(board):
    def sizes():
        font = board.page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)")
        return [
            font,
            *(drawn(board, "load", key) for key in ("layout.font.size", "data[1].line.width")),
        ]

    usual = sizes()
    board.page.click("[data-action=presenting]")
    board.settle()
    assert all(large > 1.3 * small for large, small in zip(sizes(), usual, strict=True))
    assert board.page.locator(".gains:visible, #diagram:visible, #plot-bode").count() == 0
    board.press("view.pair", "Frequency")
    assert board.trace("bode", "d1size")
    board.page.keyboard.press("Escape")
    board.settle()
    assert sizes() == usual


@pytest.mark.slow
def test_the_theme_follows_the_system_and_then_the_users_choice(browser, address):
    board = Dashboard(browser, address, color_scheme="dark")
    assert drawn(board, "load", "layout.paper_bgcolor") == "#151a22"
    assert (
        board.page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(21, 26, 34)"
    )
    board.page.click("[data-action=dark]")
    board.settle()
    board.page.reload()
    board.ready()
    assert drawn(board, "load", "layout.paper_bgcolor") == "#ffffff"
    board.context.close()


def test_a_lesson_can_be_done_by_keyboard_alone(fresh):
    def reach(selector):
        for _ in range(40):
            fresh.page.keyboard.press("Tab")
            if fresh.page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    def enter(selector):
        reach(selector)
        fresh.page.keyboard.press("Enter")
        fresh.settle()

    enter("[data-value=learn]")
    enter('[data-value="dead-time/0"]')
    enter('[data-field=guess][data-value="2"]')
    assert "Right." in fresh.page.inner_text("aside")
    reach("[type=range]")
    for _ in range(30):
        fresh.page.keyboard.press("ArrowRight")
    fresh.settle()
    assert "Done." in fresh.page.inner_text("#outcome")
    enter(".onward .primary")
    assert fresh.page.inner_text(".lesson h2") == "How far from −1?"


@pytest.mark.slow
def test_a_reload_keeps_the_lesson_its_marks_and_the_study_that_was_set_aside(board):
    board.type(KNOB, "3.21")
    own = board.page.url
    for number, step in enumerate(lessons()["pid"].steps):
        board.edit("lesson", f"pid/{number}")
        for field, value in step.challenge.solved.items():
            board.call("page.js", "edit", field, value)
        board.settle()
    board.page.reload()
    board.ready()
    assert "Done." in board.page.inner_text("#outcome")
    board.press("leave", "tune")
    assert board.page.url == own
    board.page.click("[data-action=undo]")
    board.press("leave", "learn")
    finished = board.page.locator(".entry[data-finished] b").all_inner_texts()
    assert finished == ["1. What P, I and D each do"]


@pytest.mark.parametrize("lesson", [None, "parallel/0"])
def test_on_a_phone_a_slider_and_its_plot_are_in_sight_together(board, lesson):
    board.resize(390, 844)
    board.choose("example", "heat-exchanger")
    if lesson:
        board.choose("view.tab", "learn")
        board.press("lesson", lesson)
    slider = board.page.locator(".slider input").last
    slider.scroll_into_view_if_needed()
    plot = board.page.locator(".js-plotly-plot").first.bounding_box()
    track, main = slider.bounding_box(), board.page.locator("main").bounding_box()
    assert 0 < plot["y"] < plot["y"] + plot["height"] <= main["y"] + main["height"] <= track["y"]
    assert (track["y"] + track["height"] <= 844, plot["height"] > 250) == (True, True)
    assert board.page.evaluate("document.documentElement.scrollWidth") == 390
    if lesson:
        goals = board.page.locator("#goals").bounding_box()
        assert main["y"] + main["height"] <= goals["y"] <= track["y"] - goals["height"]


def every_view(board):
    def show(tab):
        board.edit("view.tab", tab)
        board.finish_jobs()

    for summary in (
        "Edit plant",
        "Real plant",
        "Signals and",
        "Compare more",
        "What the figures mean",
    ):
        board.unfold(summary)
    board.press("pin")
    board.type("designs.0.loops.0.tau_c", "fast")
    board.type("designs.3.loops.1.tau_c", "9")
    board.press("designs.1.open")
    yield "tune, unfolded"
    board.resize(390)
    yield "tune, on a phone"
    board.resize(1440)
    board.choose("example", "lecture")
    board.edit("view.paper", "lecture")
    for tab in (name for name, each in TABS.items() if not each.stands_under):
        show(tab)
        if tab == "fit":
            board.page.click("[data-action=sample]")
            board.page.wait_for_selector("#plot-fit .trace", state="attached")
            fitted(board)
        if tab == "export":
            board.choose("view.vendor", "pid-compact")
            board.press("all_in_percent")
        yield tab
    board.edit("lesson", "dead-time/0")
    board.press("guess", "1")
    board.type("plant.processes.0.delay", "6")
    yield "a lesson"
    board.edit("new", "")
    yield "a new loop"


@pytest.mark.slow
def test_every_control_has_a_name_and_axe_finds_nothing_serious_light_or_dark(board):
    found = []
    board.page.evaluate(Axe().axe_script)
    for view in every_view(board):
        found += [(view, "no name", each) for each in board.page.evaluate(UNNAMED)]
        found += [(view, *each) for each in board.page.evaluate(SERIOUS, {})]
        board.page.evaluate(TOGGLE_DARK)
        contrast = board.page.evaluate(SERIOUS, {"runOnly": ["color-contrast"]})
        found += [(view, "dark", *each) for each in contrast]
        board.page.evaluate(TOGGLE_DARK)
    assert found == []
