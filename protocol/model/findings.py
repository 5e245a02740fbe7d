"""What an exchange's own tables say, where it keeps tables and sends no reports.

Findings are not journalled. The desk holds each against what it has, and journals the difference as events.
"""

from datetime import datetime
from typing import NamedTuple, TypeAlias

from protocol.model.price import Price
from protocol.model.terms import Side


class Resting(NamedTuple):
    id: int
    price: Price
    leaves: int
    account: str
    suspended: bool


class Executed(NamedTuple):
    id: str
    price: Price
    quantity: int
    account: str
    time: datetime | None


class OrderFound(NamedTuple):
    """Everything in the tables about one order."""

    gateway: str
    name: str
    """Tells it from every other order on the gateway, whoever sent it."""
    client_id: str
    instrument: str
    side: Side
    resting: tuple[Resting, ...] = ()
    """Oldest first. There can be two while one replaces the other."""
    executed: tuple[Executed, ...] = ()
    answers: frozenset[str] = frozenset()
    """The requests that the exchange says brought this about."""
    settled: bool = True
    """The tables change one at a time and in any order. Only once they are still do they add up."""
    is_twin: bool = False
    """An older order has the same client id."""
    certificate: int = 0
    deliver_today: bool = False


class PositionFound(NamedTuple):
    account: str
    instrument: str
    opening: int
    closing: int


class Census(NamedTuple):
    """After a whole download: whatever is not named here is gone."""

    gateway: str
    orders: frozenset[str]
    """By name and by client id."""
    deals: frozenset[str]
    positions: frozenset[tuple[str, str]]
    unseen: frozenset[str]
    """Instruments that the exchange could not answer for."""


class Stocktake(NamedTuple):
    """After a whole download of unmatched legs, CFDs and spot deals: whichever is not named here is gone."""

    gateway: str
    ids: frozenset[str]
    has_legs: bool
    has_cfds: bool
    has_spot: bool


class Inventory(NamedTuple):
    """After a whole download of certificates: whichever is not named here is gone."""

    gateway: str
    ids: frozenset[str]


Finding: TypeAlias = OrderFound | PositionFound | Census | Stocktake | Inventory
