"""Where one instrument's orders are kept: in queues by price, hidden, or parked."""

from bisect import insort
from collections.abc import Iterator
from operator import neg
from typing import Generic, NamedTuple, TypeVar

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Peg, Side
from protocol.venue.listings import Listing
from protocol.venue.matching.order import Order
from protocol.venue.matching.tape import Tape

OrderT = TypeVar("OrderT", bound=Order)


class Indication(NamedTuple):
    """What an auction would do if it ended now."""

    price: Price
    volume: int


class Valuation(NamedTuple):
    """An option's. Vega and rho are for one percentage point, and theta is for one day."""

    premium: Price
    delta: Price
    gamma: Price
    vega: Price
    theta: Price
    rho: Price
    volatility: Price


class BookSide(Generic[OrderT]):
    """The visible orders of one side."""

    def __init__(self, side: Side) -> None:
        self.prices: list[Price] = []
        """Best first."""
        self.queues: dict[Price, list[OrderT]] = {}
        self.at_market: list[OrderT] = []
        """Market orders, which rest only in an auction."""
        self._rank = neg if side is Side.BUY else int

    @property
    def best(self) -> Price | None:
        return self.prices[0] if self.prices else None

    def __iter__(self) -> Iterator[OrderT]:
        """In order of priority."""
        yield from self.at_market
        for price in self.prices:
            yield from self.queues[price]

    def leaves_at(self, price: Price) -> int:
        """With what icebergs hold in reserve."""
        return sum(order.leaves for order in self.queues.get(price, ()))

    def add(self, order: OrderT) -> None:
        price = order.terms.price
        if price is None:
            self.at_market.append(order)
        elif price in self.queues:
            self.queues[price].append(order)
        else:
            self.queues[price] = [order]
            insort(self.prices, price, key=self._rank)

    def remove(self, order: OrderT) -> None:
        price = order.terms.price
        if price is None:
            self.at_market.remove(order)
            return
        self.queues[price].remove(order)
        if not self.queues[price]:
            del self.queues[price]
            self.prices.remove(price)


class Book:
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.phase = Phase.TRADING
        self.sense = -1 if listing.inverse else 1
        """Negative where a buyer pays more by naming a lower number."""
        self.bids: BookSide[Order] = BookSide(Side.SELL if listing.inverse else Side.BUY)
        self.offers: BookSide[Order] = BookSide(Side.BUY if listing.inverse else Side.SELL)
        self.hidden: list[Order] = []
        self.parked: list[Order] = []
        self.tape = Tape(listing.previous_close)
        self.indication: Indication | None = None
        self.open_interest: int | None = None
        self.valuation: Valuation | None = None
        self.fx_auction: Book | None = None
        """A book apart, while that auction is open."""

    def side(self, side: Side) -> BookSide[Order]:
        return self.bids if side is Side.BUY else self.offers

    def orders(self) -> list[Order]:
        """Every live order, in a list that survives changes to the book."""
        return [*self.bids, *self.offers, *self.hidden, *self.parked]

    @property
    def mid(self) -> Price | None:
        bid, offer = self.bids.best, self.offers.best
        return None if bid is None or offer is None else (bid + offer) // 2

    def pegged_price(self, order: Order) -> Price | None:
        """None while there is nothing to peg to, or the hard limit is breached (Native 3.2.4)."""
        price = self.mid if order.terms.peg is Peg.MID else self.side(order.terms.side).best
        return price if price is not None and order.accepts(price) else None
