"""Answer a request to fit a file. A large one gets a process of its own, at low priority.

That process takes its memory with it when it ends, and the file is never written anywhere.
"""

import io
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

import orjson
from flask import Response, request

from components.hosting.turns import turns
from components.page.replies import answer_fit
from tuning.recordings import MAX_UNPACKED, unpacked_size

SMALL_BYTES = 1_000_000
MOST_WAITING = 4
LONGEST_SECONDS = 110
ROOT = Path(__file__).parents[2]
BUSY = "The server is busy with other large files. Try again in a minute."
FAILED = "That file could not be fitted in the time and memory allowed. Export a shorter stretch."

_admitted = threading.BoundedSemaphore(MOST_WAITING)
_running = threading.Lock()


def fit_route() -> Response:
    """Not a Dash callback, which would need the file as text."""
    body = request.stream
    start = _read(body, SMALL_BYTES)
    size = unpacked_size(start.partition(b"\n")[2])
    # A workbook past the limit is refused without being opened.
    if len(start) < SMALL_BYTES and not SMALL_BYTES < size <= MAX_UNPACKED:
        with turns.take(short=False):
            reply = answer_fit(start)
    elif _admitted.acquire(blocking=False):
        try:
            with _running:
                reply = _apart(io.BytesIO(start), body)
        finally:
            _admitted.release()
    else:
        reply = orjson.dumps({"notice": BUSY})
    return Response(reply, mimetype="application/json")


def _read(stream: IO[bytes], most: int) -> bytes:
    found = b""
    while len(found) < most and (more := stream.read(most - len(found))):
        found += more
    return found


def _apart(*parts: IO[bytes]) -> bytes:
    command = [sys.executable, "-c", f"from {__name__} import serve_one; serve_one()"]
    with subprocess.Popen(
        command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        try:
            if hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, child.pid, 19)
            for part in parts:
                shutil.copyfileobj(part, child.stdin)  # type: ignore[arg-type]
            reply = child.communicate(timeout=LONGEST_SECONDS)[0]
        except (subprocess.TimeoutExpired, BrokenPipeError):
            reply = b""
        finally:
            child.kill()
    return reply or orjson.dumps({"notice": FAILED})


def serve_one() -> None:
    sys.stdout.buffer.write(answer_fit(sys.stdin.buffer.read()))
