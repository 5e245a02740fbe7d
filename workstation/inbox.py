"""The short way from the thread that reads the terminal to the one owner of keys.

Textual's own takes a key through a coroutine, a task and a queue, and so behind whatever else is waiting.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial

from textual import events
from textual.message import Message

INPUT = (events.Key, events.Paste, events.AppBlur)


class Inbox:
    def __init__(self) -> None:
        self._waiting: deque[Message] = deque()
        self._wake: Callable[[], object] = lambda: None

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def open(self, hear: Callable[[Message], None]) -> None:
        """What came earlier has been kept. `hear` is called in order, on this loop and in this context."""

        def deliver() -> None:
            while self._waiting:
                hear(self._waiting.popleft())

        self._wake = partial(asyncio.get_running_loop().call_soon_threadsafe, deliver, context=copy_context())
        self._wake()

    def close(self) -> None:
        self._wake = lambda: None
        self._waiting.clear()

    def divert(self, messages: list[Message]) -> list[Message]:
        """From the reading thread. Gives back whatever is not the dealer's input."""
        rest: list[Message] = []
        for each in messages:
            (self._waiting if isinstance(each, INPUT) else rest).append(each)
        if self._waiting:
            with suppress(RuntimeError):  # The loop has closed.
                self._wake()
        return rest
