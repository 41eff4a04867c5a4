"""Share a worker's one processor, so that sliders stay quick for everyone.

Short requests run one at a time, in order, since threads that run together all finish late. One
that runs long gives up its place, and waits between its pieces until no short one is left.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tuning.basics import between_pieces

SHORT_SECONDS = 0.12  # of processor time, after which a request counts as long
LONGEST_QUEUING = 1.0  # seconds, in case the request in front never pauses
LONGEST_PAUSE = 0.15  # seconds between two pieces, so that long work is never starved


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: list[int] = []

    @contextmanager
    def take(self, *, short: bool) -> Iterator[None]:
        thread, began = threading.get_ident(), time.thread_time()

        def give_way() -> None:
            if thread in self._queue and time.thread_time() - began > SHORT_SECONDS:
                self._leave(thread)
            if self._queue and thread not in self._queue:
                with self._changed:
                    self._changed.wait_for(lambda: not self._queue, LONGEST_PAUSE)

        if short:
            self._join(thread)
        token = between_pieces.set(give_way)
        try:
            yield
        finally:
            between_pieces.reset(token)
            self._leave(thread)

    def _join(self, thread: int) -> None:
        with self._changed:
            self._queue.append(thread)
            while self._queue[0] != thread and self._changed.wait(LONGEST_QUEUING):
                pass

    def _leave(self, thread: int) -> None:
        with self._changed:
            if thread in self._queue:
                self._queue.remove(thread)
                self._changed.notify_all()


turns = Turns()
