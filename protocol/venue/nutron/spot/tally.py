"""Follows spot trading: takes each sale off its certificate, and keeps the day's positions (9.59)."""

from collections import Counter, defaultdict
from typing import TypeAlias

from msgspec.structs import replace

from protocol.model.terms import Side
from protocol.nutron.datasets.spot import SpotPosition
from protocol.venue.nutron.clearing import Fill
from protocol.venue.nutron.deal import Action, Completion, Origin, Position, Tradable
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.firm.directory import Circulate
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.rows import Record
from protocol.venue.nutron.silos.register import Register
from protocol.venue.nutron.spot.rows import basis_fields
from protocol.venue.nutron.table import Table

_Key: TypeAlias = tuple[str, Tradable]
_WAITING = {Side.BUY: "remaining_bids", Side.SELL: "remaining_offers"}


class Tally:
    """A position's row names no dealer, so it adds up all of them and goes to all of them."""

    def __init__(self, engine: Engine, legs: Table[Leg], register: Register, circulate: Circulate) -> None:
        self.rows: dict[int, SpotPosition] = {}
        self._engine = engine
        self._legs = legs
        self._register = register
        self._circulate = circulate
        self._numbers: dict[_Key, int] = {}
        self._dealt: dict[Position, None] = {}
        self._traded = False

    def record_changed(self, action: Action, record: Record, /) -> None:
        if not record.contract.basis:
            return
        self._traded = True
        match record:
            case Position():
                self._dealt[record] = None
            case Fill() if record.order.certificate:
                busted = action is Action.DELETE
                self._sell(record.order.certificate, -record.trade.quantity if busted else record.trade.quantity)
            case Completion(deal=deal) if deal.origin is Origin.REPORTED and deal.side is Side.SELL:
                self._sell(deal.certificate, deal.quantity)

    def report(self) -> None:
        """At the end of an event."""
        if self._traded:
            self._traded = False
            counts = self._counts()
            for key in dict.fromkeys((*self._numbers, *counts)):
                row = SpotPosition(**basis_fields(key[1]), member=MEMBER, principal=key[0])
                self._put(key, replace(row, **counts[key]))
        for key, number in self._numbers.items():
            if self.rows[number].quantity_remaining != self._for_sale(key):
                self._put(key, self.rows[number])

    def start_day(self) -> None:
        self.rows.clear()
        self._numbers.clear()
        self._dealt.clear()

    def _sell(self, number: int, quantity: int) -> None:
        certificate = self._register.by_number[number]
        self._register.amend(replace(certificate, sold=certificate.sold + quantity))

    def _counts(self) -> defaultdict[_Key, Counter[str]]:
        counts: defaultdict[_Key, Counter[str]] = defaultdict(Counter)
        for position in self._dealt:
            counts[position.principal, position.contract].update(bought=position.bought, sold=position.sold)
        for order in self._engine.live_orders():
            if order.contract.basis and order.active:
                counts[order.terms.account, order.contract][_WAITING[order.terms.side]] += order.leaves
        for leg in self._legs:
            if leg.contract.basis and not leg.deal:
                counts[leg.principal, leg.contract][_WAITING[leg.side]] += leg.quantity
        return counts

    def _for_sale(self, key: _Key) -> int:
        basis = key[1].basis
        return self._register.for_sale[key[0], basis] if basis else 0

    def _put(self, key: _Key, row: SpotPosition) -> None:
        number = self._numbers.setdefault(key, len(self._numbers) + 1)
        old, row = self.rows.get(number), replace(row, quantity_remaining=self._for_sale(key))
        if row != old:
            self.rows[number] = row
            self._circulate(Action.UPDATE if old else Action.INSERT, number, row)
