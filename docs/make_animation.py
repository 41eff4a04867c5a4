"""Record the README's animation from a real drag in Chromium.

Run from the project's root: python -m docs.make_animation
"""

import io
from pathlib import Path

import numpy as np
from PIL import Image

from tests.support.browser import Dashboard, chromium, served

KNOB = "designs.1.loops.1.lambda"
WIDTH, HEIGHT, FRAME_MS, COLOURS = 1280, 700, 90, 96


def pictures() -> list[Image.Image]:
    with served() as address, chromium() as browser:
        board = Dashboard(browser, address, WIDTH, HEIGHT)
        start = float(board.slider(KNOB).input_value()) / 240
        shares = start + 0.21 * np.sin(np.linspace(0, -2 * np.pi, 25)[1:])
        return [Image.open(io.BytesIO(board.page.screenshot())) for _ in board.drag(KNOB, shares)]


def main() -> None:
    frames = [each.convert("RGB") for each in pictures()]
    # One palette for all, so that each frame holds only what has changed.
    palette = frames[len(frames) // 4].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    file = Path(__file__).with_name("drag.gif")
    first.save(file, save_all=True, append_images=rest, duration=FRAME_MS, loop=0, optimize=True)


if __name__ == "__main__":
    main()
