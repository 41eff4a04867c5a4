"""Keep what was built for one reply, by all that it depends on, since the next needs most of it."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar

Built = TypeVar("Built")
PARTS = 6000  # some sixty for each user of a worker

reused = lru_cache(maxsize=4096, typed=True)


def remembered(content: Hashable, build: Callable[[], Built]) -> Built:
    kept = _place_for(content)
    if not kept:
        kept.append(build())
    return kept[0]


@lru_cache(maxsize=PARTS)
def _place_for(content: Hashable) -> list[Any]:
    return []
