def test_a_mismatch_slider_moves_the_real_curves_only(board):
    board.choose("example", "boskovic-01")
    board.press("view.tab", "robustness")
    nominal, settings = (
        board.trace("load", "d1nominal"),
        board.page.locator(".gains").all_inner_texts(),
    )
    slider = board.page.locator('.slider[data-field="mismatch.processes.1.gain"]')
    low, high = (float(slider.get_attribute(f"data-{end}")) for end in ("low", "high"))
    board.grab("mismatch.processes.1.gain")((48 - low) / (high - low))
    board.release()
    assert board.trace("load", "d1nominal") == nominal
    assert max(board.trace("load", "d1y")["y"]) > 1.3 * max(nominal["y"])
    assert board.page.locator(".gains").all_inner_texts() == settings
    board.press("view.tab", "tune")
    assert board.page.get_by_text("Mismatch is on").is_visible()
