"""Tries wishes on a spare desk, so that each is checked as if the earlier ones had gone and were resting."""

from collections.abc import Collection, Iterable
from datetime import datetime

from msgspec.structs import replace

from protocol.desk import wishes as w
from protocol.desk.dealer import Dealer
from protocol.desk.deals import planner
from protocol.desk.desk import Desk
from protocol.desk.rfq.requests import request_for
from protocol.desk.rfq.wishes import RfqWish
from protocol.model import events as e
from protocol.model.events import Happening, State


class Rehearsal:
    def __init__(self, spare: Desk, short_ids: Collection[str] = ()) -> None:
        self.desk = spare
        self.dealer = Dealer(spare, "REHEARSAL", short_ids)
        self._stocked_at = -1

    def take_certificates(self, real: Desk, now: datetime) -> None:
        """They may have come since the spare desk was made."""
        if real.store.revision == self._stocked_at:
            return
        self._stocked_at, held = real.store.revision, self.desk.store.certificates
        gone = [replace(each, gone=True) for id, each in held.items() if id not in real.store.certificates]
        for certificate in filter(self.desk.is_news, [*gone, *real.store.certificates.values()]):
            self.desk.apply(certificate, now)

    def pretend(self, wish: w.Wish, now: datetime) -> None:
        if isinstance(wish, w.Errand):
            # What a plan books cannot be foreseen, but while it is open no later line can use its deals.
            for event in planner.release(self.desk, wish, now).events:
                self.desk.apply(event, now)
        if isinstance(wish, RfqWish):
            self.desk.apply(request_for(self.dealer, wish, now), now)
        if isinstance(wish, w.Kill | w.Resume):
            self.desk.apply(e.Killed() if isinstance(wish, w.Kill) else e.Resumed(), now)
        requests: Iterable[e.Request] = map(self.dealer.cancel, self.dealer.targets(wish))
        if isinstance(wish, w.Trade):
            requests = [self.dealer.request_for(wish)]
        for request in requests:
            self.desk.apply(request, now)
            for part in (request.bid, request.offer) if isinstance(request, e.NewQuote) else (request,):
                for number in e.orders_in(part):
                    self.desk.apply(self._agreement(part, number), now)

    def _agreement(self, request: e.Request, number: int) -> e.OrderReport:
        order = self.desk.blotter.orders[number]
        happening, state, leaves = Happening.ACCEPTED, State.WORKING, order.leaves
        if isinstance(request, e.AmendOrder):
            happening, leaves = Happening.AMENDED, request.leaves
            state = State.SUSPENDED if request.terms.held else state
        elif not isinstance(request, e.NewOrder):
            happening, state, leaves = Happening.CANCELLED, State.CANCELLED, 0
        return e.OrderReport(
            gateway=order.gateway,
            happening=happening,
            state=state,
            client_id=request.client_id,
            order_id=order.order_id or f"REHEARSAL{number}",
            instrument=order.terms.instrument,
            side=order.terms.side,
            account=order.terms.account,
            leaves=leaves,
            public_id=order.public_id or number,
            from_tables=self.desk.market[order.terms.instrument].can_hold,
        )
