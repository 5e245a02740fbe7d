"""Filters and sorts a long list a slice at a time, so that no key or link waits behind it."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

Item = TypeVar("Item")

SLICE = 2500


def listing(
    items: list[Item], keep: Callable[[Item], bool] | None, key: Callable[[Item], Any] | None, *, descending: bool
) -> Iterator[list[Item] | None]:
    """Yields None after each slice that leaves more to do, and then the list."""
    if keep is None and key is None:
        yield items[::-1] if descending else items
        return
    kept: list[Item] = []
    keys: list[Any] = []
    for start in range(0, len(items), SLICE):
        if start:
            yield None
        part = items[start : start + SLICE]
        part = list(filter(keep, part)) if keep else part
        kept += part
        keys += map(key, part) if key else ()
    if key:
        yield list(map(kept.__getitem__, sorted(range(len(kept)), key=keys.__getitem__, reverse=descending)))
    else:
        yield kept[::-1] if descending else kept
