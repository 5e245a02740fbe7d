"""An exchange under test, with plain clients that speak its protocols."""

from datetime import datetime, timedelta
from itertools import count

from msgspec.structs import replace

from protocol.mitch import admin as mitch_admin
from protocol.mitch import framing as mitch_framing
from protocol.mitch import messages
from protocol.model.day import SAST
from protocol.model.price import price
from protocol.model.secret import Secret
from protocol.native import admin, basic, codes
from protocol.native.framing import Frames, kind_of
from protocol.venue.exchange import Exchange, Service
from protocol.venue.feed.lines import Line
from protocol.venue.listings import Listing
from protocol.venue.parameters import DEALER, FEED_USER, TRADER, Parameters

MORNING = datetime(2027, 1, 11, 10, tzinfo=SAST)
BUY, SELL = codes.Side.BUY, codes.Side.SELL

STOCKED = Listing(id=1, symbol="AAA", name="Stocked", opens_at=price(1000), previous_close=price(990))
"""Its best bid is 1000 and its best offer 1001."""
EMPTY = replace(STOCKED, id=2, symbol="BBB", name="Empty", levels=0, segment="ZA02")
PLAIN = replace(EMPTY, id=3, symbol="CCC", name="No icebergs", icebergs=False)


class Floor:
    def __init__(self, *, seed=1, quiet=True, listings=(STOCKED, EMPTY, PLAIN), now=MORNING, **parameters):
        self.now = now
        self.exchange = Exchange(seed, now, quiet=quiet, listings=listings, parameters=Parameters(**parameters))
        self.truth, self.faults = self.exchange.truth, self.exchange.faults
        self.ids = (f"C{number}" for number in count(1))

    def wait(self, seconds, *alive, step=0.25):
        """Let time pass, while the clients that are named keep their connections alive."""
        for _ in range(round(seconds / step)):
            self.now += timedelta(seconds=step)
            self.exchange.tick(self.now)
            for client in alive:
                client.connection.receive(admin.Heartbeat().encode(), self.now)

    def dealer(self, user=DEALER, service=Service.GATEWAY, **logon):
        dealer = Dealer(self, service)
        assert dealer.log_on(user, **logon)[0].reject_code == 0
        return dealer

    def recovery(self, **logon):
        return self.dealer(service=Service.GATEWAY_RECOVERY, **logon)

    def visitor(self, service):
        visitor = Visitor(self, service)
        assert visitor.log_in() == [mitch_admin.LoginResponse(status="A")]
        return visitor

    def packets(self, line=Line.A):
        return [packet for each, packet in self.exchange.take_datagrams() if each is line]

    def published(self):
        """What line A has carried since the last look, without the Time messages."""
        return [each for packet in self.packets() for each in decoded(packet) if type(each) is not messages.Time]


class Dealer:
    """A Native client. Its orders are for the empty share unless they say otherwise."""

    def __init__(self, floor, service=Service.GATEWAY):
        self.floor = floor
        self.connection = floor.exchange.connect(service, floor.now)
        self.sent = []

    def read(self):
        frames = Frames().feed(self.connection.take_output())
        return [basic.CATALOGUE.decode(kind_of(frame), frame) for frame in frames]

    def reports(self):
        return [message for message in self.read() if not isinstance(message, admin.Heartbeat)]

    def send(self, *requests):
        data = b"".join(each if isinstance(each, bytes) else each.encode() for each in requests)
        self.sent.append(data)
        self.connection.receive(data, self.floor.now)
        return self.reports()

    def log_on(self, user=DEALER, **fields):
        logon = admin.Logon(comp_id=user.comp_id, password=user.password, new_password=Secret())
        return self.send(replace(logon, **fields))

    def order(self, side=BUY, quantity=100, cents=1000, **fields):
        order = basic.NewOrder(
            client_order_id=next(self.floor.ids),
            security_id=EMPTY.id,
            trader_mnemonic=TRADER,
            account="1001",
            order_type=codes.OrderType.LIMIT,
            side=side,
            order_quantity=quantity,
            display_quantity=quantity,
            limit_price=price(cents),
            capacity=codes.Capacity.AGENCY,
        )
        return replace(order, **fields)

    def buy(self, quantity=100, cents=1000, **fields):
        return self.send(self.order(BUY, quantity, cents, **fields))

    def sell(self, quantity=100, cents=1000, **fields):
        return self.send(self.order(SELL, quantity, cents, **fields))

    def cancel(self, report, **fields):
        return self.send(replace(basic.OrderCancelRequest(**self._naming(report)), **fields))

    def amend(self, report, quantity=100, cents=1000, **fields):
        amend = basic.OrderCancelReplaceRequest(
            **self._naming(report),
            account=report.account,
            order_type=codes.OrderType.LIMIT,
            order_quantity=quantity,
            display_quantity=quantity,
            limit_price=price(cents),
        )
        return self.send(replace(amend, **fields))

    def mass_cancel(self, scope=codes.MassCancelType.CLIENT, **fields):
        id = next(self.floor.ids)
        return self.send(basic.OrderMassCancelRequest(client_order_id=id, mass_cancel_request_type=scope, **fields))

    def cross(self, cents, **fields):
        cross = basic.NewOrderCross(
            cross_id=next(self.floor.ids),
            cross_type=codes.CrossType.FIXED,
            buy_side_client_order_id=next(self.floor.ids),
            buy_side_capacity=codes.Capacity.AGENCY,
            buy_side_trader_mnemonic=TRADER,
            buy_side_account="1001",
            sell_side_client_order_id=next(self.floor.ids),
            sell_side_capacity=codes.Capacity.PRINCIPAL,
            sell_side_trader_mnemonic=TRADER,
            sell_side_account="1002",
            security_id=STOCKED.id,
            limit_price=price(cents),
            order_quantity=500,
        )
        return self.send(replace(cross, **fields))

    def missed(self, since=1, partition=1):
        return self.send(admin.MissedMessageRequest(partition_id=partition, sequence_number=since))

    def _naming(self, report):
        return {
            "client_order_id": next(self.floor.ids),
            "order_id": report.order_id,
            "security_id": report.security_id,
            "trader_mnemonic": TRADER,
            "side": report.side,
        }


class Visitor:
    """A client of the feed's replay or recovery channel."""

    def __init__(self, floor, service):
        self.floor = floor
        self.connection = floor.exchange.connect(service, floor.now)
        self.units = []

    def send(self, *requests):
        data = b"".join(mitch_framing.pack_unit([request.encode()], "1") for request in requests)
        self.connection.receive(data, self.floor.now)
        self.units = list(mitch_framing.Units().feed(self.connection.take_output()))
        return [message for unit in self.units for message in decoded(unit)]

    def log_in(self, password=FEED_USER.password):
        return self.send(mitch_admin.LoginRequest(username=FEED_USER.comp_id, password=password))

    def replay(self, first, count, group="1"):
        return self.send(mitch_admin.ReplayRequest(market_data_group=group, first_message=first, count=count))

    def snapshot(self, kind, **fields):
        return self.send(mitch_admin.SnapshotRequest(snapshot_type=kind, **fields))


def decoded(unit):
    return [messages.CATALOGUE.decode(message[2], message) for message in mitch_framing.messages_in(unit)]


def sequence_of(unit):
    return mitch_framing.UNIT_HEADER.unpack_from(unit)[3]


def kinds(reports):
    """The Execution Types, as one word: `0FF` is an acknowledgement and two fills."""
    return "".join(report.execution_type for report in reports)
