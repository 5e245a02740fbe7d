"""Unfinished business: cancels that are owed, amends that wait, and orders that only the feed can confirm."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec.structs import asdict

from protocol.desk import wishes as w
from protocol.desk.dealer import Dealer
from protocol.desk.orders import Order
from protocol.model import events as e
from protocol.model.events import State

AMEND_WAIT = timedelta(seconds=2)

_MASS_CANCEL_WAIT = 0.5
_FIRST_RETRY = 1.0
_LONGEST_RETRY = 30.0


class Chase:
    """Each method yields events one at a time, and expects each to be applied before it goes on."""

    def __init__(self, dealer: Dealer) -> None:
        self._dealer = dealer
        self._desk = dealer.desk
        self._tries: dict[Order, tuple[int, float]] = {}
        self._mass_cancelled_at: dict[Order, float] = {}

    def try_again_now(self) -> None:
        """Something has changed, a logon or a phase, so a cancel that was refused may now be taken."""
        self._tries.clear()

    def cancels(self, now: float) -> Iterator[e.CancelOrder]:
        owed = [
            order
            for order in self._desk.blotter.live.values()
            if order.must_cancel or (order.untraced and order.state is State.IN_DOUBT)
        ]
        self._tries = {order: self._tries[order] for order in owed if order in self._tries}
        self._mass_cancelled_at = {
            order: self._mass_cancelled_at.get(order, now) for order in owed if isinstance(order.cancel, e.MassCancel)
        }
        for order in owed:
            tries, not_before = self._tries.get(order, (0, now))
            if isinstance(order.cancel, e.CancelOrder) or now < not_before:
                continue
            if order.cancel and now - self._mass_cancelled_at[order] < _MASS_CANCEL_WAIT:
                continue
            self._tries[order] = (tries + 1, now + min(_FIRST_RETRY * 2 ** min(tries, 8), _LONGEST_RETRY))
            yield self._dealer.cancel(order)

    def amends(self, now: datetime) -> Iterator[w.Amend | e.Noted]:
        """Each waiting amend whose turn has come, to be checked afresh, or word that it has lapsed."""
        for number, (terms, since) in list(self._dealer.waiting.items()):
            order = self._desk.blotter.live.get(number)
            if order is None or order.pending == "cancel":
                del self._dealer.waiting[number]
            elif now - since > AMEND_WAIT:
                del self._dealer.waiting[number]
                yield e.Noted(f"order {number}", "The amend was not sent: an earlier request had no answer.", True)
            elif order.order_id and not order.amend:
                del self._dealer.waiting[number]
                now_says = asdict(order.terms)
                changes = {field: value for field, value in asdict(terms).items() if value != now_says[field]}
                if changes:
                    yield w.Amend(number, changes)

    def sightings(self) -> Iterator[e.Sighted]:
        for order in list(self._desk.blotter.live.values()):
            if (order.unconfirmed or order.price_from_feed) and not order.amend:
                sighting = self._sighting(order)
                if sighting and (order.unconfirmed or sighting.limit != order.terms.price):
                    yield sighting

    def _sighting(self, order: Order) -> e.Sighted | None:
        place = self._desk.place_of(order)
        if place is None:
            return None
        at_zero = dict(self._desk.market.books[order.terms.instrument].half(order.terms.side).queue(0))
        return e.Sighted(order.number, place.price, place.quantity, order.public_id in at_zero)
