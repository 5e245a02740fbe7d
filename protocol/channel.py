"""Connections and links as the core sees them: bytes and the time go in, bytes and events come out.

`now` is always a monotonic time in seconds.
"""

from abc import ABC, abstractmethod

from protocol.layout import MalformedError
from protocol.model.book import Book
from protocol.model.events import Event, Noted, QuotaSpent
from protocol.model.findings import Finding
from protocol.model.instrument import Instrument
from protocol.model.ledger import Ledger
from protocol.model.link import Address, LinkStatus
from protocol.model.news import Bulletin, CloseOut

CONNECT_TIMEOUT = 3.0


class Channel(ABC):
    """One TCP connection, from dialling to closing. It is never used again.

    Whoever owns the socket calls `opened`, `received` and `lost`, sends what is in `outbox`, and hangs up
    once the channel is `closed`.
    """

    def __init__(self, address: Address, now: float) -> None:
        self.address = address
        self.outbox = bytearray()
        self.is_open = False
        self.closed = False
        self.problem = ""
        self.garbled = False
        self.heard_at = now

    @property
    def busy(self) -> bool:
        """It has put aside some of what it received, and its link will work that off step by step."""
        return False

    @property
    def is_full(self) -> bool:
        """It has put aside so much that no more should be read from its socket for now."""
        return False

    def opened(self, now: float) -> None:
        if not self.closed:
            self.is_open = True
            self.heard_at = now
            self._greet(now)

    def received(self, data: bytes, now: float) -> None:
        if self.closed:
            return
        self.heard_at = now
        try:
            self._read(data, now)
        except MalformedError as error:
            self._close_as_garbled(error)

    def lost(self, problem: str) -> None:
        self.close(problem)

    def close(self, problem: str = "") -> None:
        if not self.closed:
            self.closed, self.problem = True, problem

    def expect_within(self, seconds: float, now: float) -> None:
        """Close the channel if it has been dialling or silent for too long."""
        if not self.is_open and now - self.heard_at > CONNECT_TIMEOUT:
            self.close(f"cannot reach {self.address}: no answer in {CONNECT_TIMEOUT:.0f} s")
        elif now - self.heard_at > seconds:
            self.close(f"{self.address} has been silent for {seconds:.0f} s")

    def _close_as_garbled(self, error: MalformedError) -> None:
        self.garbled = True
        self.close(f"{self.address} sent a malformed message: {error}")

    @abstractmethod
    def _greet(self, now: float) -> None: ...

    @abstractmethod
    def _read(self, data: bytes, now: float) -> None: ...


class Backoff:
    """When to try again: each wait is twice the last, up to a ceiling."""

    def __init__(self, first: float, longest: float) -> None:
        self._first, self._longest = first, longest
        self.failures = 0
        self.until = float("-inf")

    def fail(self, now: float) -> None:
        self.until = now + min(self._first * 2 ** min(self.failures, 16), self._longest)
        self.failures += 1

    def reset(self) -> None:
        self.failures, self.until = 0, float("-inf")


class Link(ABC):
    """A gateway or a feed: everything that keeps it connected and complete."""

    def __init__(self, name: str, title: str, ledger: Ledger) -> None:
        self.name = name
        self.title = title
        self.ledger = ledger
        self.events: list[tuple[Event | Finding, bytes]] = []
        """Each with the frame behind it, if any. The owner commits these before it sends any bytes."""
        self.dials: list[Channel] = []
        """Channels that want a socket."""
        self.listed: list[tuple[Instrument, Book]] = []
        """Instruments that are new or changed, for the owner to take. So are the next two."""
        self.bulletins: list[Bulletin] = []
        self.close_outs: list[CloseOut] = []
        self.losses = 0
        """How often it has been lost since the owner last looked."""
        self.loss_is_urgent = True

    @property
    def busy(self) -> bool:
        """It has put work aside so as not to hold up a key, and wants another step at once."""
        return False

    def watch(self, instrument: str) -> None:  # noqa: B027 - most links have everything already
        """The dealer is looking at this instrument, so fetch whatever is fetched only on demand."""

    @abstractmethod
    def step(self, now: float) -> None:
        """Act on what has arrived and on the time. Called after bytes arrive, and many times a second."""

    @abstractmethod
    def status(self) -> LinkStatus: ...

    @abstractmethod
    def reconnect(self, now: float, *, secondary: bool = False) -> None:
        """Start afresh on the dealer's word, whatever was refused before."""

    @abstractmethod
    def distrust(self, reason: str) -> None:
        """Time has passed unseen, so nothing heard earlier can be assumed to be current."""

    @abstractmethod
    def leave(self, now: float) -> None:
        """Log out for good."""

    @property
    @abstractmethod
    def has_left(self) -> bool: ...

    def note(self, text: str, *, urgent: bool = False) -> None:
        self.events.append((Noted(self.title, text, urgent), b""))

    def note_loss(self, text: str) -> None:
        self.losses += 1
        self.note(text, urgent=self.loss_is_urgent)

    def spend(self, quota: str) -> None:
        self.events.append((QuotaSpent(self.title, quota), b""))

    def spent(self, quota: str) -> int:
        return self.ledger.spent[self.title, quota]
