"""What a strategy brings besides its own reports: trades in its legs, and the orders that it implies (Native 3.6)."""

from datetime import datetime
from typing import NamedTuple

from protocol.desk.fills import Fills
from protocol.desk.orders import LIVE, Order
from protocol.model import events as e
from protocol.model.events import Happening, Part
from protocol.model.terms import Side, Terms

_CHANGES_A_FILL = (Happening.CORRECTED, Happening.BUSTED)


class Implied(NamedTuple):
    """An order that the exchange has put in one book because of ours in another. It goes when that one does."""

    order: Order
    instrument: str
    side: Side
    leaves: int
    public_id: int | None


class Strategies:
    def __init__(self) -> None:
        self.implied: dict[tuple[str, str], Implied] = {}
        """By gateway and order id."""
        self._parents: dict[tuple[str, str], Order] = {}
        self._heard_to: dict[tuple[str, str], int] = {}
        """The latest sequence number of each, since a recovery may bring an earlier report after it."""

    def parent_of(self, report: e.OrderReport) -> Order | None:
        """A later report of an implied order may come under a mass cancel's id, which names no order."""
        return self._parents.get((report.gateway, report.order_id))

    def take(self, report: e.OrderReport, order: Order | None, fills: Fills, at: datetime) -> None:
        """A report about another instrument than its order's. `order` is None for a leg of no known order."""
        if report.happening in _CHANGES_A_FILL:
            fills.change(report)
            return
        # Where two of our outrights imply a strategy, each has a fill of its own, and this would count them twice.
        if report.happening is Happening.TRADED and report.part is not Part.STRATEGY and not fills.has(report):
            fills.add_leg(order or _nobodys(report, at), report, at)
        key = (report.gateway, report.order_id)
        if order is None or report.order_id in ("", order.order_id) or report.sequence < self._heard_to.get(key, 0):
            return
        self._heard_to[key] = report.sequence
        if report.state in LIVE and (report.happening is not Happening.TRADED or key in self.implied):
            self._parents[key] = order
            self.implied[key] = Implied(order, report.instrument, report.side, report.leaves, report.public_id)
        else:
            self.implied.pop(key, None)


def _nobodys(report: e.OrderReport, at: datetime) -> Order:
    terms = Terms(instrument=report.instrument, side=report.side, quantity=report.quantity, account=report.account)
    return Order(number=0, time=at, terms=terms, order_id=report.order_id, adopted=True)
