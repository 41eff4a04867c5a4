"""Start the dashboard on loopback and drive it in the Chromium on PATH."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from tuning.study import preset, to_fragment

ROOT = Path(__file__).parents[2]
ASSETS = ROOT / "assets"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
FOUR_DESIGNS = "#" + to_fragment(preset("compare-stable"))
STUDY = "**/_study"
TRACE = "main .scatterlayer .trace"
# The spacing makes them differ whichever fonts the machine has.
FONTS = {
    "wide": ("Verdana, 'DejaVu Sans', sans-serif", "0.04em"),
    "narrow": ("'Liberation Sans Narrow', 'Arial Narrow', serif", "-0.03em"),
    "monospace": ("monospace", "normal"),
}
SERVE = [sys.executable, str(ROOT / "app.py"), "--port", "0"]
ON_SHOW = """() => document.querySelector(".page").textContent +
    [...document.querySelectorAll(".js-line")].map(path => path.getAttribute("d"))"""
UNTIL_REDRAWN = f"""async before => {{
    const deadline = performance.now() + 30000;
    while (({ON_SHOW})() === before) {{
        if (performance.now() > deadline) throw new Error("The drag changed nothing");
        await new Promise(requestAnimationFrame);
    }}
    await new Promise(requestAnimationFrame);
}}"""


@contextmanager
def served(command=SERVE, **options):
    """Gives the address that the command prints."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def is_dash_call(request):
    return request.method == "POST" and not request.url.endswith(("/_study", "/_fit"))


class Dashboard:
    """A page as a user meets it. Fields go by their dotted names."""

    def __init__(self, browser, address, width=1440, height=900, wait_for=TRACE, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.page = self.context.new_page()
        self.errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note_error)
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)
        self.ready(wait_for)
        self.first_link = "#" + self.page.url.partition("#")[2]

    def start_again(self):
        """Back to the first study, without the seconds that loading the page takes."""
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.mouse.up()
        self.page.keyboard.press("Escape")
        self.resize(1440)
        self.page.evaluate("""() => {
            document.documentElement.removeAttribute("style");
            document.activeElement.blur();
            for (const fold of document.querySelectorAll("details")) fold.open = false;
            for (const pane of document.querySelectorAll("aside, main")) pane.scrollTop = 0;
        }""")
        self.call("page.js", "endDrag")
        self.edit("link", self.first_link)

    def reopen(self, address):
        """As a first visit, but in a browser that has compiled Plotly, which takes seconds."""
        script = "to => { localStorage.clear(); history.replaceState(null, '', to); }"
        self.page.evaluate(script, address)
        self.page.reload()
        self.ready()

    def resize(self, width, height=900):
        self.page.set_viewport_size({"width": width, "height": height})

    def assert_blameless(self, address):
        """It has raised no script error, and asked nothing of any other host."""
        assert not self.errors
        assert all(url.startswith((address, "blob:")) for url in self.requests)

    def _note_error(self, message):
        """Some tests make requests fail, and the page must bear that."""
        is_fault = message.type == "error" and "Failed to load resource" not in message.text
        if is_fault or "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def ready(self, wait_for=TRACE):
        self.page.wait_for_selector(wait_for, state="attached")
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[data-state=idle]", state="attached")
        self.page.wait_for_selector(".plot:not(:has(.main-svg))", state="detached")
        self.page.evaluate(
            "new Promise(done => requestAnimationFrame(() => setTimeout(done, 120)))"
        )

    def finish_jobs(self):
        self.page.wait_for_selector("body[data-jobs=done]", state="attached", timeout=90_000)
        self.settle()

    def use_font(self, name):
        script = """([fontFamily, letterSpacing]) =>
            void Object.assign(document.documentElement.style, {fontFamily, letterSpacing})"""
        self.page.evaluate(script, FONTS[name])

    def edit(self, field, value):
        """For a control that is not on show at every size."""
        self.call("page.js", "edit", field, value)
        self.settle()

    def call(self, module, name, *arguments):
        """Call a function that one of the page's modules exports. `module` is its file's name."""
        (file,) = ASSETS.rglob(module)
        script = """async ([module, name, given]) => {
            const address = new URL(module, document.querySelector("script[type=module]").src);
            (await import(address))[name](...given);
        }"""
        self.page.evaluate(script, [file.relative_to(ASSETS).as_posix(), name, list(arguments)])

    def box(self, field):
        return self.page.locator(f'.box[data-field="{field}"] input')

    def slider(self, field):
        return self.page.locator(f'.slider[data-field="{field}"] input')

    def type(self, field, text):
        self.box(field).fill(text)
        self.box(field).press("Enter")
        self.settle()

    def choose(self, field, value):
        self.page.select_option(f'select[data-field="{field}"]', value)
        self.settle()

    def press(self, field, value=None):
        only = "" if value is None else f'[data-value="{value}"]'
        self.page.locator(f'button[data-field="{field}"]{only}').first.click()
        self.settle()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()

    def grab(self, field):
        """Press the mouse on a slider. Gives a function that moves it to a share of the track."""
        self.slider(field).scroll_into_view_if_needed()
        track = self.slider(field).bounding_box()

        def move(share):
            self.page.mouse.move(
                track["x"] + share * track["width"], track["y"] + track["height"] / 2
            )

        move(0.5)
        self.page.mouse.down()
        return move

    def drag(self, field, shares):
        """Press a slider at the first share of its track, and go on to the others.

        Yields once each has been drawn, and leaves the mouse down.
        """
        self.slider(field).scroll_into_view_if_needed()
        track = self.slider(field).bounding_box()
        for number, share in enumerate(shares):
            before = self.page.evaluate(ON_SHOW)
            self.page.mouse.move(
                track["x"] + 2 + share * (track["width"] - 4), track["y"] + track["height"] / 2
            )
            if number == 0:
                self.page.mouse.down()
            self.page.evaluate(UNTIL_REDRAWN, before)
            yield share

    def release(self):
        self.page.mouse.up()
        self.settle()

    def trace(self, plot, uid):
        """The points that Plotly has drawn."""
        script = """([plot, uid]) => {
            const drawn = document.querySelector(`#plot-${plot} .js-plotly-plot`)._fullData;
            const trace = drawn.find(each => each.uid === uid);
            return trace && {x: Array.from(trace.x), y: Array.from(trace.y)};
        }"""
        return self.page.evaluate(script, [plot, uid])

    def ranges(self):
        script = """() => [...document.querySelectorAll(".js-plotly-plot")].map(plot =>
            Object.entries(plot._fullLayout).filter(([key]) => /^[xy]axis/.test(key))
                .map(([, axis]) => axis.range))"""
        return self.page.evaluate(script)

    def row(self, index):
        return self.page.locator(f"#row-{index} td").all_inner_texts()


def upload(board, content, name="test.csv"):
    with board.page.expect_file_chooser() as chooser:
        board.page.click("[data-action=upload]")
    with board.page.expect_response("**/_fit"):
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content.encode()})
    return fitted(board)


def fitted(board):
    board.page.wait_for_selector("body[data-fit=done]", state="attached")
    board.settle()
    return board.page.inner_text("#fit-result")
