"""Links, files and undo. The fixtures are version 1, and must open in every later release."""

import os
import sys

from tests.support.browser import served
from tests.support.servers import LOOPBACK, free_port, running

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


DENY_STORAGE = """for (const name of ["localStorage", "sessionStorage", "indexedDB"])
    Object.defineProperty(window, name, { get() { throw new Error("Denied"); } })"""


def test_in_another_sites_frame_the_link_is_shown_and_a_fit_needs_no_storage(browser, tmp_path):
    port = free_port()
    site = f"http://{LOOPBACK}:{port}"
    (tmp_path / "healthz").write_text("OK")
    with (
        served(env=os.environ | {"LOOPWRIGHT_FRAME_ANCESTORS": site}) as address,
        running(
            [sys.executable, "-m", "http.server", "-b", LOOPBACK, str(port)], port, cwd=tmp_path
        ),
        browser.new_context() as context,
    ):
        (tmp_path / "index.html").write_text(f'<iframe src="{address}" width=1240 height=680>')
        context.add_init_script(DENY_STORAGE)
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(site)
        frame = page.frames[1]
        frame.click("[data-field='view.tab'][data-value=fit]")
        frame.click("[data-action=sample]")
        frame.wait_for_selector("[data-field='fit.tune']")
        frame.click("[data-action=share]")
        box = frame.get_by_label("Copy this link")
        assert box.input_value() == frame.evaluate("location.href")
        assert box.evaluate("box => box.selectionEnd - box.selectionStart") > len(address) + 50
        frame.get_by_role("button", name="Close").click()
        box.wait_for(state="detached")
        assert not errors
