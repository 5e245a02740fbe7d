"""A world with only the Enhanced gateway and its feed."""

from protocol.desk.tables import TABLES
from protocol.model.price import from_decimal
from tests.world import World

NEAR, FAR, SPREAD = "USDZAR MAR27", "USDZAR JUN27", "USDZAR MAR27/JUN27"


class Room(World):
    def __init__(self, derivatives, **options):
        super().__init__(derivatives=derivatives, listings=(), shares=False, **options)
        self.faults, self.truth = self.exchange.derivatives.faults, self.exchange.derivatives.truth
        self.ready()

    def sent(self, line):
        """The last message that a line puts on the wire."""
        outcome = self.submit(f"{line} !")
        assert outcome.done, outcome.review
        frames = self.wires.sent[-1][1]
        self.step()
        while (length := int.from_bytes(frames[1:3], "little") + 3) < len(frames):
            frames = frames[length:]
        return frames

    def another(self, side, quantity, symbol, price):
        """Another member's order."""
        self.faults.place_for_another_member(self.desk.market.find(symbol).alias, side, quantity, from_decimal(price))
        self.run(0.1)

    def table(self, name, *columns):
        return [tuple(row[column] for column in columns) for row in TABLES[name].rows(self.desk)]

    def orders(self):
        return self.table("orders", "state", "leaves", "price")

    def positions(self):
        return dict(self.table("positions", "symbol", "quantity"))
