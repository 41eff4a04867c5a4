"""Links, files and undo. The fixtures are version 1, and must open in every later release."""

KNOB = "designs.1.loops.1.lambda"


def test_reload_and_a_pasted_link_restore_the_study(board):
    board.type(KNOB, "3.7")
    board.press("view.columns")
    link, rows = board.page.url, board.page.inner_text("#rows")
    assert not any("study=" in url for url in board.requests)
    board.page.reload()
    board.ready()
    assert (board.page.url, board.page.inner_text("#rows")) == (link, rows)
    board.start_again()
    board.page.goto(link)
    board.page.wait_for_selector(".plots.columns")
    board.settle()
    assert board.page.inner_text("#rows") == rows


def test_undo_takes_back_a_whole_drag_and_redo_returns_it(board):
    start, move = board.page.url, board.grab(KNOB)
    for share in (0.6, 0.7, 0.8):
        move(share)
    board.release()
    dragged = board.box(KNOB).input_value()
    board.page.keyboard.press("Control+z")
    board.settle()
    assert (board.box(KNOB).input_value(), board.page.url) == ("2.4", start)
    board.page.click("[data-action=redo]")
    board.settle()
    assert board.box(KNOB).input_value() == dragged


def test_save_and_open(board):
    board.type("designs.0.name", "Mine")
    with board.page.expect_download() as download:
        board.press("download")
    board.choose("example", "lecture")
    with board.page.expect_file_chooser() as chooser:
        board.page.click("[data-action=open]")
    chooser.value.set_files(download.value.path())
    board.page.wait_for_selector("#row-3")
    assert board.box("designs.0.name").input_value() == "Mine"
