"""Keep small pieces of the page by their arguments, since the next reply needs most of them."""

from functools import lru_cache

reused = lru_cache(maxsize=4096, typed=True)
