"""Our copy of the dealer's rows in data sets 5, 7, 8 and 9, read as findings for the desk (9.9 to 9.12).

An order's rows share no number, so they are put together by reference, side and contract.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import TypeAlias

from msgspec.structs import replace

from protocol.model import events as e
from protocol.model.basis import is_spot
from protocol.model.findings import Census, Executed, Finding, OrderFound, PositionFound, Resting
from protocol.model.price import SCALE, divide
from protocol.model.text import printable
from protocol.nutron.codes import ON_SCREEN, SIDES, SUSPENDED
from protocol.nutron.datasets.trading import ActiveOrder, CompletedOrder, Deal, Position
from protocol.nutron.deal_rows import Reader
from protocol.nutron.spot_rows import CompletedSpot, RestingSpot

SETTLE = 0.25
"""The updates of one event come in any order. After this much quiet, they are taken to have all come."""
_ROW_WAIT = 3.0
"""A fill must change its order's row, so that change is given longer."""

Row: TypeAlias = ActiveOrder | CompletedOrder | Deal | Position
Found: TypeAlias = e.Deal | Finding
TABLES = (ActiveOrder.kind, CompletedOrder.kind, Deal.kind, Position.kind)

_Key: TypeAlias = tuple[int, int]
_Holding: TypeAlias = tuple[str, str]
_REFERENCE_WIDTH = 9


def key_of(row: Row) -> _Key:
    """Spot rows have been recast as futures', but are numbered apart from them."""
    return -row.kind if is_spot(row.contract) else row.kind, row.sequence_number


def reference_in(name: str) -> str:
    return name[:_REFERENCE_WIDTH].rstrip()


class Mirror:
    def __init__(self, gateway: str, today: date) -> None:
        self.rows: dict[_Key, Row] = {}
        self.wants_download = False
        """Updates have left two rows under one reference. That is two orders, or one and a lost deletion."""
        self._gateway = gateway
        self._today = today
        self._reader = Reader(gateway, today)
        self._orders: defaultdict[str, dict[_Key, ActiveOrder | CompletedOrder]] = defaultdict(dict)
        self._samples: dict[str, ActiveOrder | CompletedOrder] = {}
        self._apart: set[_Key] = set()
        self._positions: defaultdict[_Holding, dict[_Key, Position]] = defaultdict(dict)
        self._deals: list[e.Deal] = []
        self._answers: defaultdict[str, set[str]] = defaultdict(set)
        self._fresh: dict[str, None] = {}
        self._row_changed_at: dict[str, float] = {}
        self._rows_due: set[str | _Holding] = set()
        self._unsettled: dict[str | _Holding, float] = {}

    def put(self, row: Row, at: float, answers: str = "") -> None:
        if earlier := self.rows.get(key_of(row)):
            self.remove(earlier, at, answers, replaced=True)
        self.rows[key_of(row)] = row
        self._touch(row, at, answers)
        if isinstance(row, Deal):
            self._deals.append(self._reader.deal(row))
        elif isinstance(row, Position):
            self._positions[self._holding(row)][key_of(row)] = row
        else:
            name = self._name(row)
            self._orders[name][key_of(row)] = row
            is_new_fill = isinstance(row, CompletedOrder) and not earlier and math.isfinite(at)
            if is_new_fill and self._resting(name) and at - self._row_changed_at.get(name, -math.inf) > _ROW_WAIT:
                self._rows_due.add(name)

    def remove(self, row: Row, at: float, answers: str = "", *, replaced: bool = False) -> None:
        row = self.rows.pop(key_of(row), row)
        self._touch(row, at, answers)
        if isinstance(row, Position):
            self._positions[self._holding(row)].pop(key_of(row), None)
        elif not isinstance(row, Deal):
            self._orders[name := self._name(row)].pop(key_of(row), None)
            if isinstance(row, ActiveOrder):
                self._row_changed_at[name] = at
                self._rows_due.discard(name)
        elif not replaced:
            self._deals.append(replace(self._reader.deal(row), quantity=0))

    def findings(self, now: float) -> Iterator[Found]:
        """What has changed since the last call, and what has now been still for long enough to be believed."""
        deals, self._deals = self._deals, []
        fresh, self._fresh = self._fresh, {}
        waits = ((each, at, _ROW_WAIT if each in self._rows_due else SETTLE) for each, at in self._unsettled.items())
        still = {each: at for each, at, wait in waits if now - at >= wait}
        for each in still:
            del self._unsettled[each]
        yield from (self._order(name, settled=False) for name in fresh if name in self._unsettled)
        for name in (each for each in still if isinstance(each, str)):
            if math.isfinite(still[name]) and len(self._resting(name)) > 1:
                self.wants_download = True
            else:
                yield from (self._order(each, settled=True) for each in (name, *self._set_apart(name)))
            self._answers.pop(name, None)
            self._rows_due.discard(name)
        yield from deals
        yield from (self._position(each) for each in still if not isinstance(each, str))

    def census(self, unseen: Iterable[str]) -> Census:
        names = [name for name, rows in self._orders.items() if rows or name in self._unsettled]
        deals = frozenset(self._reader.id(row.sequence_number) for row in self.rows.values() if isinstance(row, Deal))
        orders = frozenset((*names, *map(reference_in, names)))
        holdings = frozenset((*self._positions, *(each for each in self._unsettled if not isinstance(each, str))))
        return Census(self._gateway, orders, deals, holdings, frozenset(map(self._reader.key, unseen)))

    def position_sequence(self, account: str, instrument: str) -> int | None:
        return next((row.sequence_number for row in self._positions.get((account, instrument), {}).values()), None)

    def rows_in(self, is_wanted: Callable[[str], bool]) -> list[Row]:
        return [row for row in self.rows.values() if is_wanted(row.contract)]

    def _touch(self, row: Row, at: float, answers: str) -> None:
        if isinstance(row, Deal | Position):
            self._unsettled[self._holding(row)] = at
            return
        name = self._name(row)
        self._samples[name], self._fresh[name], self._unsettled[name] = row, None, at
        if answers:
            self._answers[name].add(answers)

    def _name(self, row: ActiveOrder | CompletedOrder) -> str:
        name = printable(f"{row.user_reference:{_REFERENCE_WIDTH}} {row.buy_or_sell} {row.contract}")
        return f"{name} {row.sequence_number}" if key_of(row) in self._apart else name

    def _set_apart(self, name: str) -> Iterator[str]:
        """Another terminal may give several orders one reference. All but the oldest go by their numbers."""
        for row in self._resting(name)[1:]:
            self._apart.add(key_of(row))
            self._orders[self._name(row)][key_of(row)] = self._orders[name].pop(key_of(row))
            self._samples[self._name(row)] = row
            yield self._name(row)

    def _resting(self, name: str) -> list[ActiveOrder]:
        rows = (row for row in self._orders[name].values() if isinstance(row, ActiveOrder) and row.quantity > 0)
        return sorted(rows, key=key_of)

    def _order(self, name: str, *, settled: bool) -> OrderFound:
        sample = self._samples[name]
        resting = tuple(
            Resting(row.sequence_number, row.rate, row.quantity, printable(row.principal), row.state == SUSPENDED)
            for row in self._resting(name)
        )
        executed = tuple(
            Executed(
                str(row.sequence_number),
                row.dealt_price,
                row.quantity,
                printable(row.principal),
                self._reader.moment(row.trade_date, row.trade_time),
            )
            for row in self._orders[name].values()
            if isinstance(row, CompletedOrder) and row.origin in ON_SCREEN and row.trade_date in (None, self._today)
        )
        client_id, is_twin = reference_in(name), key_of(sample) in self._apart
        instrument, side = self._reader.key(sample.contract), SIDES[sample.buy_or_sell]
        answers = frozenset(self._answers.get(name, ()))
        found = OrderFound(
            self._gateway, name, client_id, instrument, side, resting, executed, answers, settled, is_twin
        )
        row = (sample, *self._resting(name))[-1]
        if isinstance(row, RestingSpot):
            return found._replace(certificate=row.certificate, deliver_today=row.deliver_today)
        return found._replace(certificate=row.certificate) if isinstance(row, CompletedSpot) else found

    def _position(self, holding: _Holding) -> PositionFound:
        rows = self._positions[holding].values()
        opening, closing = sum(row.opening_position for row in rows), sum(row.close_position for row in rows)
        return PositionFound(*holding, divide(opening, SCALE), divide(closing, SCALE))

    def _holding(self, row: Deal | Position) -> _Holding:
        return printable(row.principal), self._reader.key(row.contract)
