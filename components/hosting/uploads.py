"""Answer a request to fit a file: a small one in this worker, and a large one apart from it."""

import selectors
import socket
import threading
from typing import IO

import orjson
from flask import Response, abort, current_app, request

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
BUSY = "The server is busy with other large files. Try again in a minute."
FAILED = "That file could not be fitted in the time and memory allowed. Export a shorter stretch."

_admitted = threading.BoundedSemaphore(MOST_WAITING)
_running = threading.Lock()


def fit_route() -> Response:
    """Answer a posted file. This is a plain route, as a Dash callback would need it as text."""
    try:
        reply = _answer(_read(request.stream, SMALL_BYTES))
    except StudyError as refusal:
        reply = orjson.dumps({"notice": refusal.reason})
    return Response(reply, mimetype="application/json")


def _answer(start: bytes) -> bytes:
    if len(start) < SMALL_BYTES and _checked_size(start) <= SMALL_BYTES:
        with turns.take(short=False):
            return answer_fit(start)
    if not _admitted.acquire(blocking=False):
        raise StudyError(BUSY)
    try:
        body = start + request.stream.read()
        _checked_size(body)
        reply = _in_turn(body)
    finally:
        _admitted.release()
    if not reply and not _is_wanted():
        abort(503)  # a page that is still there asks again
    if not reply:
        raise StudyError(FAILED)
    return reply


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


def _in_turn(body: bytes) -> bytes:
    while _is_wanted():
        if _running.acquire(timeout=POLL_SECONDS):
            try:
                return fit_in_child(body, _is_wanted)
            finally:
                _running.release()
    return b""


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
