"""Puts on the tapes the trades that the booker leaves: the rarer kinds, breaks, and those that are recovered (5.4)."""

import re
from collections import deque
from operator import attrgetter
from typing import NamedTuple

from protocol.mitch import messages as m
from protocol.mitch.books import Books
from protocol.mitch.framing import messages_in
from protocol.mitch.slices import SLICE, Work, advance
from protocol.model import tape
from protocol.model.trades import PRICE_FORMING, Print, TradeKind

_BREAK_TYPES = {TradeKind.OFF_BOOK: "N", TradeKind.NEGOTIATED: "R"}
_TIME_OF_DAY = re.compile(r"([0-9]{2}):([0-9]{2}):([0-9]{2})")
_BREAKS_KEPT = 10_000
_COUNTED_AT_A_TIME = 500

_Name = tuple[int, str]
"""On-book and off-book trades can share an id (5.4), so a trade is named by its id and its type of break."""


class _Recovered(NamedTuple):
    restarts: int
    true_at: int
    instrument_id: int
    units: list[bytes]


class Prints:
    def __init__(self, books: Books) -> None:
        self.waiting_bytes = 0
        """Of recovered trades that are not yet on their tapes."""
        self._books = books
        self._broken: dict[_Name, None] = {}
        self._recovered: deque[_Recovered] = deque()
        self._reached = (0, 0)
        self._merging: Work | None = None

    @property
    def busy(self) -> bool:
        return self._merging is not None or self._is_due

    def record(self, message: m.Trade | m.AuctionTrade | m.OffBookTrade) -> None:
        quantity = message.quantity if isinstance(message, m.AuctionTrade) else message.executed_quantity
        kind, booker = _kind_of(message), self._books.booker
        if kind is TradeKind.VISIBLE and not booker.top_only:
            kind = TradeKind.HIDDEN
        trade = Print(booker.seconds, message.price, quantity, message.trade_id, kind)
        cancelled = message.cancellation_flag == "CANC"
        if cancelled or (not isinstance(message, m.OffBookTrade) and message.amendment_flag == "AMND"):
            self._take_back(_name(trade), [booker.tape_for(message.instrument_id)])
        if not cancelled:
            booker.tape_for(message.instrument_id).record(trade)

    def take_back(self, message: m.TradeBreak) -> None:
        """It names no instrument."""
        self._take_back((message.trade_id, message.trade_type), self._books.booker.tapes_with(message.trade_id))

    def recover(self, restarts: int, true_at: int, instrument_id: int, units: list[bytes]) -> None:
        """Units of Recovery Trades. They wait until the live feed has passed them, or it would show them again."""
        self._recovered.append(_Recovered(restarts, true_at, instrument_id, units))
        self.waiting_bytes += sum(map(len, units))

    def merge_some(self, restarts: int, next_number: int) -> None:
        """Do a slice of what is due, given where the live feed now stands."""
        self._reached = (restarts, next_number)
        if self.busy:
            work, self._merging = self._merging or self._merge_all(), None
            if advance(work):
                self._merging = work

    def start_day(self) -> None:
        self._broken.clear()
        self._recovered.clear()
        self._merging, self.waiting_bytes = None, 0

    @property
    def _is_due(self) -> bool:
        return bool(self._recovered) and self._recovered[0][:2] < self._reached

    def _merge_all(self) -> Work:
        while self._is_due:
            recovered = self._recovered.popleft()
            self.waiting_bytes -= sum(map(len, recovered.units))
            yield from self._merge(self._books.booker.tape_for(recovered.instrument_id), recovered.units)

    def _merge(self, onto: tape.Tape, units: list[bytes]) -> Work:
        """The live feed has already shown some of them."""
        known = set(map(_name, onto))
        forgotten = onto[0].seconds if len(onto) == tape.LENGTH else -1
        yield 2 + len(known) // 4
        missed: list[Print] = []
        cancelled = []
        for unit in units:
            for message in map(m.RecoveryTrade.decode, messages_in(unit)):
                name = _name(trade := self._print_of(message))
                if message.action_type == "C" or message.cancellation_flag == "CANC":
                    cancelled.append(name)
                elif name not in known and trade.seconds > forgotten:
                    known.add(name)
                    missed.append(trade)
                yield 1
            if len(missed) >= tape.LENGTH + _COUNTED_AT_A_TIME:
                self._count_the_oldest(onto, missed)
                yield SLICE
        onto.merge([trade for trade in missed if _name(trade) not in self._broken])
        yield len(onto) // 4
        for name in cancelled:
            self._take_back(name, [onto])
            yield 1 + len(onto) // 4

    def _count_the_oldest(self, onto: tape.Tape, missed: list[Print]) -> None:
        """Those that the tape has no room for only add to the volume at their price."""
        missed.sort(key=attrgetter("seconds", "trade_id"))
        traded = onto.traded
        for trade in missed[: -tape.LENGTH]:
            if trade.kind in PRICE_FORMING and _name(trade) not in self._broken:
                traded[trade.price] = traded.get(trade.price, 0) + trade.quantity
        del missed[: -tape.LENGTH]

    def _print_of(self, message: m.RecoveryTrade) -> Print:
        time = _TIME_OF_DAY.fullmatch(message.trade_time)
        seconds = int(time[1]) * 3600 + int(time[2]) * 60 + int(time[3]) if time else self._books.seconds
        return Print(seconds, message.price, message.executed_quantity, message.trade_id, _kind_of(message))

    def _take_back(self, name: _Name, tapes: list[tape.Tape]) -> None:
        self._broken[name] = None
        if len(self._broken) > _BREAKS_KEPT:
            del self._broken[next(iter(self._broken))]
        for each in tapes:
            for trade in each.with_id(name[0]):
                if _name(trade) == name:
                    each.take_back(trade)
                    return


def _name(trade: Print) -> _Name:
    return trade.trade_id, _BREAK_TYPES.get(trade.kind, "T")


def _kind_of(trade: m.Trade | m.AuctionTrade | m.OffBookTrade | m.RecoveryTrade) -> TradeKind:
    if isinstance(trade, m.AuctionTrade) or (isinstance(trade, m.RecoveryTrade) and trade.auction_type):
        return TradeKind.AUCTION
    if isinstance(trade, m.OffBookTrade) or trade.sub_book == m.OFF_BOOK:
        return TradeKind.OFF_BOOK
    if trade.sub_book == m.NEGOTIATED:
        return TradeKind.NEGOTIATED
    if trade.flags & (m.CROSS_TRADE | m.LEG_TRADE):
        return TradeKind.CROSS if trade.flags & m.CROSS_TRADE else TradeKind.LEG
    return TradeKind.VISIBLE
