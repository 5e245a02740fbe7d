"""Keeps the garbage collector away from what a long download leaves behind."""

import gc

_LONG = 16
"""Busy steps in a row. What fewer make is too little to matter."""
_MANY = 500
"""Instruments. At the start of the day they may come too slowly to make the station busy."""


class Collector:
    """A full collection over 30,000 books takes a tenth of a second, and their arrival is what sets one off.

    So whatever survives a long run of work is frozen as it comes. It is still freed once nothing refers to it, unless
    it is part of a cycle, and next to none of it is.
    """

    def __init__(self) -> None:
        self._busy_steps = self._instruments = 0

    def after_step(self, *, busy: bool, instruments: int) -> None:
        self._busy_steps = self._busy_steps + 1 if busy else 0
        if self._busy_steps == _LONG or instruments - self._instruments >= _MANY:
            self._busy_steps, self._instruments = 0, instruments
            gc.collect(1)
            gc.freeze()
