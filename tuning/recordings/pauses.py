"""Let a server's other work go first during a loop over a file's rows."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from tuning.basics import between_pieces

Item = TypeVar("Item")


def with_pauses(items: Iterable[Item], every: int = 5000) -> Iterator[Item]:
    rest = iter(items)
    while piece := list(islice(rest, every)):
        between_pieces.get()()
        yield from piece
