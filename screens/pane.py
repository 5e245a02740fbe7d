"""One ladder's own state: its instrument, cursor, quantity and account."""

from collections.abc import Collection

from protocol.model.book import Book
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import Price
from protocol.model.terms import Side
from screens.grouping import Grouping

_LONGEST_QUANTITY = 12


class Pane:
    """Putting another instrument on a ladder makes a new pane, so that 500 shares never become 500 contracts."""

    def __init__(self, key: str, book: Book, account: str, quantity: str = "") -> None:
        self.key = key
        self.book = book
        self.account = account
        self.quantity = quantity
        self.certificate = 0
        """On a spot market, the one that a sale starts from."""
        self.typing = False
        """Whether the next digit adds to the quantity, or starts a new one."""
        self.compact = False
        self.ticks_a_row: int = 1
        self.cursor: Price | None = None
        self.settled = False
        """Once the book has been good or the dealer has moved, only the dealer moves the view."""
        self.rows = 1
        self._middle: Price = 0

    def type(self, character: str) -> None:
        if not self.typing or self.quantity.endswith("k"):
            self.quantity = ""
        self.quantity, self.typing = (self.quantity + character)[:_LONGEST_QUANTITY], True

    def rub_out(self) -> None:
        self.quantity, self.typing = self.quantity[:-1], True

    def market_price(self, instrument: Instrument) -> Price | None:
        """Where the market is, on a tick."""
        book = self.book
        touch = [price for side in Side if (price := book.best(side)) is not None]
        price = book.last.price if book.last else instrument.previous_close
        if price is None and instrument.kind is Kind.SPOT:
            price = 0
        if book.indicative:
            price = book.indicative.price
        elif touch and not (book.last and min(touch) <= book.last.price <= max(touch)):
            price = sum(touch) // len(touch)
        return None if price is None else instrument.ticks.floor(price)

    def centre(self, instrument: Instrument) -> None:
        price = self.market_price(instrument)
        if price is not None:
            self.cursor = self._middle = self.grouping(instrument).row(price)

    def grouping(self, instrument: Instrument) -> Grouping:
        return Grouping(instrument.ticks, self.ticks_a_row, self.book)

    def regroup(self, ticks_a_row: int, instrument: Instrument) -> None:
        """A cursor on the market's row stays with the market, so that fewer ticks to a row lead back to it."""
        market = self.market_price(instrument)
        is_at_market = market is not None and self.cursor == self.grouping(instrument).row(market)
        self.ticks_a_row = ticks_a_row
        if is_at_market:
            self.centre(instrument)
        elif self.cursor is not None:
            grouping = self.grouping(instrument)
            self.cursor = self._middle = grouping.grid.floor(grouping.row(self.cursor))

    def step(self, price: Price, rows: int, instrument: Instrument) -> Price:
        """The price so many rows further up the ladder. Offers are on top, whichever way prices run."""
        return self.grouping(instrument).grid.step(price, -rows if self.book.inverse else rows)

    def step_ticks(self, price: Price, ticks: int, instrument: Instrument) -> Price:
        """The same in ticks, however many make a row."""
        return instrument.ticks.step(price, -ticks if self.book.inverse else ticks)

    def rows_between(self, lower: Price, upper: Price, instrument: Instrument) -> int:
        return self.grouping(instrument).grid.between(lower, upper) * (-1 if self.book.inverse else 1)

    def has_prices_off_tick(self, instrument: Instrument, own: Collection[Price]) -> bool:
        """An irregular tick, or tick tables that are out of date, can put orders between the rows in view."""
        ticks = instrument.ticks
        if self.cursor is None or self.ticks_a_row > 1:
            return False
        low, high = ticks.step(self.cursor, -self.rows), ticks.step(self.cursor, self.rows)
        return any(low < price < high and price % ticks.at(price) for price in (*self.book.prices(), *own))

    def move(self, rows: int, instrument: Instrument, own: Collection[Price]) -> None:
        if self.cursor is None:
            return
        self.settled = True
        if self.compact:
            prices = self._occupied(instrument, own)
            self.cursor = prices[max(min(prices.index(self.cursor) - rows, len(prices) - 1), 0)]
        else:
            self.cursor = self.step(self.cursor, rows, instrument)

    def prices(self, instrument: Instrument, own: Collection[Price]) -> list[Price]:
        """The rows in view, from the top. They stay put unless the cursor has left them."""
        if self.cursor is None:
            return []
        above = (self.rows - 1) // 2
        # One row a tick would leave them out, and show a wrong book as right.
        self.compact = self.compact or self.has_prices_off_tick(instrument, own)
        if self.compact:
            prices, found = self._occupied(instrument, own), self.market_price(instrument)
            market = self.cursor if found is None else found
            cursor = prices.index(self.cursor)
            middle = min(range(len(prices)), key=lambda index: abs(prices[index] - market))
            top = max(min(middle - above, cursor, len(prices) - self.rows), cursor - self.rows + 1, 0)
            self._middle = self.grouping(instrument).grid.floor(self.cursor)
            return prices[top : top + self.rows]
        return self._rows_in_view(instrument, above)

    def _rows_in_view(self, instrument: Instrument, above: int) -> list[Price]:
        assert self.cursor is not None
        grid = self.grouping(instrument).grid
        self.cursor = grid.floor(self.cursor)
        row = above + self.rows_between(self.cursor, self._middle, instrument)
        self._middle = self.step(self._middle, max(min(row, self.rows - 1), 0) - row, instrument)
        return grid.run(self.step(self._middle, above, instrument), 1 if self.book.inverse else -1, self.rows)

    def _occupied(self, instrument: Instrument, own: Collection[Price]) -> list[Price]:
        assert self.cursor is not None
        grouping = self.grouping(instrument)
        self.cursor = grouping.row(self.cursor)
        marks = (self.cursor, self.book.indicative and grouping.row(self.book.indicative.price))
        prices = grouping.occupied() | set(own) | {price for price in marks if price is not None}
        return sorted(prices, reverse=not self.book.inverse)
