"""The day's RFQs in both roles: those that are live, and then the rest, each newest first."""

from protocol.desk.dealing import Dealing
from protocol.desk.rfq.negotiation import Rfq, Role, Status
from protocol.desk.rfq.requests import is_inverse
from protocol.model.day import clock_time
from protocol.model.price import spaced
from protocol.model.terms import Side
from screens.figures import written
from screens.rfq.countdown import is_running, time_left
from screens.rfq.tally import wants_a_price
from widgets.lines import Line, Span, boxed
from widgets.table import Column, Table

SIDE_INKS = {Side.BUY: "bid", Side.SELL: "offer"}
_UNDER_WAY = {
    "accept": "accepting",
    "cancel": "cancelling",
    "quote": "quoting",
    "withdraw": "withdrawing",
    "decline": "declining",
}
_EMPTY = "No RFQs today, from you or to you. Press n to ask for a price."


class RfqList:
    def __init__(self, dealing: Dealing) -> None:
        self._dealing = dealing
        self._desk = desk = dealing.desk
        self.table: Table[Rfq] = Table(
            [
                Column("#", 2, lambda rfq: (str(rfq.number), "muted"), right=True),
                Column("time", 8, lambda rfq: (clock_time(rfq.time), "muted"), need=3),
                Column("request", 9, _request),
                Column("qty", 4, lambda rfq: (spaced(rfq.quantity) if rfq.quantity else "any", ""), right=True),
                Column("contract", 12, lambda rfq: (desk.market[rfq.instrument].symbol, "strong" * self._is_live(rfq))),
                Column("bid", 7, lambda rfq: self._best(rfq, Side.BUY), right=True, need=1),
                Column("offer", 7, lambda rfq: self._best(rfq, Side.SELL), right=True, need=1),
                Column("left", 5, self._left, right=True),
                Column("with", 4, lambda rfq: (rfq.counterparty, ""), need=2),
                Column("account", 7, lambda rfq: (rfq.account, "muted"), need=3),
                Column("state", 11, self.state),
            ]
        )

    def relist(self) -> None:
        every = self._desk.rfqs.rfqs.values()
        self.table.set_items(sorted(every, key=lambda rfq: (not self._is_live(rfq), -rfq.number)))

    def select(self, rfq: Rfq) -> None:
        self.relist()
        self.table.go_to(self.table.items.index(rfq))

    def state(self, rfq: Rfq) -> Span:
        now = self._dealing.now()
        status = rfq.status_at(now)
        if status is Status.IN_DOUBT or rfq.doubted:
            return "IN DOUBT", "loss strong"
        if rfq.live and rfq.pending:
            return _UNDER_WAY[rfq.pending], "asked"
        if wants_a_price(rfq, now):
            return "TO QUOTE", "caution strong"
        if status is Status.OPEN:
            return "quoted" if any(rfq.ranked(side, now) for side in Side) else "no quotes", ""
        if status is Status.DONE:
            return ("traded", "gain") if rfq.traded else ("BUSTED", "loss strong")
        return status, {Status.SENT: "asked", Status.REJECTED: "loss"}.get(status, "muted")

    def draw(self, width: int, height: int, footer: Line, *, focused: bool) -> list[Line]:
        live, every = sum(map(self._is_live, self._desk.rfqs.live.values())), len(self.table.items)
        return boxed(
            self.table.draw(width - 2, height - 2, _EMPTY),
            width,
            height,
            ink="active" if focused else "edge",
            title=(("RFQs", "strong"),),
            corner=((f"{live} live of {spaced(every)}", "muted"),) if every else (),
            footer=footer if focused else (),
        )

    def _is_live(self, rfq: Rfq) -> bool:
        return rfq.live and is_running(rfq, self._dealing.now())

    def _best(self, rfq: Rfq, side: Side) -> Span:
        """Of those received or, as market maker, our own."""
        ranked = rfq.ranked(side, self._dealing.now(), inverse=is_inverse(self._desk, rfq.instrument))
        return written(ranked[0].price if ranked else None, self._desk.market[rfq.instrument]), SIDE_INKS[side]

    def _left(self, rfq: Rfq) -> Span:
        now = self._dealing.now()
        return time_left(rfq.expires, now) if rfq.status_at(now) is Status.OPEN else ("", "")


def _request(rfq: Rfq) -> Span:
    who = "we" if rfq.role is Role.REQUESTER else "they"
    return f"{who} {rfq.side or '2-way'}", SIDE_INKS[rfq.side] if rfq.side and who == "we" else ""
