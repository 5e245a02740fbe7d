"""Everything that a feed has said: its books, and the messages that are not about one order."""

from collections import deque
from collections.abc import Callable
from typing import Any

from protocol.layout import Record
from protocol.mitch import contracts
from protocol.mitch import messages as m
from protocol.mitch.books import Books
from protocol.mitch.prints import Prints
from protocol.mitch.slices import SLICE
from protocol.model.book import Book, Greeks, Indicative, Statistics
from protocol.model.instrument import Instrument, Phase
from protocol.model.price import SCALE
from protocol.model.terms import Side
from protocol.model.text import printable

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
_NEWS_KEPT = 1000
_LISTED_AT_A_TIME = SLICE // 3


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
        self.prints = Prints(self.books)
        self.reads = 0
        """How many messages the booker has left to Python."""
        self.day_begun = False
        """The Start of Day has been heard."""
        self.sent_anew = False
        """Some book has been cleared and sent again, as they all are after a restart (7.2.2)."""
        self._gateway = gateway
        self._shares: deque[Instrument] = deque()
        self._contracts = contracts.Contracts()
        self._spreads: set[int] = set()
        self._starting: set[int] = set()
        self._statistics_at: dict[int, int] = {}
        self._status_at: dict[int, int] = {}
        self._listed_at: dict[int, int] = {}
        self._frequent: dict[type[Record], Callable[[Any, int], None]] = {
            m.Statistics: self._statistic,
            m.ExtendedStatistics: self._extended_statistics,
            m.SymbolStatus: self._status,
            m.WideSymbolStatus: self._status,
            m.AuctionInfo: self._indicate,
            m.SymbolDirectory: self._list,
        }

    @property
    def top_only(self) -> bool:
        return self.books.booker.top_only

    @property
    def in_start_of_trading(self) -> bool:
        return any(each in self.instruments for each in self._starting)

    @property
    def has_more_to_list(self) -> bool:
        return bool(self._shares) or self._contracts.busy

    def _read(self, raw: bytes, sequence: int) -> None:
        self.reads += 1
        message = m.CATALOGUE.decode(raw[2], raw)
        if message is not None:
            self.apply(message, sequence)

    def take_listed(self) -> list[Instrument]:
        """Some of the instruments that are new or changed: as many as can be put on the market in one slice."""
        shares = [self._shares.popleft() for _ in range(min(len(self._shares), _LISTED_AT_A_TIME))]
        return shares if self._shares else [*shares, *self._contracts.some_changes()]

    def renumber(self) -> None:
        """The sequence has restarted, so earlier numbers say nothing about what is newer."""
        self._statistics_at.clear()
        self._status_at.clear()
        self._listed_at.clear()

    def apply(self, message: Record, sequence: int) -> None:
        """Apply a message that is true as of `sequence`. An older snapshot never replaces newer news."""
        # Trying one case after another would cost these as much as all the rest of their work.
        if take := self._frequent.get(type(message)):
            take(message, sequence)
            return
        match message:
            case m.SystemEvent(event_code="O"):
                self._start_day()
            case m.OrderBookClear(sub_book=m.REGULAR | 0x31):
                book = self.books[message.instrument_id]
                book.clear_orders()
                book.statistics = Statistics()
                book.trusted = self.sent_anew = True
            case m.Trade() | m.AuctionTrade() | m.OffBookTrade():
                self.prints.record(message)
            case m.TradeBreak():
                self.prints.take_back(message)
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
        self._note_phase(book)

    def _status(self, message: m.SymbolStatus, sequence: int) -> None:
        if message.book_type == m.REGULAR:
            self.set_status(message.instrument_id, message.trading_status, sequence)
        elif message.book_type == m.FX_AUCTION:
            self._changed(message.instrument_id).in_fx_auction = message.trading_status == "Z"

    def _note_phase(self, book: Book) -> None:
        """A kill asks these things of every book, and must not have to visit them."""
        (self._starting.add if book.session is Phase.START_OF_TRADING else self._starting.discard)(book.id)
        (self.books.phaseless.add if book.phase is None else self.books.phaseless.discard)(book.id)

    def _changed(self, instrument_id: int) -> Book:
        book = self.books.today(instrument_id)
        book.touch()
        return book

    def _start_day(self) -> None:
        self.day_begun = True
        self.books.start_day()
        self.prints.start_day()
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
            self._note_phase(book)

    def _indicate(self, message: m.AuctionInfo, sequence: int) -> None:
        book = self._changed(message.instrument_id)
        has_ended = sequence < self._status_at.get(book.id, 0) and not (book.session and book.session.is_auction)
        exists = message.imbalance_direction != "O" and message.paired_quantity and not has_ended
        book.indicative = Indicative(message.price, message.paired_quantity) if exists else None

    def _statistic(self, message: m.Statistics, sequence: int) -> None:
        id = message.instrument_id
        if message.sub_book != m.REGULAR:
            return
        self._statistics_at[id] = max(sequence, self._statistics_at.get(id, 0))
        statistics, price = self._changed(id).statistics, _if_set(message.price, signed=id in self._spreads)
        if message.statistic_type == "O":
            statistics.open = price
        elif message.statistic_type == "C":
            statistics.close = price

    def _extended_statistics(self, message: m.ExtendedStatistics, sequence: int) -> None:
        id = message.instrument_id
        if message.sub_book != m.REGULAR or sequence < self._statistics_at.get(id, 0):
            return
        self._statistics_at[id] = sequence
        # A spread that has not traded has no prices, whichever negative number says so.
        statistics, traded = self._changed(id).statistics, message.volume > 0 and id in self._spreads
        statistics.high = _if_set(message.high_price, signed=traded)
        statistics.low = _if_set(message.low_price, signed=traded)
        statistics.vwap = _if_set(message.vwap, signed=traded)
        statistics.greeks = _greeks(message)
        statistics.volatility = _if_set((message.volatility or -1) * 100)
        statistics.volume, statistics.trades = message.volume or None, message.number_of_trades or None
        statistics.turnover = _if_set(message.turnover * 10_000)
        statistics.open_interest = _if_set(message.open_interest // SCALE)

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
