"""How a link to the exchange is doing, in terms that hold for every protocol."""

from enum import StrEnum
from typing import NamedTuple


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


class LinkState(StrEnum):
    CONNECTING = "connecting"
    RECOVERING = "recovering"
    READY = "ready"
    STOPPED = "stopped"
    """It will not try again until the dealer says so."""


class LinkStatus(NamedTuple):
    name: str
    is_feed: bool
    state: LinkState
    summary: str
    """A word or two for the status bar."""
    problem: str
    """The cause and the remedy, where there is trouble."""
    facts: tuple[tuple[str, str], ...]

    @property
    def title(self) -> str:
        return f"{self.name} {'feed' if self.is_feed else 'gateway'}"
