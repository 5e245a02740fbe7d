"""The member's fills, and the deals that they make."""

from collections.abc import Callable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.venue.nutron.book import Book, Order, Print
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Action, Deal, Origin
from protocol.venue.nutron.ledger import Ledger
from protocol.venue.nutron.shard import Series
from protocol.venue.nutron.table import Table


class Fill(Struct, eq=False, kw_only=True):
    sequence: int
    order: Order
    terms: Terms
    """The order's, when it traded."""
    reference: str
    second_reference: str
    exchange_reference: str
    trade: Print
    aggressor: bool
    deals: list[Deal] = []

    @property
    def dealer(self) -> str:
        return self.order.dealer

    @property
    def contract(self) -> Contract:
        return self.order.contract

    def as_deal(self) -> Deal:
        return Deal(
            dealer=self.dealer,
            principal=self.terms.account,
            contract=self.contract,
            side=self.terms.side,
            quantity=self.trade.quantity,
            price=self.trade.price,
            capacity=self.terms.capacity,
            origin=Origin.ON_SCREEN,
            time=self.trade.time,
            reference=self.reference,
            second_reference=self.second_reference,
            maker=not self.aggressor,
            certificate=self.order.certificate,
            must_deliver=self.order.must_deliver,
            exchange_reference=self.exchange_reference,
        )


class Clearing:
    def __init__(self, books: dict[str, Book], ledger: Ledger, report: Callable[[Action, Fill], None]) -> None:
        self.fills: Table[Fill] = Table()
        self._books = books
        self._ledger = ledger
        self._report = report

    def book_fill(self, order: Order, trade: Print, *, aggressor: bool) -> None:
        fill = Fill(
            sequence=order.contract.shard.next_sequence(Series.FILLS),
            order=order,
            terms=order.terms,
            reference=order.label,
            second_reference=order.second_reference,
            exchange_reference=self._ledger.new_exchange_reference(),
            trade=trade,
            aggressor=aggressor,
        )
        self.fills.add(fill)
        self._report(Action.INSERT, fill)
        for contract, side, price in self._legs(fill):
            deal = replace(fill.as_deal(), contract=contract, side=side, price=price)
            fill.deals.append(self._ledger.insert(deal))
            self._ledger.report_positions()

    def is_whole(self, fill: Fill) -> bool:
        """Whether its deals stand as it made them."""
        untouched = Origin.ON_SCREEN, fill.trade.quantity, False
        return all(
            deal in self._ledger.deals and (deal.origin, deal.quantity, deal.cancelled or deal.delivered) == untouched
            for deal in fill.deals
        )

    def strike_out(self, fill: Fill) -> None:
        """It must be whole."""
        self.fills.remove(fill)
        self._report(Action.DELETE, fill)
        for deal in fill.deals:
            self._ledger.delete(deal)
            self._ledger.report_positions()

    def start_day(self) -> None:
        self.fills.clear()
        self._ledger.start_day()

    def _legs(self, fill: Fill) -> Iterator[tuple[Contract, Side, Price]]:
        """A spread is the near month less the far, and the near month is dealt at its last price."""
        contract, side = fill.contract, fill.terms.side
        if contract.near and contract.far:
            near_price = self._books[contract.near.name].reference
            yield contract.near, side, near_price
            yield contract.far, side.other, near_price - fill.trade.price
        else:
            yield contract, side, fill.trade.price
