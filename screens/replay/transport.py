"""What the screens need from whatever plays a capture."""

from datetime import datetime, time
from typing import NamedTuple, Protocol

CANNOT_SEND = "This is a replay, so nothing can be sent or changed."


class Standing(NamedTuple):
    playing: bool
    speed: float
    """Infinite for as fast as it goes."""
    at: datetime
    """During a seek this, like the three below, says how far the seek has got."""
    packets: int
    read: int
    size: int
    seeking: str = ""
    """What for, in words."""
    ending: str = ""
    """A word or two, once there is nothing more to play."""
    arrivals: int = 0
    """How many seeks have ended."""


class Transport(Protocol):
    """Each method returns at once, and may raise InputError. What takes long goes on between keys."""

    @property
    def standing(self) -> Standing: ...

    def take_remark(self) -> str:
        """What has yet to be said, if anything."""

    def play_or_pause(self) -> None: ...

    def change_speed(self, notches: int) -> None: ...

    def step_packet(self) -> None: ...

    def step_to_change(self, instrument: str) -> None:
        """In its book, or in the dealer's orders there."""

    def skip(self, seconds: float) -> None: ...

    def seek(self, time_of_day: time) -> None: ...

    def seek_start(self) -> None: ...

    def seek_end(self) -> None: ...

    def seek_dealing(self, *, forward: bool) -> None:
        """The dealer's next order or fill, or the one before."""

    def interrupt(self) -> None:
        """Give up a seek, and pause."""
