"""A derivatives market under test, with plain clients that speak its protocols."""

from itertools import count

from msgspec.structs import replace

from protocol.mitch import admin as mitch_admin
from protocol.model.price import from_decimal as at
from protocol.model.terms import Side
from protocol.native import codes, enhanced
from protocol.native.framing import Frames, kind_of
from protocol.venue.derivatives.listings import DTOP, EURZAR, R2030, USDZAR
from protocol.venue.exchange import Exchange
from protocol.venue.fault_line import obey
from protocol.venue.parameters import FX_DEALER, FX_FEED_USER, TRADER
from protocol.venue.places import FxLine, FxService
from tests.protocol.venue.floor import BUY, EMPTY, MORNING, SELL, Dealer, Floor, Visitor

NEAR, FAR, SPREAD, CALL = "USDZAR-MAR27", "USDZAR-JUN27", "USDZAR-MAR27-JUN27", "USDZAR-MAR27-C18.50"
EURO, IN_VOLATILITY, INDEX, BOND = "EURZAR-MAR27", "EURZAR-MAR27-P20.00", "DTOP-MAR27", "R2030-MAR27"
UNSTOCKED = (
    replace(USDZAR, months=2, strikes=(at("18.5"),), levels=0),
    replace(EURZAR, months=1, strikes=(at("20"),), levels=0),
    replace(DTOP, levels=0),
    replace(R2030, levels=0),
)


class Ring(Floor):
    def __init__(self, products=UNSTOCKED, *, seed=1, quiet=True):
        self.now = MORNING
        self.exchange = Exchange(seed, self.now, quiet=quiet, listings=[EMPTY], derivatives=products)
        self.truth, self.faults = self.exchange.derivatives.truth, self.exchange.derivatives.faults
        self.ids = (f"C{number}" for number in count(1))

    def dealer(self, user=FX_DEALER, service=FxService.GATEWAY):
        dealer = FxDealer(self, service)
        assert dealer.log_on(user)[0].reject_code == 0
        return dealer

    def visitor(self, service):
        visitor = Visitor(self, service)
        visitor.send(mitch_admin.LoginRequest(username=FX_FEED_USER.comp_id, password=FX_FEED_USER.password))
        return visitor

    def packets(self, line=FxLine.A):
        return super().packets(line)

    def id(self, symbol):
        return self.truth.book(symbol).instrument_id

    def other(self, side, quantity, price, symbol=NEAR):
        self.faults.place_for_another_member(symbol, Side[side.name], quantity, at(price))

    def trade(self, price, symbol=NEAR):
        self.other(BUY, 1, price, symbol)
        self.other(SELL, 1, price, symbol)

    def depth(self, symbol=NEAR):
        book = self.truth.book(symbol)
        return [[(order.quantity, order.price) for order in side] for side in (book.bids, book.offers)]

    def type(self, line):
        return obey(self.exchange.faults, line, derivatives=self.exchange.derivatives)


class FxDealer(Dealer):
    def read(self):
        frames = Frames().feed(self.connection.take_output())
        return [enhanced.CATALOGUE.decode(kind_of(frame), frame) for frame in frames]

    def buy(self, quantity=10, price="18.5", symbol=NEAR, **fields):
        return self.enter(BUY, quantity, price, symbol, **fields)

    def sell(self, quantity=10, price="18.5", symbol=NEAR, **fields):
        return self.enter(SELL, quantity, price, symbol, **fields)

    def enter(self, side, quantity, price, symbol, **fields):
        order = enhanced.NewOrder(
            **self._opening(symbol),
            **_sized(quantity, price),
            side=side,
            capacity=codes.Capacity.AGENCY,
        )
        return self.send(replace(order, **fields))

    def quote(self, bid="18.49", offer="18.51", sizes=(10, 10), symbol=NEAR, **fields):
        quote = enhanced.Quote(
            **self._opening(symbol),
            bid_price=at(bid),
            bid_quantity=sizes[0],
            offer_price=at(offer),
            offer_quantity=sizes[1],
        )
        return self.send(replace(quote, **fields))

    def cancel(self, report, **fields):
        return self.send(replace(enhanced.OrderCancelRequest(**self._naming(report)), **fields))

    def amend(self, report, quantity=10, price="18.5", **fields):
        amend = enhanced.OrderCancelReplaceRequest(
            **self._naming(report), **_sized(quantity, price), account=report.account
        )
        return self.send(replace(amend, **fields))

    def define(self, kind, reference, **fields):
        return self.send(
            enhanced.SecurityDefinitionRequest(
                security_request_id=next(self.floor.ids), security_type=kind, reference_instrument=reference, **fields
            )
        )

    def _opening(self, symbol):
        return {
            "client_order_id": next(self.floor.ids),
            "security_id": self.floor.id(symbol),
            "trader_mnemonic": TRADER,
            "account": "ABC123",
        }


def _sized(quantity, price):
    return {
        "order_type": codes.OrderType.LIMIT,
        "order_quantity": quantity,
        "display_quantity": quantity,
        "limit_price": at(price),
    }


def only(kind, messages):
    return [message for message in messages if type(message) is kind]
