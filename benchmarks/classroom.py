"""A class on one container: gunicorn as the Dockerfile runs it, on loopback.

Run from the project's root: python -m benchmarks.classroom [COMMIT]
The variables CLASSES and SECONDS_EACH set the numbers of students, and the time for each.
"""

import os
import random
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import orjson

from benchmarks.fit import simulated, text
from benchmarks.trees import Page, trees
from tests.support.servers import Client, gunicorn, workers_of
from tuning.evaluation import Evaluation, in_full
from tuning.study import preset

CLASSES = [*map(int, os.environ.get("CLASSES", "30 60 100").split())]
SECONDS = float(os.environ.get("SECONDS_EACH", 30))
PRESETS = ["compare-stable", "compare-unstable", "boskovic-01", "boskovic-04", "boskovic-07"]
# A page asks for the whole view once a slider has stopped for this long.
RELEASE = 0.2


class Student:
    """Each has a plant of their own, so none gains from what was cached for another."""

    def __init__(self, port: int, number: int) -> None:
        self.random, study = random.Random(number), preset(PRESETS[number % len(PRESETS)])
        self.knobs = [
            (f"designs.{design}.loops.{loop}.{key}", value)
            for design, result in enumerate(in_full(Evaluation(study))["designs"])
            for loop, settings in enumerate(result["loops"])
            for key, value in settings.items()
            if key in ("lambda", "tau_c", "rate")
        ]
        study["plant"]["processes"][-1] += f"*{1 + number / 2000:.4f}"
        self.page = Page(port, study)

    def move_until(self, end: float) -> list[float]:
        """The wait for every move, from when it was made, and for every whole view after one.

        As on the page, moves that were made while a reply was awaited leave together.
        """
        due, waits = time.monotonic() + self.random.random(), []
        while due < end:
            time.sleep(max(due - time.monotonic(), 0))
            made = np.arange(due, max(min(time.monotonic(), end), due) + 1e-6)
            knobs = (self.random.choice(self.knobs) for _ in made)
            moves = {field: round(x * self.random.uniform(0.8, 1.8), 5) for field, x in knobs}
            is_live = len(made) == 1 and time.monotonic() < due + RELEASE
            self.page.edit(moves, live=is_live)
            waits += [*(time.monotonic() - made)]
            if is_live:
                time.sleep(max(due + RELEASE - time.monotonic(), 0))
                sent = time.monotonic()
                self.page.edit(moves)
                waits.append(time.monotonic() - sent)
            due += len(made)
        return waits


def analyse_until(port: int, end: float) -> int:
    """Every Trade-offs analysis and Equal robustness, over and over on new plants."""
    client, rounds = Client(port), 0
    while time.monotonic() < end:
        study = preset("compare-stable") | {"view": {"tab": "tradeoffs"}}
        study["plant"]["processes"][0] += f"*{random.uniform(1, 1.1):.4f}"
        opened = client.edit({"study": study}, "equalise", 1.7)
        for ticket in opened["jobs"]:
            reply = {"progress": 0, "done": []}
            while "progress" in reply and time.monotonic() < end:
                asked = {"page": opened["page"], "name": ticket["name"], "done": reply["done"]}
                reply = client.call("job", asked)
            rounds += "children" in reply
    return rounds


def uploader(content: bytes) -> Callable[[int, float], int]:
    def upload_until(port: int, end: float) -> int:
        """A 200,000-row fit, and then a request that is over the limit."""
        head, rounds = orjson.dumps({"page": {"study": preset("lecture")}}), 0
        while time.monotonic() < end:
            assert b"recommended" in Client(port).post("/_fit", head + b"\n" + content)[1]
            with suppress(ConnectionError):
                assert Client(port).post("/_fit", bytes(30_000_000))[0] == 413
            rounds += 1
        return rounds

    return upload_until


def megabytes(pids: list[int], key: str = "VmRSS") -> str:
    status = (Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return "/".join(f"{int(re.search(key + r':.(.*)kB', each)[1]) / 1e3:.0f}" for each in status)


def lesson_hour(title: str, students: list[Student], workers: list[int], other=None) -> None:
    end = time.monotonic() + SECONDS
    with ThreadPoolExecutor(len(students) + 1) as pool:
        heavy = other and pool.submit(other, students[0].page.client.connection.port, end)
        waits = 1000 * np.concatenate([*pool.map(lambda each: each.move_until(end), students)])
    print(
        f"{title}: {len(waits)} waits, no errors; median {np.median(waits):.0f} ms, 95% within "
        f"{np.quantile(waits, 0.95):.0f} ms, slowest {waits.max():.0f} ms; workers "
        f"{megabytes(workers)} MB" + (f"; the other finished {heavy.result()}" if heavy else ""),
        flush=True,
    )


def main() -> None:
    with trees() as folders:
        for tree, folder in folders.items():
            with gunicorn(folder, MALLOC_ARENA_MAX="1") as (port, master):
                workers, students = workers_of(master), []
                for size in CLASSES:
                    with ThreadPoolExecutor(4) as pool:
                        more = range(len(students), size)
                        students += pool.map(partial(Student, port), more)
                    lesson_hour(f"{tree}, {size} students", students[:size], workers)
                if tree == "now":
                    upload = uploader(text(simulated(200_000)[:, :3]))
                    lesson_hour("30, and one analysing", students[:30], workers, analyse_until)
                    lesson_hour("30, and one uploading", students[:30], workers, upload)
                assert workers_of(master) == workers


if __name__ == "__main__":
    main()
