"""The day's fills. Each is keyed, so that a repeat changes nothing."""

from datetime import datetime

from protocol.desk.orders import Fill, FillStatus, Order
from protocol.desk.positions import Positions
from protocol.model.events import Happening, OrderReport


class Fills(list[Fill]):
    def __init__(self) -> None:
        super().__init__()
        self.positions = Positions()
        self._by_key: dict[tuple[str, ...], Fill] = {}
        self._by_order: dict[Order, list[Fill]] = {}
        self._changes: dict[tuple[str, ...], OrderReport] = {}

    def of(self, order: Order) -> list[Fill]:
        return self._by_order.get(order, [])

    def has(self, report: OrderReport) -> bool:
        """Whether the fill that a report makes, corrects or cancels is here."""
        return bool(report.execution_id) and _key(report) in self._by_key

    def add(self, order: Order, report: OrderReport, at: datetime) -> None:
        fill = self._by_key[_key(report)] = Fill(
            order=order,
            time=report.time or at,
            account=report.account or order.terms.account,
            quantity=report.quantity,
            price=report.price,
            execution_id=report.execution_id,
            in_position=not report.from_tables,
        )
        self.append(fill)
        self._by_order.setdefault(order, []).append(fill)
        if fill.in_position:
            self.positions.of(fill.account, order.terms.instrument).add(fill)
        order.traded += fill.quantity
        order.cost += fill.quantity * fill.price
        if _key(report) in self._changes:
            self._apply(fill, self._changes[_key(report)])

    def change(self, report: OrderReport) -> None:
        """Correct or cancel a fill, now or whenever it turns up. A cancellation is final, unless by the tables."""
        key = _key(report)
        earlier = self._changes.get(key)
        if earlier and not report.from_tables and (earlier.happening is Happening.BUSTED or _after(earlier, report)):
            return
        self._changes[key] = report
        if key in self._by_key:
            self._apply(self._by_key[key], report)

    def _apply(self, fill: Fill, report: OrderReport) -> None:
        order = fill.order
        order.traded -= fill.standing
        order.cost -= fill.standing * fill.price
        if report.happening is Happening.BUSTED:
            fill.status = FillStatus.CANCELLED
        else:
            fill.status, fill.quantity, fill.price = FillStatus.CORRECTED, report.quantity, report.price
        order.traded += fill.standing
        order.cost += fill.standing * fill.price
        if fill.in_position:
            self.positions.of(fill.account, order.terms.instrument).rebuild()


def _key(report: OrderReport) -> tuple[str, ...]:
    return report.gateway, report.order_id, report.execution_id


def _after(one: OrderReport, other: OrderReport) -> bool:
    return other.happening is Happening.CORRECTED and one.sequence > other.sequence > 0
