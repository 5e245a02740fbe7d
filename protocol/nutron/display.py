"""One contract's book, written afresh from each display update (8.3)."""

from collections.abc import Collection, Sequence
from datetime import time

from protocol.model.book import Book
from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.model.trades import Print, TradeKind
from protocol.nutron.outputs import Display, TrendTrade
from protocol.nutron.shard import Shard


class Board:
    def __init__(self, id: int, shard: Shard, *, is_option: bool, product: str = "") -> None:
        self.book = Book(id, shard.lag)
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
        self.book.touch()

    def show_empty(self) -> None:
        self.book.clear_orders()
        self.book.session, self.book.trusted = Phase.TRADING, True

    def show(self, display: Display, us: Collection[str | int]) -> None:
        book = self.book
        self.number, self.stack = display.global_sequence_number, display.stack_sequence_number
        book.clear_orders()
        book.ours = set()
        for place, row in enumerate(display.depth):
            self._add(Side.BUY, 2 * place, row.buy_price, row.buy_quantity, ours=row.buy_who in us)
            self._add(Side.SELL, 2 * place + 1, row.sell_price, row.sell_quantity, ours=row.sell_who in us)
        book.session = Phase.AUCTION if display.auction else Phase.TRADING
        self._note_trade(display)
        book.trusted = True
        book.touch()

    def add_trend(self, trades: Sequence[TrendTrade]) -> None:
        """The first part of the day's trades replaces whatever was seen live, since it holds those too."""
        book = self.book
        last = book.last
        if self.trend_due:
            self.trend_due = False
            book.tape.clear()
        for trade in trades:
            if trade.quantity > 0:
                book.tape.record(_print(trade.time, trade.price, trade.quantity))
        book.tape.set_last(last or book.last)

    def _add(self, side: Side, id: int, price: Price, quantity: int, *, ours: bool) -> None:
        if quantity > 0:
            self.book.half(side).add(id, price, quantity)
            if ours and self.book.ours is not None:
                self.book.ours.add(id)

    def _note_trade(self, display: Display) -> None:
        """A spread can trade at zero, so only the volume says whether there has been a trade."""
        book, figures = self.book, self.book.statistics
        before, figures.volume, figures.open_interest = figures.volume, display.days_volume, display.open_interest
        if display.days_volume <= 0:
            figures.high = figures.low = None
            book.tape.set_last(None)
            return
        figures.high, figures.low = int(display.high_price), int(display.low_price)
        size = display.deal_volume or display.last_traded_quantity
        price = int(display.last_dealt_price)
        book.tape.set_last(_print(display.last_dealt_time, price, size))
        if before is not None and display.days_volume > before:
            # Trades that no display showed stay off the tape: their prices are not known.
            new = display.days_volume - before
            book.tape.record(_print(display.last_dealt_time, price, min(size or new, new)))
        if before == 0:
            figures.open = price


def _print(at: time | None, price: Price, quantity: int) -> Print:
    seconds = at.hour * 3600 + at.minute * 60 + at.second if at else 0
    return Print(seconds, price, quantity, 0, TradeKind.VISIBLE)
