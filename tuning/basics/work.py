"""Let a long analysis be done in short instalments, with nothing kept on the server.

An analysis passes each costly piece through `Work.do`. When time is up, it is abandoned. Given the
results so far, it runs again from the start, and the pieces already done cost nothing.
"""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

Piece = TypeVar("Piece")
# Called often during any long computation, so that a server can let other work go first.
between_pieces: ContextVar[Callable[[], None]] = ContextVar("between_pieces", default=lambda: None)
BETWEEN_PAUSES = 500  # steps of a simulation, which take some tens of milliseconds


class OutOfTimeError(Exception):
    pass


class Work:
    """The pieces of an analysis that are done so far.

    Each piece's result must be plain JSON. `expected` is a guess at their number.
    """

    def __init__(self, done: list[Any] | None = None, seconds: float = math.inf) -> None:
        self.done = done or []
        self.expected = 1
        self._next = 0
        self._deadline = time.monotonic() + seconds
        self._has_worked = False

    def do(self, piece: Callable[..., Piece], *arguments: object) -> Piece:
        if self._next == len(self.done):
            if self._has_worked and time.monotonic() > self._deadline:
                raise OutOfTimeError
            self.done.append(piece(*arguments))
            self._has_worked = True
        self._next += 1
        return self.done[self._next - 1]

    @property
    def progress(self) -> float:
        return min(len(self.done) / self.expected, 0.99)
