"""From New to a printed first page."""

import re

PAPER_MM = {"A4": (210, 297), "Letter": (216, 279)}
MARGIN_MM, PIXELS_PER_MM = 13, 96 / 25.4
LAST_VALUE = (
    """() => document.querySelector("#plot-open-loop .js-plotly-plot")._fullData[0].y.at(-1)"""
)


def test_a_new_loop_is_drawn_as_it_is_typed_and_its_first_page_fits_one_sheet(board, tmp_path):
    board.press("new")
    with board.page.expect_response("**/_study"):
        board.box("shape.0.gain").fill("-3")  # with no Enter
    board.settle()
    assert -3 < board.page.evaluate(LAST_VALUE) < -2.9
    board.press("shape.inner")
    board.press("shape.structure", "cascade")
    for at, key, value in [(0, "kc", 0.5), (0, "ti", 4), (1, "kc", 2), (1, "ti", 20), (1, "td", 2)]:
        board.type(f"designs.0.loops.{at}.{key}", str(value))
    board.page.click(".onward button")
    board.ready("#summary p")
    assert re.search("present settings|Changing", board.page.inner_text("#summary"))

    with board.page.expect_download() as started:
        board.call("downloads.js", "download", "report")
    started.value.save_as(file := tmp_path / "report.html")
    page = board.context.new_page()
    page.emulate_media(media="print")
    page.goto(file.as_uri())
    for paper in PAPER_MM.values():
        width, height = (int((side - 2 * MARGIN_MM) * PIXELS_PER_MM) for side in paper)
        page.set_viewport_size({"width": width, "height": height})
        assert page.locator(".first-page").bounding_box()["height"] < height
        assert page.evaluate("document.documentElement.scrollWidth") == width
    page.close()
