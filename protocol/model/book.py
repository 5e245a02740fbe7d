"""One instrument's market as the feed tells it: the book, its phase, its trades and its statistics."""

import heapq
from collections import deque
from enum import StrEnum
from typing import NamedTuple

from msgspec import Struct

from protocol.model.instrument import Phase
from protocol.model.price import Amount, Price
from protocol.model.terms import Side

TAPE_LENGTH = 2000
"""The trades kept for each instrument."""


class Depth(NamedTuple):
    price: Price
    quantity: int
    orders: int | None
    """A top-of-book feed may not say."""


class Place(NamedTuple):
    """Where an order stands at its price."""

    price: Price
    quantity: int
    ahead: int
    rank: int


class Indicative(NamedTuple):
    price: Price
    quantity: int


class TradeKind(StrEnum):
    VISIBLE = "visible"
    HIDDEN = "hidden"
    AUCTION = "auction"
    CROSS = "cross"
    LEG = "leg"
    NEGOTIATED = "negotiated"
    OFF_BOOK = "off book"


PRICE_FORMING = frozenset({TradeKind.VISIBLE, TradeKind.HIDDEN, TradeKind.AUCTION})


class Print(Struct, frozen=True, gc=False):
    """One line of time and sales."""

    seconds: int
    """Since midnight, SAST."""
    price: Price
    quantity: int
    trade_id: int
    kind: TradeKind
    aggressor: Side | None = None


class Greeks(NamedTuple):
    """The feed's own, each times `SCALE`."""

    theoretical: Price | None
    delta: int | None
    gamma: int | None
    vega: int | None
    theta: int | None
    rho: int | None


class Statistics(Struct):
    open: Price | None = None
    close: Price | None = None
    high: Price | None = None
    low: Price | None = None
    vwap: Price | None = None
    volume: int | None = None
    turnover: Amount | None = None
    trades: int | None = None
    open_interest: int | None = None
    volatility: Price | None = None
    """In percent."""
    greeks: Greeks | None = None


class Lag:
    """Why every book of one feed may be behind the exchange."""

    __slots__ = ("gap", "settling", "silent")

    def __init__(self) -> None:
        self.gap = self.silent = self.settling = False

    def __bool__(self) -> bool:
        return self.gap or self.silent or self.settling


class Level(dict[int, int]):
    """The orders at one price: each one's shown quantity by its public id, in queue order."""

    __slots__ = ("book", "half", "price")

    book: "Book"
    half: "Half"
    price: Price


Half = dict[Price, Level]


class Book:
    """Feeds write the attributes; everything else reads through the methods and properties."""

    def __init__(self, id: int, lag: Lag, orders: dict[int, Level]) -> None:
        self.id = id
        self.bids: Half = {}
        self.offers: Half = {}
        self.market_bids: Half = {}
        self.market_offers: Half = {}
        self.top_orders: dict[Side, int | None] | None = None
        """Set where the feed gives only the best price of each side."""
        self.ours: set[int] | None = None
        """Set where the feed gives no ids: the orders of our own firm, under ids made up for them."""
        self.inverse = False
        self.in_fx_auction = False
        self.session: Phase | None = None
        self.listing: Phase | None = None
        """A suspension or the like, which outranks the session."""
        self.indicative: Indicative | None = None
        self.statistics = Statistics()
        self.tape: deque[Print] = deque(maxlen=TAPE_LENGTH)
        self.traded: dict[Price, int] = {}
        self.last: Print | None = None
        self.trusted = False
        self.revision = 0
        """Rises with every change, so that a screen can tell when there is nothing to redraw."""
        self._lag = lag
        self._orders = orders

    @property
    def stale(self) -> bool:
        return not self.trusted or bool(self._lag)

    @property
    def phase(self) -> Phase | None:
        return self.listing or self.session

    def half(self, side: Side) -> Half:
        return self.bids if side is Side.BUY else self.offers

    def best(self, side: Side) -> Price | None:
        return (max if self._highest_first(side) else min)(self.half(side), default=None)

    def depth(self, side: Side, levels: int) -> list[Depth]:
        """The best levels, best first."""
        half = self.half(side)
        prices = (heapq.nlargest if self._highest_first(side) else heapq.nsmallest)(levels, half)
        return [self._depth(side, half[price]) for price in prices]

    def at(self, side: Side, price: Price) -> Depth | None:
        level = self.half(side).get(price)
        return self._depth(side, level) if level else None

    def prices(self) -> set[Price]:
        return self.bids.keys() | self.offers.keys()

    def market_orders(self, side: Side) -> int:
        """The quantity that waits for an auction with no limit."""
        half = self.market_bids if side is Side.BUY else self.market_offers
        return sum(sum(level.values()) for level in half.values())

    def place_of(self, public_id: int) -> Place | None:
        level = self._orders.get(public_id)
        return _place(level, public_id) if level is not None and level.book is self else None

    def place_of_ours(self, side: Side, price: Price, quantity: int) -> Place | None:
        """Where there are no ids, an order is known by its size, if no other of our firm's there has the same."""
        level = self.half(side).get(price)
        alike = [order for order, size in (level or {}).items() if size == quantity and order in (self.ours or ())]
        return _place(level, alike[0]) if level and len(alike) == 1 else None

    def record(self, trade: Print) -> None:
        self.tape.append(trade)
        self.revision += 1
        if trade.kind in PRICE_FORMING:
            self.last = trade
            self.traded[trade.price] = self.traded.get(trade.price, 0) + trade.quantity

    def take_back(self, trade: Print) -> None:
        self.tape.remove(trade)
        if trade.kind in PRICE_FORMING:
            self.traded[trade.price] -= trade.quantity
        self._find_last()

    def merge(self, trades: list[Print]) -> None:
        """Add trades that were missed, in their place by time."""
        tape = sorted([*trades, *self.tape], key=lambda trade: (trade.seconds, trade.trade_id))
        for trade in trades:
            self.record(trade)
        self.tape = deque(tape, maxlen=TAPE_LENGTH)
        self._find_last()

    def clear_orders(self) -> None:
        for half in (self.bids, self.offers, self.market_bids, self.market_offers):
            for level in half.values():
                for order in level:
                    self._orders.pop(order, None)
            half.clear()
        self.indicative = None
        self.revision += 1

    def clear_trades(self) -> None:
        self.tape.clear()
        self.traded.clear()
        self.statistics = Statistics()
        self._find_last()

    def _find_last(self) -> None:
        self.last = next((trade for trade in reversed(self.tape) if trade.kind in PRICE_FORMING), None)
        self.revision += 1

    def _highest_first(self, side: Side) -> bool:
        return (side is Side.BUY) != self.inverse

    def _depth(self, side: Side, level: Level) -> Depth:
        orders = len(level) if self.top_orders is None else self.top_orders.get(side)
        return Depth(level.price, sum(level.values()), orders)


def _place(level: Level, public_id: int) -> Place | None:
    ahead = 0
    for rank, (order, quantity) in enumerate(level.items(), 1):
        if order == public_id:
            return Place(level.price, quantity, ahead, rank)
        ahead += quantity
    return None


def new_level(book: Book, half: Half, price: Price) -> Level:
    level = half[price] = Level()
    level.book, level.half, level.price = book, half, price
    return level
