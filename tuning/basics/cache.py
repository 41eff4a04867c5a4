"""The one cache for results and pieces of the page, bounded in bytes as well as in entries.

Entries share their arrays, so it is the arrays' owners that are weighed, for as long as they live.
When they weigh too much, the entries that were used longest ago are dropped.
"""

import weakref
from collections.abc import Callable, Hashable
from functools import wraps
from itertools import count
from typing import Any, ParamSpec, TypeVar

Cached = TypeVar("Cached")
Arguments = ParamSpec("Arguments")

# A worker's libraries take about 200 MB, and the largest simulation 100 MB while it runs.
MOST_BYTES = 50_000_000
MOST_ENTRIES = 10_000  # about a hundred for each user of a worker

_entries: dict[Hashable, list[Any]] = {}  # when each was last used, and its value
_weights: dict[int, tuple[object, int]] = {}
_clock = count()
_added = [0]  # the bytes weighed since the total was last taken


def weigh(owner: object, size: int) -> None:
    """Count this many bytes against the cache until their owner is freed."""
    # A frame weighs dozens of arrays, and `weakref.finalize` takes several times as long.
    watcher = weakref.ref(owner, _forget)
    _weights[id(watcher)] = watcher, size
    _added[0] += size


def _forget(watcher: object) -> None:
    del _weights[id(watcher)]


def bytes_held() -> int:
    return sum([size for _, size in [*_weights.values()]])


def remembered(key: Hashable, compute: Callable[[], Cached]) -> Cached:
    """Compute a value once for a key, which must hold all it depends on. No error is kept."""
    entry = _entries.get(key)
    if entry is None:
        entry = _entries[key] = [next(_clock), compute()]
        if _added[0] > MOST_BYTES / 50 or len(_entries) > MOST_ENTRIES:
            _make_room()
    entry[0] = next(_clock)
    return entry[1]


def cached(function: Callable[Arguments, Cached]) -> Callable[Arguments, Cached]:
    """Remember a function's results by its arguments."""

    @wraps(function)
    def lookup(*arguments: Arguments.args, **named: Arguments.kwargs) -> Cached:
        return remembered(
            (function, *arguments, *named.items()), lambda: function(*arguments, **named)
        )

    return lookup


def _make_room() -> None:
    _added[0] = 0
    while _entries and (bytes_held() > MOST_BYTES or len(_entries) > MOST_ENTRIES):
        # A copy, since other threads go on using it.
        oldest = sorted(_entries.copy().items(), key=lambda pair: pair[1][0])
        del oldest[len(oldest) // 8 + 1 :]
        while oldest:
            _entries.pop(oldest.pop()[0], None)
