"""One contract's orders and its statistics for the day."""

from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.venue.matching import order as plain
from protocol.venue.matching.book import BookSide
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.contracts import Contract


class OrderKind(IntEnum):
    """7.3.4"""

    NORMAL = 0
    TAKE_OR_KILL = 1
    FILL_OR_KILL = 2
    ICEBERG = 4
    STOP = 8
    AT_BEST = 16
    ALL_OR_NOTHING = 32
    AT_CLOSE = 128


IMMEDIATE = (OrderKind.TAKE_OR_KILL, OrderKind.FILL_OR_KILL)
WHOLE = (OrderKind.FILL_OR_KILL, OrderKind.ALL_OR_NOTHING)
FOLLOWING = (OrderKind.STOP, OrderKind.AT_BEST)


class Order(plain.Order, eq=False, kw_only=True):
    """Its owner is a dealer, its label the User Reference and its account the principal."""

    book: "Book"
    member: str
    kind: OrderKind = OrderKind.NORMAL
    second_reference: str = ""
    listed: bool = False
    """Whether it has a row in data set 5, or in 121."""
    certificate: int = 0
    """The number of the one that a spot offer sells."""
    must_deliver: bool = False
    timeout: int = 0

    @property
    def sequence(self) -> int:
        """Of its latest row in data set 5."""
        return self.public_id

    @property
    def dealer(self) -> str:
        return self.owner

    @property
    def contract(self) -> Contract:
        return self.book.contract

    @property
    def price(self) -> Price:
        assert self.terms.price is not None
        return self.terms.price

    @property
    def active(self) -> bool:
        return self.state in (OrderState.WORKING, OrderState.PARKED)


class Print(NamedTuple):
    """A trade as the whole market sees it."""

    price: Price
    quantity: int
    time: datetime


class Book:
    def __init__(self, contract: Contract) -> None:
        self.contract = contract
        self.bids: BookSide[Order] = BookSide(Side.BUY)
        self.offers: BookSide[Order] = BookSide(Side.SELL)
        self.in_auction = False
        self.previous_close = contract.listing.previous_close
        self.open_interest = 500 * contract.listing.levels
        self.last_order: Order | None = None
        self.prints: list[Print] = []
        self.high = self.low = self.volume = 0

    @property
    def reference(self) -> Price:
        return self.prints[-1].price if self.prints else self.previous_close

    def side(self, side: Side) -> BookSide[Order]:
        return self.bids if side is Side.BUY else self.offers

    def within_limits(self, price: Price) -> bool:
        return abs(price - self.previous_close) <= self.contract.product.daily_limit

    def best_firm_price(self, side: Side) -> Price | None:
        """The best of the prices that follow no other."""
        return next((order.price for order in self.side(side) if order.kind not in FOLLOWING), None)

    def record(self, trade: Print) -> None:
        self.high = max(self.high, trade.price) if self.prints else trade.price
        self.low = min(self.low, trade.price) if self.prints else trade.price
        self.prints.append(trade)
        self.volume += trade.quantity
        self.open_interest += trade.quantity

    def start_day(self) -> None:
        self.previous_close = self.reference
        self.prints = []
        self.high = self.low = self.volume = 0
