"""One contract's book, written afresh from each display update (8.3)."""

from collections.abc import Collection, Sequence
from datetime import time

from protocol.model.book import Book, Half, Print, TradeKind, new_level
from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.nutron.outputs import Display, TrendTrade
from protocol.nutron.shard import Shard


class Board:
    def __init__(self, id: int, shard: Shard, *, is_option: bool, product: str = "") -> None:
        self.book = Book(id, shard.lag, {})
        self.book.ours = set()
        self.shard = shard.number
        self.is_option = is_option
        self.product = product
        """Only of a spot market, which is subscribed to by its product and never by name."""
        self.is_future = not is_option and not product
        self.number = 0
        self.stack: int | None = None
        """Of the display that is shown, as is the number. None until there is one."""
        self.trend_due = False

    def forget(self) -> None:
        self.stack, self.number = None, 0
        self.book.trusted = False
        self.book.revision += 1

    def show_empty(self) -> None:
        self.book.clear_orders()
        self.book.session, self.book.trusted = Phase.TRADING, True

    def show(self, display: Display, us: Collection[str | int]) -> None:
        book = self.book
        self.number, self.stack = display.global_sequence_number, display.stack_sequence_number
        book.bids, book.offers, book.ours = {}, {}, set()
        for place, row in enumerate(display.depth):
            self._add(book.bids, 2 * place, row.buy_price, row.buy_quantity, ours=row.buy_who in us)
            self._add(book.offers, 2 * place + 1, row.sell_price, row.sell_quantity, ours=row.sell_who in us)
        book.session = Phase.AUCTION if display.auction else Phase.TRADING
        self._note_trade(display)
        book.trusted = True
        book.revision += 1

    def add_trend(self, trades: Sequence[TrendTrade]) -> None:
        """The first part of the day's trades replaces whatever was seen live, since it holds those too."""
        book = self.book
        if self.trend_due:
            self.trend_due = False
            book.tape.clear()
            book.traded.clear()
        last = book.last
        for trade in trades:
            if trade.quantity > 0:
                book.record(_print(trade.time, trade.price, trade.quantity))
        book.last = last or book.last
        book.revision += 1

    def _add(self, half: Half, id: int, price: Price, quantity: int, *, ours: bool) -> None:
        if quantity > 0:
            (half.get(price) or new_level(self.book, half, price))[id] = quantity
            if ours and self.book.ours is not None:
                self.book.ours.add(id)

    def _note_trade(self, display: Display) -> None:
        """A spread can trade at zero, so only the volume says whether there has been a trade."""
        book, figures = self.book, self.book.statistics
        before, figures.volume, figures.open_interest = figures.volume, display.days_volume, display.open_interest
        if display.days_volume <= 0:
            book.last = figures.high = figures.low = None
            return
        figures.high, figures.low = int(display.high_price), int(display.low_price)
        size = display.deal_volume or display.last_traded_quantity
        book.last = _print(display.last_dealt_time, int(display.last_dealt_price), size)
        if before is not None and display.days_volume > before:
            # Trades that no display showed stay off the tape: their prices are not known.
            new = display.days_volume - before
            book.record(_print(display.last_dealt_time, book.last.price, min(size or new, new)))
        if before == 0:
            figures.open = book.last.price


def _print(at: time | None, price: Price, quantity: int) -> Print:
    seconds = at.hour * 3600 + at.minute * 60 + at.second if at else 0
    return Print(seconds, price, quantity, 0, TradeKind.VISIBLE)
