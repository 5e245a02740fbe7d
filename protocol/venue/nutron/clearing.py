"""What the member's trades leave behind: fills, the deals that they make, and positions."""

from collections.abc import Callable, Iterator
from datetime import datetime
from enum import IntEnum
from itertools import count

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.venue.nutron.book import Book, Order, Print
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.shard import Series


class Action(IntEnum):
    """What has become of a record (9.1)."""

    DELETE = 1
    INSERT = 2
    UPDATE = 3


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

    @property
    def dealer(self) -> str:
        return self.order.dealer

    @property
    def contract(self) -> Contract:
        return self.order.contract


class Deal(Struct, eq=False, kw_only=True):
    sequence: int
    fill: Fill
    dealer: str
    principal: str
    contract: Contract
    side: Side
    quantity: int
    price: Price
    time: datetime


class Position(Struct, eq=False, kw_only=True):
    sequence: int
    dealer: str
    principal: str
    contract: Contract
    opening: int = 0
    bought: int = 0
    sold: int = 0

    @property
    def net(self) -> int:
        return self.opening + self.bought - self.sold


class Clearing:
    def __init__(self, books: dict[str, Book], report: Callable[[Action, Fill | Deal | Position], None]) -> None:
        self.fills: list[Fill] = []
        self.deals: list[Deal] = []
        self.positions: dict[tuple[str, str, str], Position] = {}
        self._books = books
        self._report = report
        self._trades = count(1)

    def position(self, dealer: str, principal: str, contract: Contract) -> Position:
        key = dealer, principal, contract.name
        if key not in self.positions:
            sequence = len(self.positions) + 1
            self.positions[key] = Position(sequence=sequence, dealer=dealer, principal=principal, contract=contract)
        return self.positions[key]

    def book_fill(self, order: Order, trade: Print, *, aggressor: bool) -> None:
        fill = Fill(
            sequence=order.contract.shard.next_sequence(Series.FILLS),
            order=order,
            terms=order.terms,
            reference=order.label,
            second_reference=order.second_reference,
            exchange_reference=f"A{next(self._trades):08d}",
            trade=trade,
            aggressor=aggressor,
        )
        self.fills.append(fill)
        self._report(Action.INSERT, fill)
        for contract, side, price in self._legs(fill):
            deal = Deal(
                sequence=contract.shard.next_sequence(Series.DEALS),
                fill=fill,
                dealer=fill.dealer,
                principal=fill.terms.account,
                contract=contract,
                side=side,
                quantity=trade.quantity,
                price=price,
                time=trade.time,
            )
            self.deals.append(deal)
            self._report(Action.INSERT, deal)
            self._move_position(deal, deal.quantity)

    def strike_out(self, fill: Fill) -> None:
        self.fills.remove(fill)
        self._report(Action.DELETE, fill)
        for deal in [deal for deal in self.deals if deal.fill is fill]:
            self.deals.remove(deal)
            self._report(Action.DELETE, deal)
            self._move_position(deal, -deal.quantity)

    def start_day(self) -> None:
        self.fills.clear()
        self.deals.clear()
        for position in self.positions.values():
            position.opening, position.bought, position.sold = position.net, 0, 0

    def _legs(self, fill: Fill) -> Iterator[tuple[Contract, Side, Price]]:
        """A spread is the near month less the far, and the near month is dealt at its last price."""
        contract, side = fill.contract, fill.terms.side
        if contract.near and contract.far:
            near_price = self._books[contract.near.name].reference
            yield contract.near, side, near_price
            yield contract.far, side.other, near_price - fill.trade.price
        else:
            yield contract, side, fill.trade.price

    def _move_position(self, deal: Deal, quantity: int) -> None:
        known = len(self.positions)
        position = self.position(deal.dealer, deal.principal, deal.contract)
        if deal.side is Side.BUY:
            position.bought += quantity
        else:
            position.sold += quantity
        self._report(Action.INSERT if len(self.positions) > known else Action.UPDATE, position)
