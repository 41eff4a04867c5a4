"""What one evaluation, one frame and one whole view cost, here and in another commit, in turn.

Run from the project's root: python -m benchmarks.replies [COMMIT]
"""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path

from benchmarks.trees import Page, trees
from tests.support.servers import gunicorn
from tuning.study import preset, published_cases

ROUNDS = 150
KNOB = "designs.1.loops.1.lambda"
EVALUATE = """
import json, sys, time, tuning
for line in sys.stdin:
    study, start = json.loads(line), time.perf_counter()
    tuning.evaluate(study)
    print(time.perf_counter() - start, flush=True)
"""


def evaluations(folders: dict[str, Path]) -> dict[str, list[float]]:
    """Both knobs are new each time, so that no result can be reused."""
    study, found = published_cases()["boskovic-1a"]["study"], defaultdict(list)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    environment = os.environ | {"PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"}
    with ExitStack() as stack:
        command = [sys.executable, "-c", EVALUATE]
        running = {
            name: stack.enter_context(subprocess.Popen(command, cwd=at, env=environment, **pipes))
            for name, at in folders.items()
        }
        rng, loops = random.Random(1), study["designs"][0]["loops"]
        published = [loop["lambda"] for loop in loops]
        for _ in range(ROUNDS):
            for loop, value in zip(loops, published, strict=True):
                loop["lambda"] = value * rng.uniform(0.9, 1.3)
            for name, process in running.items():
                print(json.dumps(study), file=process.stdin)
                found[name].append(1000 * float(process.stdout.readline()))
    return found


def replies(folders: dict[str, Path]) -> dict[str, dict[str, list[float]]]:
    """Over loopback, with compression. A whole view follows each frame, as a release does."""
    found: dict = defaultdict(lambda: defaultdict(list))
    with ExitStack() as stack:
        pages = {}
        for name, folder in folders.items():
            port, _ = stack.enter_context(gunicorn(folder, WEB_CONCURRENCY="1"))
            pages[name] = Page(port, preset("compare-stable"))
            found["The first view, kB"][name].append(pages[name].size / 1000)
        rng = random.Random(1)
        for _ in range(ROUNDS):
            value = rng.uniform(2, 4)
            for name, page in pages.items():
                for kind, live in (("A frame", True), ("The whole view after it", False)):
                    start = time.perf_counter()
                    page.edit({KNOB: value}, live=live)
                    found[f"{kind}, ms"][name].append(1000 * (time.perf_counter() - start))
                    found[f"{kind}, kB"][name].append(page.size / 1000)
    return found


def main() -> None:
    with trees() as folders:
        for title, by_tree in ({"evaluate, ms": evaluations(folders)} | replies(folders)).items():
            then, now = map(statistics.median, by_tree.values())
            print(f"{title:30} before {then:6.1f}   now {now:6.1f}   ratio {now / then:.2f}")


if __name__ == "__main__":
    main()
