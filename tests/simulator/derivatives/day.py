"""One seed on the derivatives market: the Enhanced gateway and its own MITCH feed."""

from msgspec.structs import replace

from protocol.venue.derivatives.listings import EURZAR, R2030, SMALL
from tests.simulator.checks import FROM_FEED, replay_differences
from tests.simulator.day import Day
from tests.simulator.derivatives import checks, dealer, mishaps, rfqs
from tests.simulator.derivatives.witness import Witness

_PRODUCTS = (
    replace(SMALL[0], levels=2, usual_size=10),
    replace(EURZAR, months=1, strikes=EURZAR.strikes[2:3], levels=2, usual_size=10),
    replace(R2030, levels=2, usual_size=10),
)


class DerivativesDay(Day):
    def open_market(self, parameters, gateway):
        # At three reports a page, a busy seed would spend the day's recovery requests.
        parameters = replace(parameters, recovery_page=max(parameters.recovery_page, 10))
        products = [_PRODUCTS[0], *self.random.sample(_PRODUCTS[1:], self.random.choice([0, 0, 1]))]
        self.open(listings=(), derivatives=products, parameters=parameters, currencies=gateway, shares=False)
        self.venue = self.exchange.derivatives
        self.faults, self.truth = self.venue.faults, self.venue.truth
        self.habits = dealer.habits(self.random, rfqs.negotiate)
        self.favourite = self.random.choice(self.symbols)
        self._ill_luck = self.random.choice([0, 0.1, 0.3])
        self.witness = Witness(self)
        self.wires.tap = self.witness.hear

    def start(self):
        super().start()
        self.feed = self.fx_feed
        self.pulls = {}
        """By instrument or RFQ, the cancels of each quote that the dealer has pulled in this run and not replaced."""

    def submit(self, line):
        outcome = super().submit(line)
        if outcome.done:
            checks.note_pulls(self, line, outcome.requests)
        return outcome

    @property
    def symbols(self):
        return [book.listing.symbol for book in self.venue.engine.books.values()]

    def tick_of(self, instrument_id):
        return self.venue.engine.contracts[instrument_id].tick

    def deal(self):
        if self.random.random() < self.habits[rfqs.negotiate] / 200:
            rfqs.others_act(self, self.random)
        if self.random.random() < self._ill_luck:
            mishaps.strike_the_next_request(self, self.random)
        dealer.act(self, self.random)

    def play(self):
        """In a storm, any recovery mends what another loss hid. So one last answer is lost in the calm."""
        super().play()
        self.log("one last answer is lost")
        self.submit("resume")
        self.faults.lose_next_answer()
        self.live_through(0.1, lambda: dealer.act(self, self.random))
        for _ in range(self.random.randrange(3)):
            mishaps.strike_the_latest_order(self, self.random)
            self.live_through(0.1)
        self.settle()

    def rage(self):
        super().rage()
        if self.random.random() < 0.3:
            self.live_through(0.02, lambda: self.submit("kill"))

    def strike(self):
        mishaps.strike(self, self.random)

    def watch(self):
        super().watch()
        self.witness.note_quotes()
        self._demand(self.witness.complaints)

    def differences(self):
        return checks.differences(self)

    def replay_differences(self, replayed):
        """An order priced in volatility is valued by the feed."""
        return replay_differences(self.desk, replayed, FROM_FEED | {"value"})

    def tally(self):
        orders, fills = self.truth.orders(), self.truth.fills()
        quoted = {order.order_id for order in orders if order.is_quote}
        return super().tally() | {
            "sides of quotes": len(quoted),
            "fills of quotes": sum(fill.order_id in quoted for fill in fills),
            "fills of strategies": sum(fill.of_strategy for fill in fills),
            "RFQs": len(self.desk.rfqs.rfqs),
            "fills of RFQs": len(rfqs.trades(self)),
            "instruments created": len(self.desk.creations.created),
        }
