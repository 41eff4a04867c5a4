"""Values that are computed once."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class cached_property(Generic[Value]):  # noqa: N801
    """A cached property with no lock, as in Python 3.12.

    That of 3.11 locks all instances at once, so users wait on each other.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self.compute.__name__] = self.compute(instance)
        return value


class Recent(Generic[Value]):
    """A cache of the latest small values, like `lru_cache` but with the caller's own key."""

    def __init__(self, size: int) -> None:
        self._slot: Callable[[Hashable], list[Value]] = lru_cache(size)(lambda _: [])

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        slot = self._slot(key)
        if not slot:
            slot.append(compute())
        return slot[0]
