"""A frame, with when and where it was captured."""

from typing import NamedTuple


class Timed(NamedTuple):
    at: float | None
    """Unix seconds. None for bare frames."""
    unit: bytes
    source: str
    """The UDP line or TCP stream that it came from. Empty for bare frames."""
    live: bool
    """From a real-time line, and not from a replay or recovery channel."""
    offset: int
    """How much of the file has been read."""
