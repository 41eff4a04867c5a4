"""From a file to settings and a report, in the browser."""

import pytest

from tests.support.archives import zipped
from tests.support.browser import fitted, upload
from tests.support.loops import unit_export
from tests.support.plant_tests import as_csv, recorded
from tuning.recordings import sample_file
from tuning.study import from_fragment

T, U, Y = recorded()


def download(board, kind):
    with board.page.expect_download() as started:
        board.press("download", kind)
    return started.value


def test_a_file_becomes_settings(board):
    board.press("view.tab", "fit")
    assert "Give the sample time" in upload(board, as_csv(U, Y, header="<b>CV</b>,PV"))
    board.type("fit.sample_time", "2")
    board.choose("fit.time_unit", "min")
    assert "<b>CV</b> → PV" in fitted(board)
    board.press("view.tab", "papers")
    board.press("view.tab", "fit")
    board.press("fit.tune")
    assert board.page.locator(".xtitle").first.text_content() == "time (min)"
    board.press("view.tab", "export")
    board.choose("view.selected", "0")
    board.choose("view.vendor", "deltav-standard")
    for signal, ends in (("y", "0 to 200"), ("u", "0 to 100")):
        board.box(f"signals.{signal}.range").last.fill(ends)
        board.page.keyboard.press("Enter")
        board.settle()
    gain, reset = map(float, board.page.locator(".vendor dd b").all_inner_texts()[:2])
    assert (gain, reset) == pytest.approx((2 * 25 / (1.6 * 14), 25 * 60), rel=0.02)


def test_a_drag_over_the_plot_chooses_the_stretch_and_columns_can_be_changed(board):
    board.press("view.tab", "fit")
    with board.page.expect_response("**/_fit"):
        board.page.click("[data-action=sample]")
    board.page.wait_for_selector("#plot-fit .nsewdrag")
    assert "Simulated sample" in fitted(board)
    area = board.page.locator("#plot-fit .nsewdrag").first.bounding_box()
    board.page.mouse.move(area["x"] + 0.2 * area["width"], area["y"] + 30)
    board.page.mouse.down()
    board.page.mouse.move(area["x"] + 0.7 * area["width"], area["y"] + 30, steps=4)
    with board.page.expect_response("**/_fit"):
        board.page.mouse.up()
    fitted(board)
    ends = [float(board.box(f"fit.{end}").input_value()) for end in ("start", "end")]
    assert ends == pytest.approx([300, 1050], abs=6)
    board.choose("fit.output_1", "")
    assert "Product" not in fitted(board)
    board.press("fit.model_0", "second")
    assert "Second lag" in fitted(board)


def test_a_loop_in_auto_brings_its_load_and_its_settings_to_tune(board):
    board.press("view.tab", "fit")
    with board.page.expect_response("**/_fit"):
        board.page.click("[data-action=sample-in-auto]")
    board.page.wait_for_selector("#plot-fit .annotation")
    assert "Simulated loop in auto" in fitted(board)
    assert board.page.locator("#plot-fit .annotation").all_text_contents() == ["auto", "manual"]
    board.press("fit.tune")
    assert board.box("designs.0.name").input_value() == "Present settings"
    assert "measured load" in board.page.inner_text("#plant")


def test_the_headers_open_button_takes_a_trend_to_fit_data(board):
    with board.page.expect_file_chooser() as chooser:
        board.page.click("[data-action=open]")
    with board.page.expect_response("**/_fit"):
        content = as_csv(T, U, Y).encode()
        chooser.value.set_files({"name": "mine.csv", "mimeType": "", "buffer": content})
    assert "mine.csv" in fitted(board)


def test_an_inner_output_chosen_second_goes_first(board):
    board.press("view.tab", "fit")
    upload(board, sample_file().decode())
    board.choose("fit.output_1", "")
    fitted(board)
    board.choose("fit.output_0", "4")
    fitted(board)
    board.choose("fit.output_1", "3")
    assert "Jacket (°C) → Product (°C)" in fitted(board)
    assert board.page.locator("select[data-field='fit.output_0']").input_value() == "3"
    board.press("fit.model_0", "second")
    fitted(board)
    inner, outer = board.page.locator(".fits .entries").all_inner_texts()
    assert ("Second lag" in inner, "Second lag" in outer) == (True, False)


@pytest.mark.slow
def test_cells_can_be_pasted_and_a_large_file_is_never_sent(board):
    board.press("view.tab", "fit")
    board.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cells = as_csv(T, U, Y).replace(",", "\t")
    board.page.evaluate("text => navigator.clipboard.writeText(text)", cells)
    with board.page.expect_response("**/_fit"):
        board.page.press("#paste", "Control+v")
    assert "Valve (%) → Temp (°C)" in fitted(board)
    sent = len(board.requests)
    with board.page.expect_file_chooser() as chooser:
        board.page.click("[data-action=upload]")
    chooser.value.set_files({"name": "big.csv", "mimeType": "", "buffer": bytes(20_000_001)})
    board.page.get_by_text("limit of 20 MB").wait_for()
    assert len(board.requests) == sent


def test_the_report_stands_alone_and_links_to_its_study(board, browser, tmp_path):
    name = "</style><img src=x onerror=alert(1)>"
    board.type("designs.0.name", name)
    board.press("view.tab", "export")
    download(board, "report").save_as(file := tmp_path / "report.html")
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    assert requests == [file.as_uri()]
    assert page.locator("script, [onerror]").count() == 0
    assert name in page.locator(".design h2").first.inner_text()
    assert page.locator("svg.sketch").count() == page.locator("#rows tr").count() == 4
    drawn = "images => images.map(image => image.naturalWidth > 0)"
    assert page.locator(".pictures img").evaluate_all(drawn) == [True] * 4
    board.start_again()
    board.page.goto(page.get_attribute("#link", "href"))
    board.ready("#settings h3")
    assert board.box("designs.0.name").input_value() == name
    page.close()


def test_a_plot_downloads_as_svg_and_png(board):
    board.press("view.tab", "export")
    board.choose("view.plot", "nyquist")
    drawing = download(board, "svg").path().read_text("utf-8")
    assert all(words in drawing for words in ("<svg", "Nyquist, whole design", "Series cascade"))
    assert download(board, "png").path().read_bytes().startswith(b"\x89PNG")


def test_a_file_holds_the_edit_just_before_it_and_can_be_had_twice(board):
    board.box("designs.0.name").fill("Müller")
    for _ in range(2):
        assert '"Müller"' in download(board, "").path().read_text("utf-8")


def open_file(board, name, content):
    with board.page.expect_file_chooser() as chooser:
        board.page.click("[data-action=open]")
    chooser.value.set_files({"name": name, "mimeType": "", "buffer": content})


@pytest.mark.parametrize(
    ("name", "content", "answer"),
    [
        ("trend.dat", as_csv(T, U, Y).encode(), "Valve (%) → Temp (°C)"),
        ("old.xls", b"\xd0\xcf\x11\xe0" + bytes(300_000), "Save it as xlsx"),
        ("plot.png", b"\x89PNG" + bytes(range(256)) * 9, "not a table"),
        ("sheet.ods", zipped("content.xml", ""), "OpenDocument"),
    ],
    ids=["dat", "xls", "png", "ods"],
)
def test_open_answers_any_file_but_a_study_as_fit_data_does(board, name, content, answer):
    with board.page.expect_response("**/_fit"):
        open_file(board, name, content)
    assert all(words in fitted(board) for words in (name, answer))


def test_tune_waits_for_the_fit_of_a_stretch_just_typed(board):
    board.press("view.tab", "fit")
    upload(board, as_csv(T, U, Y))
    held = []
    board.page.route("**/_fit", lambda route: held.append(route))
    board.box("fit.end").fill("160 s")
    board.press("fit.tune")
    assert board.page.locator("#fit-result").count() == 1
    held[0].continue_()
    board.page.wait_for_selector("#fit-result", state="detached")
    board.settle()
    assert from_fragment("#" + board.page.url.partition("#")[2]).source.fit.t[-1] == 160


def test_a_second_file_is_asked_for_until_it_is_fitted_and_never_shows_the_first(board):
    board.press("view.tab", "fit")
    upload(board, as_csv(T, U, Y), "first.csv")
    board.page.route("**/_fit", lambda route: route.abort(), times=4)
    open_file(board, "second.csv", as_csv(T, U, Y, header="Time (s),OP,PV").encode())
    board.page.get_by_text("not answering").wait_for()
    assert "Valve" not in board.page.inner_text(".page")
    assert "second.csv" in board.page.inner_text("#fit-result")
    assert "OP → PV" in fitted(board)


def test_a_stray_paste_and_a_reload_leave_the_record_and_its_options(board):
    board.press("view.tab", "fit")
    upload(board, as_csv(T, U, Y))
    board.type("fit.end", "280")
    before = fitted(board)
    board.context.grant_permissions(["clipboard-read", "clipboard-write"])
    board.page.evaluate("navigator.clipboard.writeText('120')")
    board.page.press("main", "Control+v")
    board.page.get_by_text("That paste was left out").wait_for()
    assert fitted(board) == before
    board.press("view.tab", "papers")
    board.page.reload()
    board.press("view.tab", "fit")
    assert (fitted(board), board.box("fit.end").input_value()) == (before, "280")


@pytest.mark.slow
def test_a_units_export_is_surveyed_with_progress_and_a_click_opens_one_loop(board):
    board.press("view.tab", "fit")
    # Two loops are tested, since a file's only tested loop is fitted without a survey.
    faults = ("sticky", "cycling", "limited", "tested", "tested", "healthy")
    open_file(board, "unit.csv", unit_export(6, 11_000, faults))
    board.page.get_by_text("of 6 loops…").wait_for()
    assert "listed worst first" in fitted(board)
    assert board.page.locator("table.loops tbody th").first.inner_text() == "FIC101"
    board.page.click("button[data-field='fit.loop'][data-value=FIC105]")
    assert "FIC105.OP → FIC105.PV" in fitted(board)


def test_a_click_on_a_candidate_answers_the_question(board):
    board.press("view.tab", "fit")
    assert "Say which" in upload(board, as_csv(T, U, 4 + 0.16 * U, Y, header="Time,a,b,c"))
    board.page.click("button[data-field='fit.input'][data-value='3']")
    assert "b → c" in fitted(board)
