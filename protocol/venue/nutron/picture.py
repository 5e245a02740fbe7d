"""A book as it stood at one moment: cheap to take, and made into a 59's payload only if someone wants it (8.3)."""

from datetime import datetime
from functools import cached_property
from itertools import islice, zip_longest
from typing import TypeAlias

from protocol.model.price import Price
from protocol.nutron.codes import SIDE_LETTERS
from protocol.nutron.compression import compress
from protocol.nutron.outputs import DepthRow, Display
from protocol.venue.matching.book import BookSide
from protocol.venue.nutron.book import Book, Order
from protocol.venue.nutron.parameters import MEMBER_NUMBERS

_Entry: TypeAlias = tuple[str, Price, int]

_NOBODY: _Entry = ("", 0, 0)
_BID_MOVED, _OFFER_MOVED, _TRADED = 1, 2, 4


class Picture:
    def __init__(self, book: Book, now: datetime, number: int, stack: int, *, uncounted: int = 0) -> None:
        """`uncounted` contracts have traded, but are not yet in the volume or the open interest (8.3.2)."""
        self.contract = book.contract
        self.number = number
        self.stack = stack
        self._status = 0
        self._time = now
        self._bids, self._offers = _entries(book.bids), _entries(book.offers)
        self._last = book.prints[-1] if book.prints else None
        self._last_order = book.last_order and book.last_order.terms
        self._high, self._low, self._previous_close = book.high, book.low, book.previous_close
        self._volume, self._open_interest = book.volume - uncounted, book.open_interest - uncounted
        self._in_auction = book.in_auction

    def compare(self, before: "Picture | None", *, traded: bool) -> None:
        """Work out the Contract Status (8.3.1)."""
        bid_moved = before is None or before._bids[:1] != self._bids[:1]
        offer_moved = before is None or before._offers[:1] != self._offers[:1]
        self._status = _BID_MOVED * bid_moved + _OFFER_MOVED * offer_moved + _TRADED * traded

    @cached_property
    def packed(self) -> bytes:
        return compress(self._display().encode())

    def _display(self) -> Display:
        contract, last, order = self.contract, self._last, self._last_order
        return Display(
            trading_anonymous=contract.product.anonymous,
            contract=contract.name,
            mid_price=(self._bids[0][1] + self._offers[0][1]) // 2 if self._bids and self._offers else 0,
            last_dealt_price=last.price if last else 0,
            last_dealt_time=last.time.time() if last else None,
            deal_volume=last.quantity if last else 0,
            high_price=self._high,
            low_price=self._low,
            days_volume=self._volume,
            last_order_quantity=order.show or order.quantity if order else 0,
            last_order_buy_or_sell=SIDE_LETTERS[order.side] if order else "",
            last_order_price=order.price or 0 if order else 0,
            open_interest=self._open_interest,
            change=last.price - self._previous_close if last else 0,
            auction=self._in_auction,
            contract_status=self._status,
            last_traded_quantity=last.quantity if last else 0,
            date_sequence=contract.date_sequence,
            second_date_sequence=contract.far.date_sequence if contract.far else 0,
            strike_sequence=contract.strike_sequence,
            global_sequence_number=self.number,
            stack_sequence_number=self.stack,
            update_time=self._time.time(),
            depth=tuple(self._row(*pair) for pair in zip_longest(self._bids, self._offers, fillvalue=_NOBODY)),
        )

    def _row(self, bid: _Entry, offer: _Entry) -> DepthRow:
        (buyer, buy_price, buy_quantity), (seller, sell_price, sell_quantity) = bid, offer
        return DepthRow(
            buy_who=self._who(buyer),
            buy_price=buy_price,
            buy_quantity=buy_quantity,
            sell_quantity=sell_quantity,
            sell_price=sell_price,
            sell_who=self._who(seller),
        )

    def _who(self, member: str) -> str | int:
        return MEMBER_NUMBERS[member] if member and self.contract.product.anonymous else member


def _entries(side: BookSide[Order]) -> list[_Entry]:
    return [(order.member, order.price, order.shown) for order in islice(side, Display.DEEPEST)]
