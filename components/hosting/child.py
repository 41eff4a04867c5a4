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

from components.page.replies import answer_fit

LONGEST_SECONDS = 110  # under the 120 s for which the page waits; see gate.js
POLL_SECONDS = 0.2  # how soon a fit that nobody waits for is ended
ROOT = Path(__file__).parents[2]


def fit_in_child(body: bytes, is_wanted: Callable[[], bool]) -> bytes:
    """Return the child's reply, or nothing if it fails, runs out of time or is not wanted."""
    command = [sys.executable, "-c", f"from {__name__} import serve_one; serve_one({len(body)})"]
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


def serve_one(size: int) -> None:
    body = sys.stdin.buffer.read(size)
    threading.Thread(target=_end_with_server, daemon=True).start()
    sys.stdout.buffer.write(answer_fit(body))


def _end_with_server() -> None:
    """End this process when its input closes, which happens however the server ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
