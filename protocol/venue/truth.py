"""The exchange's own record, in copies, for a test to hold a client's against."""

from copy import copy

from msgspec import Struct

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native.fields import order_id
from protocol.venue.conduct import Conduct
from protocol.venue.feed.publisher import Publisher
from protocol.venue.gateway.service import Gateway
from protocol.venue.gateway.translation import Ticket, execution_id
from protocol.venue.matching.book import BookSide, Indication
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import FillStatus
from protocol.venue.matching.order import Order, OrderState


class TrueOrder(Struct, frozen=True, kw_only=True):
    order_id: str
    public_id: int
    comp_id: str
    first_client_order_id: str
    instrument_id: int
    side: Side
    account: str
    quantity: int
    """The total. A bust or a correction takes its quantity off this, and off `filled`."""
    price: Price | None
    filled: int
    leaves: int
    state: OrderState
    is_quote: bool = False


class TrueFill(Struct, frozen=True, kw_only=True):
    execution_id: str
    order_id: str
    instrument_id: int
    side: Side
    account: str
    quantity: int
    price: Price
    status: FillStatus
    of_strategy: bool = False
    """Its legs are fills too, and they alone make the position."""


class QueuedOrder(Struct, frozen=True):
    public_id: int
    price: Price | None
    """None for a market order in an auction."""
    quantity: int


class TrueBook(Struct, frozen=True, kw_only=True):
    instrument_id: int
    symbol: str
    phase: Phase
    bids: tuple[QueuedOrder, ...]
    """In order of priority, as are the offers."""
    offers: tuple[QueuedOrder, ...]
    last_trade: Price | None
    previous_close: Price
    volume: int
    indication: Indication | None


class Truth:
    def __init__(self, engine: Engine, gateway: Gateway, publisher: Publisher) -> None:
        self._engine = engine
        self._gateway = gateway
        self._publisher = publisher

    @property
    def next_sequence(self) -> int:
        """The number that the feed's next message will have."""
        return self._publisher.next_sequence

    @property
    def conduct(self) -> Conduct:
        return copy(self._gateway.conduct)

    def orders(self) -> list[TrueOrder]:
        """Each of the day's orders that reached the engine through the gateway, oldest first."""
        return [_true_order(ticket) for ticket in self._gateway.orders.tickets.values()]

    def fills(self) -> list[TrueFill]:
        return [
            TrueFill(
                execution_id=execution_id(fill.id),
                order_id=order_id(fill.order.id),
                instrument_id=fill.trade.instrument_id,
                side=fill.side,
                account=fill.account,
                quantity=fill.quantity,
                price=fill.price,
                status=fill.status,
                of_strategy=bool(fill.trade.legs),
            )
            for fill in self._engine.fills
        ]

    def books(self) -> list[TrueBook]:
        return [self.book(book.listing.symbol) for book in self._engine.books.values()]

    def book(self, symbol: str) -> TrueBook:
        book = self._engine.find(symbol)
        if book is None:
            raise KeyError(symbol)
        return TrueBook(
            instrument_id=book.listing.id,
            symbol=symbol,
            phase=book.phase,
            bids=_queued(book.bids),
            offers=_queued(book.offers),
            last_trade=book.tape.last,
            previous_close=book.tape.previous_close,
            volume=book.tape.volume,
            indication=book.indication,
        )


def _true_order(ticket: Ticket) -> TrueOrder:
    order = ticket.order
    return TrueOrder(
        order_id=order_id(order.id),
        public_id=order.public_id,
        comp_id=order.owner,
        first_client_order_id=ticket.first_client_order_id,
        instrument_id=order.instrument_id,
        side=order.terms.side,
        account=order.terms.account,
        quantity=order.terms.quantity,
        price=order.terms.price,
        filled=order.filled,
        leaves=order.leaves,
        state=order.state,
        is_quote=ticket.is_quote,
    )


def _queued(side: BookSide[Order]) -> tuple[QueuedOrder, ...]:
    return tuple(QueuedOrder(order.public_id, order.terms.price, order.shown) for order in side)
