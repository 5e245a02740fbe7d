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
        self._corrections: dict[tuple[str, ...], OrderReport] = {}
        self._busts: set[tuple[str, ...]] = set()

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
        if _key(report) in self._corrections or _key(report) in self._busts:
            self._apply(_key(report))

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

    def _apply(self, key: tuple[str, ...]) -> None:
        fill = self._by_key[key]
        order = fill.order
        order.traded -= fill.standing
        order.cost -= fill.standing * fill.price
        if correction := self._corrections.get(key):
            fill.quantity, fill.price = correction.quantity, correction.price
        fill.status = FillStatus.CANCELLED if key in self._busts else FillStatus.CORRECTED
        order.traded += fill.standing
        order.cost += fill.standing * fill.price
        if fill.in_position:
            self.positions.of(fill.account, order.terms.instrument).rebuild()


def _key(report: OrderReport) -> tuple[str, ...]:
    return report.gateway, report.order_id, report.execution_id
