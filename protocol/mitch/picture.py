"""Everything that a feed has said: its books, and the messages that are not about one order."""

import re
from collections import deque

from protocol.layout import Record
from protocol.mitch import contracts
from protocol.mitch import messages as m
from protocol.mitch.books import Books
from protocol.model import tape
from protocol.model.book import Book, Greeks, Indicative, Statistics
from protocol.model.instrument import Instrument, Phase
from protocol.model.price import SCALE
from protocol.model.terms import Side
from protocol.model.text import printable
from protocol.model.trades import Print, TradeKind

PHASES = {
    "y": Phase.START_OF_TRADING,
    "a": Phase.OPENING_AUCTION,
    "T": Phase.TRADING,
    "u": Phase.INTRADAY_AUCTION,
    "e": Phase.VOLATILITY_AUCTION,
    "f": Phase.REOPENING_AUCTION,
    "p": Phase.CLOSE_OUT_AUCTION,
    "Z": Phase.FX_AUCTION,
    "d": Phase.CLOSING_AUCTION,
    "z": Phase.CLOSING_PRICE_PUBLICATION,
    "s": Phase.CLOSING_PRICE_CROSS,
    "E": Phase.VOLUME_AUCTION,
    "b": Phase.POST_CLOSE,
    "l": Phase.PAUSED,
    "H": Phase.HALTED,
    "c": Phase.CLOSED,
    "v": Phase.CLOSED,
    "w": Phase.CLOSED,
    "x": Phase.CLOSED,
}
_LISTINGS = {"H": Phase.HALTED, "S": Phase.SUSPENDED, "a": Phase.INACTIVE}
_BREAK_TYPES = {TradeKind.OFF_BOOK: "N", TradeKind.NEGOTIATED: "R"}
_TIME_OF_DAY = re.compile(r"([0-9]{2}):([0-9]{2}):([0-9]{2})")
_NEWS_KEPT = 1000
_BREAKS_KEPT = 10_000

_Trade = m.Trade | m.AuctionTrade | m.OffBookTrade | m.RecoveryTrade


def _break_type(trade: Print) -> str:
    """On-book and off-book trades can share an id (5.4), so the two together name a trade."""
    return _BREAK_TYPES.get(trade.kind, "T")


def _kind_of(trade: _Trade) -> TradeKind:
    if isinstance(trade, m.AuctionTrade) or (isinstance(trade, m.RecoveryTrade) and trade.auction_type):
        return TradeKind.AUCTION
    if isinstance(trade, m.OffBookTrade) or trade.sub_book == m.OFF_BOOK:
        return TradeKind.OFF_BOOK
    if trade.sub_book == m.NEGOTIATED:
        return TradeKind.NEGOTIATED
    if trade.flags & (m.CROSS_TRADE | m.LEG_TRADE):
        return TradeKind.CROSS if trade.flags & m.CROSS_TRADE else TradeKind.LEG
    return TradeKind.VISIBLE


def _if_set(value: int, *, signed: bool = False) -> int | None:
    return value if value >= 0 or (signed and value != m.CLEARED) else None


def _greeks(message: m.ExtendedStatistics) -> Greeks | None:
    """A feed that has no theoretical price has worked none of them out."""
    if message.theoretical_price is None or message.theoretical_price < 0:
        return None
    values = (message.delta, message.gamma, message.vega, message.theta, message.rho)
    return Greeks(message.theoretical_price, *(None if each == m.CLEARED else each for each in values))


class Picture:
    def __init__(self, gateway: str) -> None:
        self.books = Books(self._read)
        self.instruments: dict[int, Instrument] = {}
        """Those that have a book, as their own entries describe them."""
        self.news: deque[m.News] = deque(maxlen=_NEWS_KEPT)
        self.unread_news: deque[m.News] = deque(maxlen=_NEWS_KEPT)
        self.phase_changes = 0
        self._gateway = gateway
        self._shares: list[Instrument] = []
        self._contracts = contracts.Contracts()
        self._spreads: set[int] = set()
        self._broken: deque[tuple[int, str]] = deque(maxlen=_BREAKS_KEPT)
        self._statistics_at: dict[int, int] = {}
        self._status_at: dict[int, int] = {}
        self._listed_at: dict[int, int] = {}

    @property
    def top_only(self) -> bool:
        return self.books.booker.top_only

    def _read(self, raw: bytes, sequence: int) -> None:
        message = m.CATALOGUE.decode(raw[2], raw)
        if message is not None:
            self.apply(message, sequence)

    def take_listed(self) -> list[Instrument]:
        """Instruments that are new or changed."""
        shares, self._shares = self._shares, []
        return [*shares, *self._contracts.changes()]

    def renumber(self) -> None:
        """The sequence has restarted, so earlier numbers say nothing about what is newer."""
        self._statistics_at.clear()
        self._status_at.clear()
        self._listed_at.clear()

    def apply(self, message: Record, sequence: int) -> None:
        """Apply a message that is true as of `sequence`. An older snapshot never replaces newer news."""
        match message:
            case m.SystemEvent(event_code="O"):
                self._start_day()
            case m.SymbolDirectory():
                self._list(message, sequence)
            case m.SymbolStatus(book_type=m.REGULAR):
                self.set_status(message.instrument_id, message.trading_status, sequence)
            case m.SymbolStatus(book_type=m.FX_AUCTION):
                self._changed(message.instrument_id).in_fx_auction = message.trading_status == "Z"
            case m.OrderBookClear(sub_book=m.REGULAR | 0x31):
                book = self.books[message.instrument_id]
                book.clear_orders()
                book.statistics = Statistics()
                book.trusted = True
            case m.Trade() | m.AuctionTrade() | m.OffBookTrade():
                self._trade(message)
            case m.TradeBreak():
                self._take_back(message.trade_id, message.trade_type)
            case m.AuctionInfo():
                self._indicate(message, sequence)
            case m.Statistics(sub_book=m.REGULAR) | m.ExtendedStatistics(sub_book=m.REGULAR):
                self._statistic(message, sequence)
            case m.TopOfBook() if not message.sub_book & m.BULLETIN_BOARD or message.sub_book == 0x31:
                self._top(message)
            case m.News() if not any(_same_news(message, known) for known in self.news):
                self.news.append(message)
                self.unread_news.append(message)

    def set_status(self, instrument_id: int, code: str, sequence: int) -> None:
        if sequence < self._status_at.get(instrument_id, 0):
            return
        self._status_at[instrument_id] = sequence
        book, phase = self._changed(instrument_id), PHASES.get(code)
        if phase is not book.session:
            book.session, book.indicative = phase, None
            self.phase_changes += 1
        if book.listing is Phase.HALTED and phase is not Phase.HALTED:
            # Only a Symbol Status tells of the end of a halt (5.1.7).
            book.listing = None

    def merge_trades(self, instrument_id: int, trades: list[m.RecoveryTrade]) -> None:
        """Take in the recovery channel's trades, some of which the live feed has already shown."""
        book = self.books[instrument_id]
        known = {(trade.trade_id, _break_type(trade)) for trade in book.tape} | set(self._broken)
        forgotten = book.tape[0].seconds if len(book.tape) == tape.LENGTH else -1
        missed, cancelled = [], []
        for message in trades:
            time = _TIME_OF_DAY.fullmatch(message.trade_time)
            seconds = int(time[1]) * 3600 + int(time[2]) * 60 + int(time[3]) if time else self.books.seconds
            trade = Print(seconds, message.price, message.executed_quantity, message.trade_id, _kind_of(message))
            key = (trade.trade_id, _break_type(trade))
            if message.action_type == "C" or message.cancellation_flag == "CANC":
                cancelled.append(key)
            elif key not in known and seconds > forgotten:
                known.add(key)
                missed.append(trade)
        book.tape.merge(missed)
        for key in cancelled:
            self._take_back(*key)

    def _changed(self, instrument_id: int) -> Book:
        book = self.books[instrument_id]
        book.touch()
        return book

    def _start_day(self) -> None:
        for book in self.books.values():
            book.clear_trades()
        self._broken.clear()
        self.news.clear()

    def _list(self, entry: m.SymbolDirectory, sequence: int) -> None:
        if 0 < sequence < self._listed_at.get(entry.instrument_id, 0):
            return
        self._listed_at[entry.instrument_id] = sequence
        symbol, mnemonic = printable(entry.symbol).strip(), printable(entry.tidm).strip()
        instrument = Instrument(
            gateway=self._gateway,
            id=entry.instrument_id,
            symbol=symbol or mnemonic or f"#{entry.instrument_id}",
            name=mnemonic if mnemonic != symbol else "",
            isin=printable(entry.isin),
            segment=entry.segment,
            multiplier=max(entry.contract_multiplier or 0, 0) or SCALE,
            previous_close=entry.previous_close_price if entry.previous_close_price > 0 else None,
        )
        if contracts.is_underlying(entry) or contracts.is_contract(entry):
            self._contracts.put(entry, instrument)
        elif self.instruments.get(instrument.id) != instrument:
            self._shares.append(instrument)
        if contracts.is_underlying(entry):
            return
        if contracts.is_spread(entry):
            self._spreads.add(instrument.id)
        self.instruments[instrument.id] = instrument
        book, listing = self._changed(instrument.id), _LISTINGS.get(entry.symbol_status)
        book.inverse = bool(entry.flags & m.INVERSE_BOOK)
        if listing is not book.listing:
            book.listing = listing
            self.phase_changes += 1

    def _indicate(self, message: m.AuctionInfo, sequence: int) -> None:
        book = self._changed(message.instrument_id)
        has_ended = sequence < self._status_at.get(book.id, 0) and not (book.session and book.session.is_auction)
        exists = message.imbalance_direction != "O" and message.paired_quantity and not has_ended
        book.indicative = Indicative(message.price, message.paired_quantity) if exists else None

    def _trade(self, message: m.Trade | m.AuctionTrade | m.OffBookTrade) -> None:
        quantity = message.quantity if isinstance(message, m.AuctionTrade) else message.executed_quantity
        kind = _kind_of(message)
        if kind is TradeKind.VISIBLE and not self.top_only:
            kind = TradeKind.HIDDEN
        trade = Print(self.books.seconds, message.price, quantity, message.trade_id, kind)
        cancelled = message.cancellation_flag == "CANC"
        if cancelled or (not isinstance(message, m.OffBookTrade) and message.amendment_flag == "AMND"):
            self._take_back(trade.trade_id, _break_type(trade))
        if not cancelled:
            self.books[message.instrument_id].tape.record(trade)

    def _take_back(self, trade_id: int, break_type: str) -> None:
        self._broken.append((trade_id, break_type))
        for book in self.books.values():
            for trade in book.tape.with_id(trade_id):
                if _break_type(trade) == break_type:
                    book.tape.take_back(trade)
                    return

    def _statistic(self, message: m.Statistics | m.ExtendedStatistics, sequence: int) -> None:
        if sequence < self._statistics_at.get(message.instrument_id, 0):
            if isinstance(message, m.ExtendedStatistics):
                return
        else:
            self._statistics_at[message.instrument_id] = sequence
        statistics, signed = self._changed(message.instrument_id).statistics, message.instrument_id in self._spreads
        if isinstance(message, m.ExtendedStatistics):
            prices = (message.high_price, message.low_price, message.vwap)
            # A spread that has not traded has no prices, whichever negative number says so.
            traded = signed and message.volume > 0
            statistics.high, statistics.low, statistics.vwap = (_if_set(each, signed=traded) for each in prices)
            statistics.greeks = _greeks(message)
            statistics.volatility = _if_set((message.volatility or -1) * 100)
            statistics.volume, statistics.trades = message.volume or None, message.number_of_trades or None
            statistics.turnover = _if_set(message.turnover * 10_000)
            statistics.open_interest = _if_set(message.open_interest // SCALE)
        elif message.statistic_type == "O":
            statistics.open = _if_set(message.price, signed=signed)
        elif message.statistic_type == "C":
            statistics.close = _if_set(message.price, signed=signed)

    def _top(self, message: m.TopOfBook) -> None:
        book = self._changed(message.instrument_id)
        has_orders = book.top_orders is None and any(book.halves)
        if has_orders or message.side not in ("B", "S") or message.action not in (1, 2):
            book.trusted, self.books.in_question = False, True
            return
        self.books.booker.top_only = not self.books.queues.order_slots
        side = Side.BUY if message.side == "B" else Side.SELL
        book.top_orders = (book.top_orders or {}) | {side: message.splits}
        for half, price, quantity in (
            (book.half(side), message.price, message.quantity),
            (book.half(side, at_market=True), 0, message.market_order_quantity),
        ):
            half.clear()
            if message.action == 1:
                half.state(price, quantity)


def _same_news(one: m.News, other: m.News) -> bool:
    return (one.time, one.headline, one.text) == (other.time, other.headline, other.text)
