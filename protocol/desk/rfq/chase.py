"""Unfinished business in RFQs: cancels and withdrawals that are owed, and expiries that nobody announces."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from protocol.desk.rfq import requests
from protocol.desk.rfq.negotiation import Rfq, Role, Standing, Status
from protocol.model import rfq as r

GRACE = timedelta(seconds=5)
"""Clocks differ, so until this long after its end an RFQ is still pulled, and still counts against the limits."""

_SWEEP_WAIT = 0.5
_FIRST_RETRY = 1.0
_LONGEST_RETRY = 30.0


class RfqChase:
    """Each method yields events one at a time, and expects each to be applied before it goes on."""

    def __init__(self, dealer: requests.Dealer) -> None:
        self._dealer = dealer
        self._desk = dealer.desk
        self._tries: dict[Rfq, tuple[int, float]] = {}
        self._swept_at: dict[str, float] = {}

    def try_again_now(self) -> None:
        self._tries.clear()

    def sweeps(self, gateway: str, now: float) -> Iterator[r.SweepQuotes]:
        for sweep in requests.sweeps(self._dealer, gateway):
            self._swept_at[gateway] = now
            yield sweep

    def pulls(self, now: float) -> Iterator[r.CancelRfq | r.WithdrawQuote]:
        owed = [rfq for rfq in self._desk.rfqs.live.values() if self._is_owed(rfq)]
        self._tries = {rfq: self._tries[rfq] for rfq in owed if rfq in self._tries}
        for rfq in owed:
            tries, not_before = self._tries.get(rfq, (0, now))
            is_swept = rfq.role is Role.MAKER and now - self._swept_at.get(rfq.gateway, float("-inf")) < _SWEEP_WAIT
            if now >= not_before and not is_swept and not rfq.waiting(r.CancelRfq, r.WithdrawQuote):
                self._tries[rfq] = (tries + 1, now + min(_FIRST_RETRY * 2 ** min(tries, 8), _LONGEST_RETRY))
                yield requests.pull(self._dealer, rfq)

    def lapses(self, now: datetime, is_ready: Callable[[str], bool]) -> Iterator[r.RfqLapsed]:
        """Only once the gateway has been recovered is its silence worth anything."""
        for rfq in list(self._desk.rfqs.live.values()):
            if rfq.expires and now >= rfq.expires + GRACE and not rfq.unanswered and is_ready(rfq.gateway):
                yield r.RfqLapsed(rfq.number)

    def _is_owed(self, rfq: Rfq) -> bool:
        """What has not been acknowledged has no id to be pulled by, and is pulled once it has."""
        if not (rfq.must_pull or self._desk.killed):
            return False
        if rfq.role is Role.REQUESTER:
            return rfq.status is Status.OPEN
        return any(quote.standing is Standing.LIVE for quote in rfq.ours)
