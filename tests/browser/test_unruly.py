"""A user who clicks twice, changes their mind, and acts before the reply comes."""

from contextlib import contextmanager

from tests.support.browser import STUDY

KNOB = "designs.0.loops.0.tau_c"
PLANT = "plant.processes.0.gain"


@contextmanager
def slow_server(board):
    """No reply comes until the block is left."""
    routes = []
    board.page.route(STUDY, lambda route: routes.append(route))
    yield
    while not routes:
        board.page.wait_for_timeout(10)
    board.page.route(STUDY, lambda route: route.continue_())
    for route in routes:
        route.continue_()
    board.settle()


def enter(board, field, text):
    board.box(field).fill(text)
    board.box(field).press("Enter")


def names(board):
    return board.page.locator('.box[data-field$=".name"][data-field^=designs] input').evaluate_all(
        "boxes => boxes.map(box => box.value)"
    )


def undo(board):
    board.page.click("[data-action=undo]")
    board.page.wait_for_timeout(50)
    board.settle()


def test_of_four_edits_made_before_a_reply_only_the_stale_one_is_dropped(board):
    board.edit("designs.0.open", "true")
    with slow_server(board):
        enter(board, "designs.0.name", "A")
        board.page.select_option('select[data-field="designs.0.loops.0.rule"]', "lambda")
        enter(board, KNOB, "9")
        enter(board, "designs.1.name", "B")
    assert names(board)[:2] == ["A", "B"]
    assert board.box("designs.0.loops.0.lambda").input_value() != "9"
    assert "'9' was left out" in board.page.inner_text("#notice")
    undo(board)
    assert names(board)[:2] == ["A", "Series cascade"]
    assert board.box("designs.0.loops.0.lambda").is_visible()


def test_what_is_typed_stays_with_its_design_while_another_is_removed(board):
    before = names(board)
    with slow_server(board):
        board.page.click('button[data-field="designs.0.remove"]')
        board.box("designs.2.name").fill("Mine")
    board.page.keyboard.press("Enter")
    board.settle()
    assert names(board) == [before[1], "Mine", before[3]]


def test_undo_takes_back_a_typo_or_a_change_of_form_alone(board):
    board.type(KNOB, "7")
    board.unfold("Edit plant")
    gain = board.box(PLANT).input_value()
    board.type(PLANT, "2x")
    undo(board)
    assert (board.box(PLANT).input_value(), board.box(KNOB).input_value()) == (gain, "7")
    for change in (
        lambda: board.press("designs.1.hidden"),
        lambda: board.choose("view.vendor", "series"),
    ):
        before = board.page.url
        change()
        assert board.page.url != before
        undo(board)
        assert board.page.url == before


def test_a_double_click_acts_once_and_an_old_offer_does_nothing(board):
    board.page.dblclick('button[data-field="designs.0.remove"]')
    board.settle()
    assert len(names(board)) == 3
    board.choose("example", "lecture")
    board.press("view.tab", "tradeoffs")
    board.finish_jobs()
    count = len(names(board))
    board.page.get_by_text("Add it as a design").dblclick()
    board.settle()
    assert len(names(board)) == count + 1
    board.choose("example", "boskovic-01")
    wanted = board.page.url
    undo(board)
    board.finish_jobs()
    with slow_server(board):
        board.page.select_option('select[data-field="example"]', "boskovic-01")
        board.page.locator(
            'button[data-field$=".take"], button[data-field$=".rival"]'
        ).first.click()
    assert board.page.url == wanted
    assert "left out" in board.page.inner_text("#notice")


def test_the_arrow_keys_choose_nothing_until_enter(board):
    before = board.page.url
    for field in ("example", "designs.add"):
        board.page.focus(f'select[data-field="{field}"]')
        board.page.keyboard.press("ArrowDown")
        board.page.keyboard.press("ArrowDown")
        board.settle()
        assert board.page.url == before
        if field == "example":
            board.page.keyboard.press("Escape")
    board.page.keyboard.press("Enter")
    board.settle()
    assert len(names(board)) == 5


def test_a_challenge_is_not_met_in_passing(board):
    board.edit("lesson", "unstable/0")
    board.edit("guess", "2")
    board.page.evaluate("localStorage.clear()")
    for _ in board.drag("designs.0.loops.0.kp", [0.5, 0.22, 0.01]):
        assert "Done." not in board.page.inner_text("#outcome")
    board.release()
    assert "Done." not in board.page.inner_text("#outcome")
    board.type("designs.0.loops.0.kp", "")
    board.type("designs.0.loops.0.kp", "0.7")
    assert "Done." in board.page.inner_text("#outcome")
    board.press("leave", "tune")
