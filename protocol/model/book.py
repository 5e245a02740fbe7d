"""One instrument's market as the feed tells it: the book, its phase, its trades and its statistics."""

from typing import NamedTuple

from msgspec import Struct

from protocol.model.half import AT_MARKET, OFFERS, Half
from protocol.model.instrument import Phase
from protocol.model.price import Amount, Price
from protocol.model.queues import Queues
from protocol.model.tape import Tape
from protocol.model.terms import Side
from protocol.model.trades import Print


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

    __slots__ = ("era", "exceptions", "gap", "presumed", "settling", "silent", "yesterday")

    def __init__(self) -> None:
        self.gap = self.silent = self.settling = self.yesterday = False
        self.presumed = False
        """Whether a book is trusted, if nothing has been said of it in this era."""
        self.era = 0
        self.exceptions = 0
        """How many books are not as is presumed."""

    def __bool__(self) -> bool:
        return self.gap or self.silent or self.settling or self.yesterday

    def presume(self, *, trusted: bool) -> None:
        """Trust or distrust every book at once, however many there are."""
        self.presumed, self.exceptions = trusted, 0
        self.era += 1


class Book:
    """Feeds write the attributes; everything else reads through the methods and properties."""

    def __init__(self, id: int, lag: Lag, queues: Queues | None = None) -> None:
        """The books of one feed share their `queues`, as a message may name an order and no instrument."""
        self.id = id
        queues = queues or Queues()
        self.halves = tuple(Half(queues, 4 * id + sort) for sort in (0, OFFERS, AT_MARKET, AT_MARKET + OFFERS))
        self.bids, self.offers, self.market_bids, self.market_offers = self.halves
        self.tape = Tape()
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
        self._exception_in = -1
        self._touches = 0
        self._lag = lag

    @property
    def revision(self) -> int:
        """Rises with every change, so that a screen can tell when there is nothing to redraw."""
        return self._touches + self.tape.revision + sum(half.revision for half in self.halves)

    @property
    def trusted(self) -> bool:
        return self._lag.presumed != (self._exception_in == self._lag.era)

    @trusted.setter
    def trusted(self, trusted: bool) -> None:
        lag = self._lag
        if trusted != self.trusted:
            is_exception = trusted != lag.presumed
            self._exception_in = lag.era if is_exception else -1
            lag.exceptions += 1 if is_exception else -1

    @property
    def stale(self) -> bool:
        return not self.trusted or bool(self._lag)

    @property
    def phase(self) -> Phase | None:
        return self.listing or self.session

    @property
    def last(self) -> Print | None:
        return self.tape.last

    def touch(self) -> None:
        """An attribute has changed."""
        self._touches += 1

    def half(self, side: Side, *, at_market: bool = False) -> Half:
        return self.halves[AT_MARKET * at_market + OFFERS * (side is not Side.BUY)]

    def best(self, side: Side) -> Price | None:
        best = self.half(side).best(1, highest_first=(side is Side.BUY) != self.inverse)
        return best[0][0] if best else None

    def depth(self, side: Side, levels: int) -> list[Depth]:
        """The best levels, best first."""
        best = self.half(side).best(levels, highest_first=(side is Side.BUY) != self.inverse)
        return [self._depth(side, *level) for level in best]

    def at(self, side: Side, price: Price) -> Depth | None:
        level = self.half(side).at(price)
        return level and self._depth(side, *level)

    def prices(self) -> set[Price]:
        return {*self.bids.prices(), *self.offers.prices()}

    def market_orders(self, side: Side) -> int:
        """The quantity that waits for an auction with no limit."""
        level = self.half(side, at_market=True).at(0)
        return level[1] if level else 0

    def place_of(self, public_id: int) -> Place | None:
        return next((Place(*place) for half in self.halves if (place := half.place_of(public_id))), None)

    def place_of_ours(self, side: Side, price: Price, quantity: int) -> Place | None:
        """Where there are no ids, an order is known by its size, if no other of our firm's there has the same."""
        queue = self.half(side).queue(price)
        alike = [order for order, size in queue if size == quantity and order in (self.ours or ())]
        return self.place_of(alike[0]) if len(alike) == 1 else None

    def clear_orders(self) -> None:
        for half in self.halves:
            half.clear()
        self.indicative = None
        self.touch()

    def clear_trades(self) -> None:
        self.tape.clear()
        self.statistics = Statistics()

    def _depth(self, side: Side, price: Price, quantity: int, orders: int) -> Depth:
        return Depth(price, quantity, orders if self.top_orders is None else self.top_orders.get(side))
