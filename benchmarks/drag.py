"""Drag a slider without pause, in headless Chromium, beside another commit.

Run from the project's root: python -m benchmarks.drag [COMMIT]

A redraw counts when a frame is painted in which the moved design's curve differs, in all four
plots, from the frame counted before it.
"""

import math
import statistics
import time
from collections import defaultdict
from contextlib import ExitStack

from benchmarks.trees import trees
from tests.support.browser import FOUR_DESIGNS, Dashboard, chromium
from tests.support.servers import LOOPBACK, gunicorn
from tuning.study import preset, to_fragment

SECONDS, ROUNDS = 4, 3
DESIGN, KNOB = 1, "designs.1.loops.1.lambda"
AT_POINTS = {"tau_c": {"rule": "simc", "tau_c": 60}, "ms": {"rule": "optimal", "ms": 1.6}}
ROUND_TRIPS_MS = (0, 80)
WATCH = """design => {
    const parts = {setpoint: "y", load: "y", bode: "size", nyquist: "locus"};
    const curves = () => Object.entries(parts).map(([plot, part]) =>
        document.querySelector(`#plot-${plot} .traced${design}${part} path`).getAttribute("d"));
    let last = curves();
    window.redraws = 0;
    const watch = window.watch = {};
    const look = () => {
        const now = curves();
        if (now.every((curve, index) => curve !== last[index])) {
            last = now;
            window.redraws += 1;
        }
        if (window.watch === watch) requestAnimationFrame(look);
    };
    look();
}"""


def at_three_points(loop: dict) -> str:
    """Link to three designs at three operating points, with this loop in the one to drag."""
    study = preset("three-rates")
    study["designs"].insert(DESIGN, {"structure": "single", "loops": [loop]})
    return f"#{to_fragment(study)}"


def redraws_a_second(board: Dashboard, round_trip_ms: int, knob: str = KNOB) -> float:
    network = board.context.new_cdp_session(board.page)
    if round_trip_ms:
        unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        network.send("Network.enable")
        network.send("Network.emulateNetworkConditions", {"latency": round_trip_ms, **unlimited})
    move = board.grab(knob)
    board.page.evaluate(WATCH, DESIGN)
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        move(0.4 + 0.4 * abs(math.fmod(elapsed, 2) - 1))
    count = board.page.evaluate("window.watch = null, window.redraws")
    board.release()
    network.detach()
    return count / SECONDS


def main() -> None:
    found: dict = defaultdict(lambda: defaultdict(list))
    with trees() as folders, chromium() as browser, ExitStack() as stack:
        ports = {name: stack.enter_context(gunicorn(at))[0] for name, at in folders.items()}
        addresses = {name: f"http://{LOOPBACK}:{port}/" for name, port in ports.items()}
        boards = {name: Dashboard(browser, at + FOUR_DESIGNS) for name, at in addresses.items()}
        for delay in ROUNDS * ROUND_TRIPS_MS:
            for name, board in boards.items():
                title = f"Redraws a second, +{delay} ms"
                found[title][name].append(redraws_a_second(board, delay))
        for knob, loop in AT_POINTS.items():
            board = Dashboard(browser, [*addresses.values()][-1] + at_three_points(loop))
            rates = [redraws_a_second(board, 0, f"designs.1.loops.0.{knob}") for _ in range(ROUNDS)]
            print(f"At three points, {loop['rule']:8} {statistics.median(rates):6.2f}")
    for title, by_tree in found.items():
        then, now = map(statistics.median, by_tree.values())
        print(f"{title:30} before {then:6.2f}   now {now:6.2f}")


if __name__ == "__main__":
    main()
