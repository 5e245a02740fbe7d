"""Deals, their history and the positions that they add up to, in futures, options and CFDs alike."""

from datetime import datetime
from enum import IntEnum, StrEnum
from typing import NamedTuple, TypeAlias

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.contracts import Contract

Tradable: TypeAlias = Contract | Cfd


class Action(IntEnum):
    """What has become of a record (9.1)."""

    DELETE = 1
    INSERT = 2
    UPDATE = 3


class Origin(StrEnum):
    """6.10"""

    CUMULATED = "A"
    ABANDONED = "B"
    EXERCISED = "E"
    ASSIGN_RECEIVE = "F"
    ALLOCATION_ERROR = "G"
    ALLOCATION_CORRECTION = "I"
    ALLOCATE_SEND = "L"
    ALLOCATE_RECEIVE = "M"
    PRINCIPAL_CORRECTION = "N"
    ON_SCREEN = "O"
    REPORTED = "P"
    ASSIGN_SEND = "Q"
    ROLLED = "R"
    SUB_ACCOUNT = "S"
    REBOOKED = "U"
    CANCELLATION = "V"
    TRIPARTITE_SEND = "W"


GIVEN_UP = (Origin.ASSIGN_SEND, Origin.TRIPARTITE_SEND)
SPENT = (*GIVEN_UP, Origin.ALLOCATE_SEND, Origin.ALLOCATION_ERROR, Origin.CANCELLATION)
"""Nothing more can be done with a deal of one of these origins."""
UNSPLITTABLE = (*SPENT, Origin.ALLOCATE_RECEIVE)


class Version(NamedTuple):
    """Names a deal as it stood when another was made from it."""

    sequence: int = 0
    exchange_reference: str = ""
    suffix: int = 0


class Deal(Struct, eq=False, kw_only=True):
    """It is a draft until the ledger has numbered it."""

    dealer: str
    principal: str
    contract: Tradable
    side: Side
    quantity: int
    price: Price
    capacity: Capacity
    origin: Origin
    time: datetime
    reference: str = ""
    second_reference: str = ""
    sub_account: str = ""
    volatility: int = 0
    """Of a reported option."""
    reason: str = ""
    maker: bool = False
    certificate: int = 0
    """The number of the one that was sold, in a spot deal."""
    must_deliver: bool = False
    counterparty: str = ""
    """The other member, where it is known."""

    sequence: int = 0
    exchange_reference: str = ""
    suffix: int = 0
    original_quantity: int = 0
    booked: datetime | None = None
    source: Version = Version()
    cancelled: bool = False
    rebooked: bool = False
    delivered: bool = False
    """Whether a delivery run has made it or settled it."""

    @property
    def version(self) -> Version:
        return Version(self.sequence, self.exchange_reference, self.suffix)


class Copy(Struct, eq=False, kw_only=True):
    """A deal as it stood at one moment, under a number of its own."""

    sequence: int
    deal: Deal

    @property
    def dealer(self) -> str:
        return self.deal.dealer

    @property
    def contract(self) -> Tradable:
        return self.deal.contract


class Trace(Copy, eq=False, kw_only=True):
    action: Action
    source: Version
    time: datetime


class Completion(Copy, eq=False, kw_only=True):
    """The completed order behind a deal that was booked off the screen."""


class Position(Struct, eq=False, kw_only=True):
    sequence: int
    dealer: str
    principal: str
    contract: Tradable
    opening: int = 0
    bought: int = 0
    sold: int = 0

    @property
    def net(self) -> int:
        return self.opening + self.bought - self.sold
