"""A desk with no links, on which a test plays both the dealer and the exchange."""

from datetime import datetime, timedelta

from protocol.desk import cancels, grammar, wishes
from protocol.desk.dealer import Dealer
from protocol.desk.desk import Defaults, Desk
from protocol.desk.limits import LimitBook
from protocol.model import events as e
from protocol.model.book import Book, Lag
from protocol.model.day import SAST
from protocol.model.events import Happening, State
from protocol.model.instrument import Instrument, Phase
from protocol.model.price import price
from protocol.model.terms import OrderType, TimeInForce
from protocol.model.trades import Print, TradeKind

MORNING = datetime(2027, 1, 12, 10, 42, tzinfo=SAST)
NPN, SOL, AGL, MTN = "equities:1042", "equities:1057", "equities:1003", "equities:1038"


class Bench:
    def __init__(self, limits=None):
        self.desk = Desk({"equities": Defaults("1001"), "namibia": Defaults("2001")})
        self.desk.limits = LimitBook(limits)
        self.dealer = Dealer(self.desk, "TEST")
        self.now = MORNING
        self.sequence = 0
        self.apply(e.DayBegun(MORNING.date()))
        self.list(1042, "NPN", 350_000, isin="ZAE000015889")
        self.list(1057, "SOL", 10_000)
        self.list(1003, "AGL", 61_000)
        self.list(1038, "MTN", 12_000)

    def list(self, id, symbol, close, gateway="equities", **more):
        takes = {"order_types": tuple(OrderType), "times_in_force": tuple(TimeInForce)}
        close = None if close is None else price(close)
        book = Book(id, Lag())
        book.trusted, book.session = True, Phase.TRADING
        self.desk.market.add(
            Instrument(gateway=gateway, id=id, symbol=symbol, previous_close=close, **takes | more), book
        )

    def book(self, key=NPN):
        return self.desk.market.books[key]

    def last_trade(self, cents, key=NPN):
        self.book(key).tape.record(Print(0, price(cents), 1, 1, TradeKind.VISIBLE))

    def quote(self, bid, offer, key=NPN):
        book = self.book(key)
        for half, cents in ((book.bids, bid), (book.offers, offer)):
            half.add(cents, price(cents), 100)

    def wait(self, seconds):
        self.now += timedelta(seconds=seconds)

    def apply(self, event):
        self.desk.apply(event, self.now)
        return event

    def wish(self, line):
        return grammar.parse(line, self.desk).command

    def review(self, line):
        return self.dealer.review(self.wish(line), self.now)

    def refusal(self, line):
        return self.review(line).refusal

    def ask(self, line):
        """Make the request for an order or an amend, whatever the limits say."""
        return self.apply(self.dealer.request_for(self.wish(line)))

    def mass_cancel(self, gateway, instrument=None):
        return next(
            cancels.sweeps(self.desk, wishes.CancelAll(instrument), gateway, self.dealer.next_id, every_pool=True)
        )

    def send(self, line):
        return self.desk.blotter.orders[self.ask(line).order]

    def rest(self, line):
        order = self.send(line)
        self.hear(self.report(order, Happening.ACCEPTED, State.WORKING, order.leaves))
        return order

    def report(self, order, happening, state, leaves, **more):
        """The exchange's next report, which the desk has not heard yet."""
        self.sequence += 1
        fields = {
            "gateway": order.gateway,
            "partition": 1,
            "sequence": self.sequence,
            "time": self.now,
            "client_id": order.client_id,
            "order_id": f"O{order.number}",
            "instrument": order.terms.instrument,
            "side": order.terms.side,
            "account": order.terms.account,
            "execution_id": f"E{self.sequence}",
        }
        return e.OrderReport(happening=happening, state=state, leaves=leaves, **fields | more)

    def hear(self, *reports):
        for report in reports:
            for event in self.desk.admit(report):
                self.apply(event)

    def fill(self, order, quantity, at=None):
        leaves = order.leaves - quantity
        state = State.WORKING if leaves else State.FILLED
        report = self.report(order, Happening.TRADED, state, leaves, quantity=quantity, price=at or order.terms.price)
        self.hear(report)
        return report

    def trade(self, line):
        """An order that fills whole, at its limit. Gives the report."""
        order = self.rest(line)
        return self.fill(order, order.leaves)

    def change(self, fill, happening, **more):
        """Correct or cancel the fill of an order that `trade` made."""
        order = self.desk.blotter.order_for(fill)
        self.hear(self.report(order, happening, State.FILLED, 0, execution_id=fill.execution_id, **more))
