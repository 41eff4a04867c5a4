"""Fit a large file in a process of its own, at low priority.

That process takes its memory with it when it ends, and the file is never written anywhere.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from components import fit_process

LONGEST_SECONDS = 110  # under the 120 s for which the page waits; see gate.js
POLL_SECONDS = 0.2  # how soon a fit that nobody waits for is ended
CHILD = fit_process.__name__
ROOT = Path(__file__).parents[2]


def fit_in_child(body: bytes, is_wanted: Callable[[], bool]) -> bytes:
    """Return the child's reply, or nothing if it fails, runs out of time or is not wanted."""
    command = [sys.executable, "-c", f"import {CHILD}; {CHILD}.serve_one({len(body)})"]
    deadline, reply = time.monotonic() + LONGEST_SECONDS, bytearray()

    def exchange() -> None:
        assert child.stdin
        assert child.stdout
        with suppress(OSError):
            child.stdin.write(body)
            child.stdin.flush()
            reply.extend(child.stdout.read())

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
            while talking.is_alive() and time.monotonic() < deadline and is_wanted():
                talking.join(POLL_SECONDS)
            return b"" if talking.is_alive() else bytes(reply)
        finally:
            child.kill()
            talking.join()
    return b""
