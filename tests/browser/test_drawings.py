"""What is drawn: diagrams whose text fits, the plant in use, and no error from any lesson."""

import pytest

from components.diagrams import DRAWINGS, diagram
from components.downloads.pictures import plain_scene
from components.lessons import lessons
from components.state.evaluated import Evaluated
from tests.support.browser import FONTS
from tests.support.wire import plain

OVERFLOWING = """async sketches => {
    const sheet = document.body.appendChild(document.createElement("div"));
    const entry = document.querySelector("script[type=module]").src;
    (await import(new URL("scripts/screen/readouts.js", entry))).paint(sheet, sketches);
    return [...sheet.children].flatMap(sketch =>
        [...sketch.querySelectorAll("rect")].flatMap(rect => {
            const block = rect.getBBox();
            const within = (value, low, size) => low <= value && value <= low + size;
            return [...sketch.querySelectorAll("text")].filter(text => {
                const {x, y, width, height} = text.getBBox();
                const [from, to] = [x, x + width].map(end => within(end, block.x, block.width));
                const belongs = within(x + width / 2, block.x, block.width);
                return belongs && within(y + height / 2, block.y, block.height) && !(from && to);
            }).map(text => text.textContent);
        }));
}"""


def sketches(gain, time):
    """A diagram of every structure, for plants of this gain and time scale."""
    inner = f"exp(-{0.2 * time}s)/({time}s+1)"
    stable = {
        "processes": [inner, f"{gain} exp(-{time}s)/({9 * time}s+1)"],
        "fast_input": f"{gain} {inner}",
    }
    unstable = {"processes": [f"{gain} exp(-{0.2 * time}s)/({time}s-1)"]}
    integrating = {"processes": [f"{gain} exp(-{time}s)/s"]}
    plants = {"unstable_smith": unstable, "ajmeri_ali": unstable, "integrating_smith": integrating}
    feedforward = {"gain": gain, "lead": -time, "lag": time, "delay": time}
    for structure in DRAWINGS:
        plant = plants.get(structure, stable) | {"measured_load": inner}
        design = {"structure": structure, "feedforward": feedforward}
        if structure == "smith":
            design["loops"] = [{"robustness_filter": time}]
        now = Evaluated({"version": 1, "plant": plant, "designs": [design]})
        yield plain(diagram(plain_scene(now), now.plotted[0]))


@pytest.mark.slow
def test_no_text_overflows_its_block_in_any_font(board):
    drawn = [*sketches(1, 1), *sketches(-4321, 0.00123), *sketches(-0.00123, 43210)]
    for font in FONTS:
        board.use_font(font)
        assert board.page.evaluate(OVERFLOWING, drawn) == []


@pytest.mark.slow
def test_no_kind_of_lesson_step_writes_an_error(board):
    kinds = {
        (*step.plots,): f"{name}/{number}"
        for name, lesson in lessons().items()
        for number, step in enumerate(lesson.steps)
    }
    for place in kinds.values():
        board.edit("lesson", place)
        assert board.errors == [], place
    # A guess pins the curves, and the drag then takes the margins' marks away and brings them back.
    board.edit("lesson", "dead-time/0")
    board.edit("guess", "1")
    list(board.drag("plant.processes.0.delay", [0.5, 1, 0.95, 0]))
    assert board.errors == []
