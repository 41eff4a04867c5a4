"""Keep what was built for one reply, by all that it depends on, since the next needs most of it."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar

from tuning.basics import Recent

Built = TypeVar("Built")
_parts: Recent[Any] = Recent(6000)  # some sixty for each user of a worker

reused = lru_cache(maxsize=4096, typed=True)


def remembered(content: Hashable, build: Callable[[], Built]) -> Built:
    return _parts.get(content, build)
