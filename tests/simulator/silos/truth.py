"""The exchange's record with the spot market in it, so that the checks of futures serve for both."""

from msgspec.structs import replace


def code_of(book):
    return book.label.replace(" ", "-")


class WithSpot:
    """A spot contract goes by the desk's code for it, and not by its name on the wire."""

    def __init__(self, truth):
        self.plain = truth
        self._codes = {}

    def __getattr__(self, name):
        return getattr(self.plain, name)

    def orders(self):
        return self._both(self.plain.orders)

    def fills(self):
        return self._both(self.plain.fills)

    def deals(self):
        return self._both(self.plain.deals)

    def legs(self):
        return self._both(self.plain.legs)

    def positions(self):
        return self._both(self.plain.positions)

    def books(self):
        return self._both(self.plain.books)

    def book(self, name):
        return self.plain.book(name.replace("-", " "))

    def off_screen_bookings(self):
        return list(map(self._renamed, self.plain.off_screen_bookings()))

    def post_trade_receipts(self, after):
        return [(number, list(map(self._renamed, deals))) for number, deals in self.plain.post_trade_receipts(after)]

    def _both(self, records):
        return [*records(), *map(self._renamed, records(spot=True))]

    def _renamed(self, record):
        name = record.contract
        if name not in self._codes:
            self._codes[name] = code_of(self.plain.book(name)) if name.startswith("B") else name
        return replace(record, contract=self._codes[name])
