"""The derivatives market's own record, in copies, for a test to hold a client's against.

A contract is given by its name on the wire, such as `FHR23 WMAZ`.
"""

from copy import copy
from typing import Any

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side
from protocol.venue.matching.book import BookSide
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.book import Order, OrderKind
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.conduct import Conduct
from protocol.venue.nutron.deal import Deal, Position, Tradable
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos.truth import SiloTruth


class TrueOrder(Struct, frozen=True, kw_only=True):
    reference: str
    sequence: int
    """Of its latest row in data set 5, or 0 if it never had one."""
    dealer: str
    contract: str
    side: Side
    principal: str
    kind: OrderKind
    price: Price
    filled: int
    """A bust takes its quantity off this."""
    leaves: int
    state: OrderState
    certificate: int = 0
    must_deliver: bool = False


class TrueFill(Struct, frozen=True, kw_only=True):
    sequence: int
    reference: str
    dealer: str
    contract: str
    side: Side
    principal: str
    quantity: int
    price: Price
    certificate: int = 0


class TrueDeal(TrueFill, frozen=True, kw_only=True):
    """A spread's fill makes one in each month."""

    origin: str
    capacity: Capacity
    sub_account: str
    exchange_reference: str
    suffix: int
    source: int
    """The sequence of the deal that it came from, or of the first of several, or 0."""
    cancelled: bool


class TrueLeg(TrueFill, frozen=True, kw_only=True):
    origin: str
    counterparty: str
    accepted: bool
    deal: int
    """The sequence of the one that it gives up or rebooks, or 0."""
    their_price: Price | None
    """Only of a leg that the other member sent."""


class TruePosition(Struct, frozen=True, kw_only=True):
    dealer: str
    principal: str
    contract: str
    opening: int
    bought: int
    sold: int
    net: int


class QueuedOrder(Struct, frozen=True):
    member: str
    price: Price
    quantity: int


class TrueBook(Struct, frozen=True, kw_only=True):
    contract: str
    label: str
    shard: int
    bids: tuple[QueuedOrder, ...]
    """In order of priority, as are the offers."""
    offers: tuple[QueuedOrder, ...]
    last_trade: Price | None
    previous_close: Price
    volume: int
    in_auction: bool


class Truth(SiloTruth):
    """Spot contracts are left out of each list, unless `spot` asks for them alone."""

    def __init__(self, server: Server) -> None:
        super().__init__(server)
        self._engine = server.engine

    @property
    def conduct(self) -> Conduct:
        return copy(self._server.conduct)

    def global_numbers(self) -> dict[int, int]:
        """The last that each shard has used."""
        return {shard: self._server.depth.last_number(shard) for shard in self._server.shards}

    def orders(self, *, spot: bool = False) -> list[TrueOrder]:
        """Each of the day's orders that reached the engine, oldest first."""
        return [
            TrueOrder(
                reference=order.label,
                sequence=order.sequence,
                dealer=order.dealer,
                contract=order.contract.name,
                side=order.terms.side,
                principal=order.terms.account,
                kind=order.kind,
                price=order.price,
                filled=order.filled,
                leaves=order.leaves,
                state=order.state,
                certificate=order.certificate,
                must_deliver=order.must_deliver,
            )
            for order in self._engine.orders
            if _is_among(order.contract, spot)
        ]

    def fills(self, *, spot: bool = False) -> list[TrueFill]:
        """Those that stand."""
        return [
            TrueFill(
                sequence=fill.sequence,
                reference=fill.reference,
                dealer=fill.dealer,
                contract=fill.contract.name,
                side=fill.terms.side,
                principal=fill.terms.account,
                quantity=fill.trade.quantity,
                price=fill.trade.price,
                certificate=fill.order.certificate,
            )
            for fill in self._engine.clearing.fills
            if _is_among(fill.contract, spot)
        ]

    def deals(self, *, spot: bool = False) -> list[TrueDeal]:
        """In futures and options, oldest first."""
        return [_deal(deal) for deal in self._engine.ledger.deals if _is_among(deal.contract, spot)]

    def cfd_deals(self) -> list[TrueDeal]:
        """A CFD's contract is its share's code."""
        return [_deal(deal) for deal in self._engine.ledger.deals if isinstance(deal.contract, Cfd)]

    def positions(self, *, spot: bool = False) -> list[TruePosition]:
        return [_position(each) for each in self._engine.ledger.positions if _is_among(each.contract, spot)]

    def cfd_positions(self) -> list[TruePosition]:
        return [_position(each) for each in self._engine.ledger.positions if isinstance(each.contract, Cfd)]

    def legs(self, *, spot: bool = False) -> list[TrueLeg]:
        """Those that wait, in futures and options."""
        return [_leg(leg) for leg in self._server.unmatched.legs if _is_among(leg.contract, spot)]

    def cfd_legs(self) -> list[TrueLeg]:
        return [_leg(leg) for leg in self._server.unmatched.legs if isinstance(leg.contract, Cfd)]

    def post_trade_references(self) -> dict[str, int]:
        """How many post-trade messages have held each User Reference, be they booked, refused or swallowed."""
        return dict(self._server.mishaps.references)

    def post_trade_receipts(self, after: int = 0) -> list[tuple[int, list[TrueDeal]]]:
        """The User Number of each post-trade message that was carried out, with the deals that it booked at once."""
        return [(each.user_number, list(map(_deal, each.deals))) for each in self._server.mishaps.receipts[after:]]

    def off_screen_bookings(self) -> list[TrueDeal]:
        """What matches, cancellations and exercises have added, CFDs too, each as it was first booked."""
        return [_deal(deal) for deal in self._engine.ledger.off_screen]

    def matched_legs(self) -> dict[int, int]:
        """The deal that each leg became, both by sequence. A roll's is the one in the later month."""
        return {leg: deal for leg, deal in self._server.unmatched.matches.items() if leg}

    def books(self, *, spot: bool = False) -> list[TrueBook]:
        return [self.book(name) for name, book in self._engine.books.items() if _is_among(book.contract, spot)]

    def book(self, name: str) -> TrueBook:
        """By its name on the wire, by its label, or by its product for the nearest future."""
        spot_books = (
            each for each in self._server.spot.books.values() if name in (each.contract.name, each.contract.label)
        )
        book = self._server.find(name) or next(spot_books, None)
        if book is None:
            raise KeyError(name)
        return TrueBook(
            contract=book.contract.name,
            label=book.contract.label,
            shard=book.contract.shard.number,
            bids=_queued(book.bids),
            offers=_queued(book.offers),
            last_trade=book.prints[-1].price if book.prints else None,
            previous_close=book.previous_close,
            volume=book.volume,
            in_auction=book.in_auction,
        )


def _is_among(contract: Tradable, spot: bool) -> bool:
    return not isinstance(contract, Cfd) and bool(contract.basis) == spot


def _queued(side: BookSide[Order]) -> tuple[QueuedOrder, ...]:
    return tuple(QueuedOrder(order.member, order.price, order.shown) for order in side)


def _deal(deal: Deal) -> TrueDeal:
    return TrueDeal(
        **_trade(deal),
        origin=deal.origin.value,
        capacity=deal.capacity,
        sub_account=deal.sub_account,
        exchange_reference=deal.exchange_reference,
        suffix=deal.suffix,
        source=deal.source.sequence,
        cancelled=deal.cancelled,
    )


def _leg(leg: Leg) -> TrueLeg:
    return TrueLeg(
        **_trade(leg),
        origin=leg.origin.value,
        counterparty=leg.counterparty,
        accepted=leg.accepted,
        deal=leg.deal.sequence if leg.deal else 0,
        their_price=leg.theirs.price if leg.theirs else None,
    )


def _trade(record: Deal | Leg) -> dict[str, Any]:
    return {name: getattr(record, name) for name in TrueFill.__struct_fields__} | {"contract": record.contract.name}


def _position(position: Position) -> TruePosition:
    return TruePosition(
        dealer=position.dealer,
        principal=position.principal,
        contract=position.contract.name,
        opening=position.opening,
        bought=position.bought,
        sold=position.sold,
        net=position.net,
    )
