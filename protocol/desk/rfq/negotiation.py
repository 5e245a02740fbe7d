"""One RFQ and its quotes: what the exchange last said and, apart from that, what is pending."""

from collections.abc import Collection
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from msgspec import Struct

from protocol.model import rfq as r
from protocol.model.instrument import gateway_of
from protocol.model.price import Price
from protocol.model.terms import Side


class Role(StrEnum):
    REQUESTER = "requester"
    MAKER = "market maker"


class Status(StrEnum):
    SENT = "sent"
    IN_DOUBT = "in doubt"
    OPEN = "open"
    DONE = "done"
    CANCELLED = "cancelled"
    EXPIRED = "expired"
    DECLINED = "declined"
    REJECTED = "rejected"
    ENDED = "ended"
    COVER = "cover"
    TIED = "tied"
    TIED_COVER = "tied cover"
    DONE_AWAY = "done away"
    CONTRA_SIDE = "contra side"


class Standing(StrEnum):
    SENT = "sent"
    IN_DOUBT = "in doubt"
    LIVE = "live"
    TRADED = "traded"
    REVISED = "revised"
    WITHDRAWN = "withdrawn"
    EXPIRED = "expired"
    REJECTED = "rejected"
    CLOSED = "closed"
    """Its RFQ ended first."""


UNHEARD = frozenset({Standing.SENT, Standing.IN_DOUBT})
_UNENDED = frozenset({Status.SENT, Status.IN_DOUBT, Status.OPEN})
_PENDING = {
    r.AcceptQuote: "accept",
    r.CancelRfq: "cancel",
    r.MakeQuote: "quote",
    r.WithdrawQuote: "withdraw",
    r.DeclineRfq: "decline",
}


class Quote(Struct, kw_only=True, eq=False):
    """One side of a quote. A bid and an offer that came together share a number."""

    number: int
    time: datetime
    side: Side
    """The market maker's."""
    quantity: int
    price: Price | None
    """None for a quote of ours that only the exchange remembers."""
    standing: Standing
    expires: datetime | None = None
    id: str = ""
    maker: str = ""
    minimum: int = 0
    leg_price: Price | None = None
    account: str = ""
    client_id: str = ""
    sequence: int = 0

    @property
    def may_trade(self) -> bool:
        return self.standing is Standing.LIVE or self.standing in UNHEARD


class _Ending(NamedTuple):
    sequence: int
    ids: Collection[str]
    standing: Standing


class Rfq(Struct, kw_only=True, eq=False):
    number: int
    time: datetime
    role: Role
    instrument: str
    side: Side | None
    """The requester's, or None for both."""
    quantity: int
    status: Status
    expires: datetime | None = None
    rfq_id: str = ""
    account: str = ""
    makers: tuple[str, ...] = ()
    counterparty: str = ""
    special: str = ""
    reason: str = ""
    quotes: list[Quote] = []
    """Those received or, as market maker, our own."""
    declines: int = 0
    trades: dict[str, r.RfqExecuted] = {}
    """By execution id, as last corrected."""
    busted: set[str] = set()

    unanswered: dict[str, r.RfqStep] = {}
    doubted: set[str] = set()
    acceptance: r.AcceptQuote | None = None
    """Cleared only if the exchange refuses it, or it is never sent."""
    must_pull: bool = False
    """A cancel or a withdrawal is owed, and is sent again until nothing is left."""
    pull_failed: bool = False
    presumed_over: bool = False
    """Ended by inference, so the exchange's word overrules it."""
    endings: list[_Ending] = []

    @property
    def gateway(self) -> str:
        return gateway_of(self.instrument)

    @property
    def live(self) -> bool:
        return self.status in _UNENDED

    @property
    def pending(self) -> str | None:
        names = [_PENDING[type(each)] for each in self.unanswered.values() if type(each) in _PENDING]
        if self.must_pull and self.can_be_pulled:
            names.append("cancel" if self.role is Role.REQUESTER else "withdraw")
        return names[0] if names else None

    @property
    def ours(self) -> list[Quote]:
        """Our quotes that could trade."""
        return [each for each in self.quotes if each.may_trade] if self.role is Role.MAKER else []

    @property
    def can_be_pulled(self) -> bool:
        return self.live if self.role is Role.REQUESTER else bool(self.ours)

    @property
    def traded(self) -> int:
        return sum(trade.quantity for id, trade in self.trades.items() if id not in self.busted)

    def waiting(self, *kinds: type[r.RfqStep]) -> r.RfqStep | None:
        """The oldest request of these kinds that has had no answer."""
        return next((each for each in self.unanswered.values() if isinstance(each, kinds)), None)

    def status_at(self, now: datetime) -> Status:
        if self.acceptance and self.status is not Status.DONE:
            return Status.IN_DOUBT if self._is_acceptance_in_doubt(self.acceptance.client_id) else self.status
        is_late = self.status is Status.OPEN and self.expires is not None and now >= self.expires
        return Status.EXPIRED if is_late else self.status

    def end_of(self, quote: Quote) -> datetime | None:
        return min(filter(None, (quote.expires, self.expires)), default=None)

    def standing_at(self, quote: Quote, now: datetime) -> Standing:
        end = self.end_of(quote)
        return Standing.EXPIRED if quote.standing is Standing.LIVE and end and now >= end else quote.standing

    def ranked(self, side: Side, now: datetime, *, inverse: bool = False) -> list[Quote]:
        """The live bids or offers: best price first, then oldest. `inverse` is the book's."""
        live = [each for each in self.quotes if each.side is side and self.standing_at(each, now) is Standing.LIVE]
        return sorted(live, key=lambda each: (each.price or 0) * side.sign * (1 if inverse else -1))

    def quote(self, number: int, side: Side) -> Quote | None:
        return next((each for each in self.quotes if (each.number, each.side) == (number, side)), None)

    def next_number(self) -> int:
        return self.quotes[-1].number + 1 if self.quotes else 1

    def stand(self, sides: list[Quote], sequence: int) -> None:
        """The exchange holds this quote. Recovery can bring that after word of its revision or its end."""
        ids, maker = {each.id for each in sides} - {""}, sides[0].maker
        rivals = [
            each
            for each in self.quotes
            if each not in sides
            and each.sequence
            and (self.role is Role.MAKER or each.id in ids or (maker and each.maker == maker))
        ]
        for rival in rivals:
            if rival.sequence <= sequence and rival.standing is Standing.LIVE:
                rival.standing = Standing.REVISED
        for quote in (each for each in sides if each.standing is not Standing.TRADED):
            later = (end for end in self.endings if end.sequence > sequence and (not end.ids or quote.id in end.ids))
            quote.sequence = sequence or 1
            quote.standing = next((end.standing for end in later), Standing.LIVE if self.live else Standing.CLOSED)
            if any(rival.sequence > quote.sequence for rival in rivals):
                quote.standing = Standing.REVISED

    def end_quotes(self, ids: Collection[str], standing: Standing, sequence: int) -> list[Quote]:
        """With no ids, all of them. Gives those that were live."""
        self.endings.append(_Ending(sequence, ids, standing))
        ended = [
            each
            for each in self.quotes
            if each.standing is Standing.LIVE and (not ids or each.id in ids) and not 0 < sequence < each.sequence
        ]
        for quote in ended:
            quote.standing = standing
        return ended

    def end(self, status: Status, reason: str = "") -> bool:
        """Whether that is news. A trade overrules any other ending."""
        is_news = status is not self.status and (self.live or self.presumed_over or status is Status.DONE)
        if is_news:
            self.status, self.reason = status, reason
            for quote in (each for each in self.quotes if each.may_trade):
                quote.standing = Standing.EXPIRED if status is Status.EXPIRED else Standing.CLOSED
        self.presumed_over = self.must_pull = False
        return is_news

    def _is_acceptance_in_doubt(self, client_id: str) -> bool:
        return client_id in self.doubted or (self.live and client_id not in self.unanswered)
