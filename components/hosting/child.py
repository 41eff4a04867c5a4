"""Fit a large file in a process of its own, at low priority.

That process takes its memory with it when it ends, and the file is never written anywhere.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from components import fit_process

LONGEST_SECONDS = 110  # under the 120 s for which the page waits; see gate.js
POLL_SECONDS = 0.2  # how soon a fit that nobody waits for is ended
CHILD = fit_process.__name__
ROOT = Path(__file__).parents[2]


def fit_in_child(body: bytes, is_wanted: Callable[[], bool]) -> Iterator[bytes]:
    """Yield the child's lines of progress, and then its reply.

    There is no reply if it fails, runs out of time or is not wanted.
    """
    command = [sys.executable, "-c", f"import {CHILD}; {CHILD}.serve_one({len(body)})"]
    deadline, lines = time.monotonic() + LONGEST_SECONDS, SimpleQueue[bytes]()

    def exchange() -> None:
        assert child.stdin
        assert child.stdout
        with suppress(OSError):
            child.stdin.write(body)
            child.stdin.flush()
            for line in child.stdout:
                lines.put(line)
        lines.put(b"")

    pipe = subprocess.PIPE
    with (
        suppress(BrokenPipeError),
        subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe) as child,
    ):
        talking = threading.Thread(target=exchange, daemon=True)
        talking.start()
        try:
            if hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, child.pid, 19)
            while time.monotonic() < deadline and is_wanted():
                with suppress(Empty):
                    if not (line := lines.get(timeout=POLL_SECONDS)):
                        return
                    yield line
        finally:
            child.kill()
            talking.join()
