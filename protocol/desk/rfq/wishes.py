"""What a dealer can ask for in an RFQ. `rfq` is always the short number."""

from datetime import timedelta
from typing import NamedTuple, TypeAlias

from protocol.model.price import Price
from protocol.model.rfq import Level
from protocol.model.terms import Side

RFQ_LIFE = timedelta(minutes=2)
QUOTE_LIFE = timedelta(minutes=1)


class Ask(NamedTuple):
    instrument: str
    side: Side | None
    quantity: int
    account: str
    life: timedelta = RFQ_LIFE
    makers: tuple[str, ...] = ()


class Accept(NamedTuple):
    rfq: int
    quote: int | None
    """A revision has a new number, so this fixes the price. None is the best at the time."""
    side: Side
    """The dealer's."""
    limit: Price | None = None


class Cancel(NamedTuple):
    rfq: int


class Answer(NamedTuple):
    """Quote, or revise a quote."""

    rfq: int
    levels: tuple[Level, ...]
    account: str
    life: timedelta = QUOTE_LIFE
    minimum: int = 0
    leg_price: Price | None = None


class Withdraw(NamedTuple):
    rfq: int


class Decline(NamedTuple):
    rfq: int


RfqWish: TypeAlias = Ask | Accept | Cancel | Answer | Withdraw | Decline
