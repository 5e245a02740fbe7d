"""One RFQ's quotes: the live bids and offers, best first, and then the rest. The cursor holds its quote."""

from typing import NamedTuple

from protocol.desk.dealing import Dealing
from protocol.desk.rfq import words
from protocol.desk.rfq.negotiation import Quote, Rfq, Role, Standing
from protocol.desk.rfq.requests import is_inverse, size_of
from protocol.model.day import clock_time
from protocol.model.price import rand, spaced
from protocol.model.terms import Side
from screens.figures import written
from screens.rfq.countdown import time_left
from screens.rfq.rfq_list import SIDE_INKS
from widgets.lines import Line, Span
from widgets.table import Column, Table

_INKS = {Standing.TRADED: "gain", Standing.SENT: "asked", Standing.IN_DOUBT: "loss strong", Standing.REJECTED: "loss"}


class Ranked(NamedTuple):
    quote: Quote
    rank: int
    """Zero unless it is live."""


class QuoteList:
    def __init__(self, dealing: Dealing, rfq: Rfq) -> None:
        self.rfq = rfq
        self._dealing = dealing
        self._desk = dealing.desk
        columns: list[Column[Ranked]] = [
            Column("quote", 5, lambda row: (str(row.quote.number), "muted"), right=True),
            Column("time", 8, lambda row: (clock_time(row.quote.time), "muted"), need=3),
            Column("from", 4, lambda row: (row.quote.maker, _ink(row)), need=1),
            Column("side", 5, lambda row: (words.SIDES[row.quote.side], _ink(row, SIDE_INKS[row.quote.side]))),
            Column("qty", 4, lambda row: (spaced(row.quote.quantity), _ink(row)), right=True),
            Column("price", 7, self._price, right=True),
            Column("value", 5, self._value, right=True, need=2),
            Column("left", 5, self._left, right=True),
            Column("state", 16, self._state),
        ]
        shown = [each for each in columns if each.title != "from" or rfq.role is Role.REQUESTER]
        self.table: Table[Ranked] = Table(shown, identity=lambda row: row.quote)
        self.relist()

    def relist(self) -> None:
        rfq, now, inverse = self.rfq, self._dealing.now(), is_inverse(self._desk, self.rfq.instrument)
        ranks = {quote: at for side in Side for at, quote in enumerate(rfq.ranked(side, now, inverse=inverse), 1)}
        rest = sorted((quote for quote in rfq.quotes if quote not in ranks), key=lambda quote: -quote.number)
        self.table.set_items([Ranked(quote, ranks.get(quote, 0)) for quote in (*ranks, *rest)])

    def go_to_best(self, side: Side) -> bool:
        """The best as it was last listed, and so as the dealer saw it. Whether there is one."""
        for at, row in enumerate(self.table.items):
            if (row.quote.side, row.rank) == (side, 1):
                self.table.go_to(at)
                return True
        return False

    def draw(self, width: int, height: int, *, focused: bool) -> list[Line]:
        if self.rfq.role is Role.MAKER:
            empty = "You have not quoted." if self.rfq.live else "You did not quote."
        else:
            empty = "No quote has come yet." if self.rfq.live else "No quote came."
        return self.table.draw(width, height, empty, focused=focused)

    def _price(self, row: Ranked) -> Span:
        price = written(row.quote.price, self._desk.market[self.rfq.instrument])
        return price, _ink(row, SIDE_INKS[row.quote.side] + " strong" * (row.rank == 1))

    def _value(self, row: Ranked) -> Span:
        """A spread's price says nothing of its size, so it is given none."""
        instrument, price = self._desk.market[self.rfq.instrument], row.quote.price
        if price is None or instrument.leg_price is not None:
            return "", ""
        worth = self._desk.market.worth(instrument.key, price)
        return "" if worth is None else rand(instrument.in_rand(worth * size_of(self.rfq, row.quote))), _ink(row)

    def _left(self, row: Ranked) -> Span:
        return time_left(self.rfq.end_of(row.quote), self._dealing.now()) if row.rank else ("", "")

    def _state(self, row: Ranked) -> Span:
        rfq, quote = self.rfq, row.quote
        standing, taken = rfq.standing_at(quote, self._dealing.now()), rfq.acceptance
        if rfq.live and taken and rfq.quote(taken.quote, taken.side.other) is quote:
            return "being accepted", "asked"
        if row.rank:
            is_best = row.rank == 1 and rfq.role is Role.REQUESTER
            parts = (
                "best" if is_best else "live",
                "part only" * (quote.quantity < rfq.quantity),
                f"min {spaced(quote.minimum)}" * bool(quote.minimum),
            )
            return ", ".join(filter(None, parts)), "strong" * is_best
        return standing, _INKS.get(standing, "muted")


def _ink(row: Ranked, ink: str = "") -> str:
    if row.rank or row.quote.standing is Standing.TRADED:
        return ink
    return "asked" if row.quote.standing is Standing.SENT else "muted"
