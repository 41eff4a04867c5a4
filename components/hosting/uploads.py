"""Answer a request to fit a file: a small one in this worker, and a large one apart from it."""

import selectors
import socket
import threading
from collections.abc import Generator, Iterator
from typing import IO

import orjson
from flask import Response, abort, current_app, request, stream_with_context

from components.hosting.child import POLL_SECONDS, fit_in_child
from components.hosting.turns import turns
from components.page.replies import answer_fit
from components.views.fit import file_limit
from tuning import StudyError
from tuning.recordings import (
    MAX_FILE_BYTES,
    MAX_UNPACKED,
    too_large,
    unpacked_size,
    unpacks_too_large,
)

SMALL_BYTES = 1_000_000  # up to this, a fit is not worth the seconds that a child takes to start
MOST_WAITING = 4  # large files admitted at once, each of which is held in memory
LINES = "application/x-ndjson"
BUSY = "The server is busy with other large files. Try again in a minute."
FAILED = "That file could not be fitted in the time and memory allowed. Export a shorter stretch."

_admitted = threading.BoundedSemaphore(MOST_WAITING)
_running = threading.Lock()


def fit_route() -> Response:
    """Answer a posted file. This is a plain route, as a Dash callback would need it as text.

    A client that accepts `LINES` gets a line for each step of a long survey before the reply.
    """
    lines = _lines(wants_progress=request.headers.get("Accept") == LINES)
    if (first := next(lines)).endswith(b"\n"):
        stream = stream_with_context(_after(first, lines))
        return Response(stream, mimetype=LINES, headers={"X-Accel-Buffering": "no"})
    lines.close()
    return Response(first, mimetype="application/json")


def _after(first: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
    yield first
    yield from rest


def _lines(*, wants_progress: bool) -> Generator[bytes]:
    try:
        for line in _answer(_read(request.stream, SMALL_BYTES)):
            if wants_progress or not line.endswith(b"\n"):
                yield line
    except StudyError as refusal:
        yield orjson.dumps({"notice": refusal.reason})


def _answer(start: bytes) -> Iterator[bytes]:
    if len(start) < SMALL_BYTES and _checked_size(start) <= SMALL_BYTES:
        with turns.take(short=False):
            reply = answer_fit(start)
        yield reply
        return
    if not _admitted.acquire(blocking=False):
        raise StudyError(BUSY)
    try:
        body = start + request.stream.read()
        _checked_size(body)
        for line in _in_turn(body):
            yield line
            if not line.endswith(b"\n"):
                return
    finally:
        _admitted.release()
    if not _is_wanted():
        abort(503)  # a page that is still there asks again
    raise StudyError(FAILED)


def _read(stream: IO[bytes], most: int) -> bytes:
    found = b""
    while len(found) < most and (more := stream.read(most - len(found))):
        found += more
    return found


def _checked_size(body: bytes) -> int:
    """Return the file's unpacked size, or refuse it before a child takes seconds to start."""
    content, limit = body.partition(b"\n")[2], file_limit()
    if len(content) > limit:
        raise StudyError(too_large(limit))
    with turns.take(short=False):
        size = unpacked_size(content)
    if size > (unpacked_limit := limit * MAX_UNPACKED / MAX_FILE_BYTES):
        raise StudyError(unpacks_too_large(unpacked_limit))
    return size


def _in_turn(body: bytes) -> Iterator[bytes]:
    while _is_wanted():
        if _running.acquire(timeout=POLL_SECONDS):
            try:
                yield from fit_in_child(body, _is_wanted)
                return
            finally:
                _running.release()


def _is_wanted() -> bool:
    """Return whether the server runs on and the browser waits. gunicorn.conf.py sets `WORKER`."""
    if (worker := current_app.config.get("WORKER")) and not worker.alive:
        return False
    connection = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
    return not (connection and _is_closed(connection))


def _is_closed(connection: socket.socket) -> bool:
    with selectors.DefaultSelector() as selector:
        selector.register(connection, selectors.EVENT_READ)
        try:
            # Through the base class, since a TLS socket refuses to peek.
            return bool(selector.select(0)) and not socket.socket.recv(
                connection, 1, socket.MSG_PEEK
            )
        except ConnectionError:
            return True
