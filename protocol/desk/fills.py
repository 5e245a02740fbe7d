"""The day's fills. Each is keyed, so that a repeat changes nothing."""

from datetime import datetime

from protocol.desk.orders import Fill, FillStatus, Order
from protocol.desk.positions import Positions
from protocol.model.events import Happening, OrderReport, Part


class Fills(list[Fill]):
    def __init__(self) -> None:
        super().__init__()
        self.positions = Positions()
        self.in_positions: list[Fill] = []
        """In the order that they came, with strategies' legs and without the strategies."""
        self._legs: set[Fill] = set()
        self._legs_by_order: dict[Order, list[Fill]] = {}
        self._by_key: dict[tuple[str, ...], Fill] = {}
        self._by_order: dict[Order, list[Fill]] = {}
        self._corrections: dict[tuple[str, ...], OrderReport] = {}
        self._busts: set[tuple[str, ...]] = set()

    def of(self, order: Order) -> list[Fill]:
        return self._by_order.get(order, [])

    def legs_of(self, order: Order) -> list[Fill]:
        return self._legs_by_order.get(order, [])

    def has(self, report: OrderReport) -> bool:
        """Whether the fill that a report makes, corrects or cancels is here."""
        return bool(report.execution_id) and _key(report) in self._by_key

    def add(self, order: Order, report: OrderReport, at: datetime) -> None:
        """A strategy's fill counts in its order, and its legs' in positions."""
        fill = self._book(order, report, at, in_position=not report.from_tables and report.part is not Part.STRATEGY)
        self.append(fill)
        self._by_order.setdefault(order, []).append(fill)
        order.traded += fill.quantity
        order.cost += fill.quantity * fill.price
        self._catch_up(_key(report))

    def add_leg(self, order: Order, report: OrderReport, at: datetime) -> None:
        leg = self._book(order, report, at, in_position=True)
        self._legs.add(leg)
        self._legs_by_order.setdefault(order, []).append(leg)
        self._catch_up(_key(report))

    def change(self, report: OrderReport) -> None:
        """Correct or cancel a fill, now or whenever it turns up. A cancellation is final, unless by the tables."""
        key = _key(report)
        if report.happening is Happening.BUSTED:
            self._busts.add(key)
        elif key not in self._corrections or not self._corrections[key].sequence > report.sequence > 0:
            self._corrections[key] = report
            if report.from_tables:
                self._busts.discard(key)
        if key in self._by_key:
            self._apply(key)

    def _book(self, order: Order, report: OrderReport, at: datetime, *, in_position: bool) -> Fill:
        fill = self._by_key[_key(report)] = Fill(
            order=order,
            time=report.time or at,
            account=report.account or order.terms.account,
            instrument=report.instrument,
            side=report.side,
            quantity=report.quantity,
            price=report.price,
            premium=report.premium,
            execution_id=report.execution_id,
            in_position=in_position,
        )
        if in_position:
            self.in_positions.append(fill)
            self.positions.of(fill.account, fill.instrument).add(fill)
        return fill

    def _catch_up(self, key: tuple[str, ...]) -> None:
        if key in self._corrections or key in self._busts:
            self._apply(key)

    def _apply(self, key: tuple[str, ...]) -> None:
        fill = self._by_key[key]
        self._count(fill, -1)
        if correction := self._corrections.get(key):
            # Where the price is the premium, the corrected price is what was paid.
            premium = correction.price if fill.premium and fill.premium == fill.price else correction.premium
            fill.quantity, fill.price, fill.premium = correction.quantity, correction.price, premium
        fill.status = FillStatus.CANCELLED if key in self._busts else FillStatus.CORRECTED
        self._count(fill, 1)
        if fill.in_position:
            self.positions.of(fill.account, fill.instrument).rebuild()

    def _count(self, fill: Fill, sign: int) -> None:
        if fill not in self._legs:
            fill.order.traded += sign * fill.standing
            fill.order.cost += sign * fill.standing * fill.price


def _key(report: OrderReport) -> tuple[str, ...]:
    return report.gateway, report.order_id, report.instrument, report.execution_id
