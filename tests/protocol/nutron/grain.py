"""The real station with NUTRON gateways alone, on wires that a test can hold up, listen to and tamper with."""

from collections import Counter, deque
from pathlib import Path

from msgspec.structs import replace

from protocol.desk import tables
from protocol.model.price import from_decimal
from protocol.model.terms import Side
from protocol.nutron import outputs
from protocol.nutron.catalogue import INPUTS, OUTPUTS
from protocol.nutron.chunks import cut
from protocol.nutron.compression import compress, decompress
from protocol.nutron.framing import Frames, Header, frame, split
from protocol.nutron.inputs import orders
from protocol.venue.exchange import Exchange, Service
from protocol.venue.nutron.parameters import COLLEAGUE, DEALER, NutronParameters
from protocol.venue.parameters import Parameters
from tests.protocol.venue.nutron.pit import LISTINGS, Client
from tests.queues import in_queue
from tests.world import MORNING, FakeClock, World
from workstation import passwords
from workstation.station import Station
from workstation.store import settings
from workstation.store.journal import Journal
from workstation.store.records import rebuild

PASSWORD = DEALER.password.reveal()
ORDER_MESSAGES = (56, 8, 15, 27, 85, 104, 118, 160, 161, 162, 171, 172)
FUTURES = LISTINGS[:3]
"""WMAZ MAR27, bid 3593 and offered at 3593.20; WMAZ MAY27, empty; and on the other shard WEAT MAR27, bid 4100.40."""

MANNERS = {
    "plain": {},
    "unechoed": {"echoes_user_number": False},
    "maker": {"market_maker": True, "shuffles_updates": True},
    "awkward": {"market_maker": True, "shuffles_updates": True, "echoes_user_number": False, "records_in_a_set": 2},
}
"""Ways in which the specification lets an exchange behave."""


def gateway_text(name="commodities", market=2, more="", password=PASSWORD):
    return f"""
[gateways.{name}]
protocol = "nutron"
address = "127.0.0.1:9021"
market = {market}
member = "PRAC"
dealer = "JAN"
company_code = "HIGHVELD"
version = "1.0.0.1"
user = "PRACJAN"
domain = "PRACTICE"
account = "PRAC"
password = "{password}"
{more}
"""


def read_settings(toml):
    return settings.read(f'practice = true\n[dealer]\ncapacity = "agency"\n{toml}', Path("grain.toml"))


def text(value, width):
    """A Pascal string."""
    return (bytes([len(value)]) + value.encode()).ljust(width, b"\0")


def message_in(whole, layouts=OUTPUTS):
    header, body = split(whole)
    return layouts[header.message_type].decode(body)


def is_update(whole, *data_sets):
    return split(whole)[0].message_type == 123 and (not data_sets or message_in(whole).data_set in data_sets)


def is_download(whole, data_set):
    return split(whole)[0].message_type == 36 and message_in(whole).data_set == data_set


def carrying(whole, packed):
    """The same message around another payload."""
    return frame(split(whole)[0], replace(message_in(whole), data=packed))


def plain_in(whole):
    return decompress(message_in(whole).data)


class TappedWires:
    def __init__(self, world):
        self.world = world
        self.dialling = []
        self.open = {}
        self.downstream = deque()
        """Frames on their way to the workstation, as (channel, frame)."""

    def dial(self, channel):
        self.dialling.append(channel)

    def flush(self):
        world = self.world
        for channel, connection in list(self.open.items()):
            if channel.outbox and not world.holds_requests:
                world.said += Frames().feed(bytes(channel.outbox))
                connection.receive(bytes(channel.outbox), world.now)
                channel.outbox.clear()
            if channel.closed:
                connection.disconnect(world.now)
                del self.open[channel]

    def carry(self):
        world, arrived, now = self.world, bool(self.dialling), self.world.clock.monotonic()
        while self.dialling:
            channel, connection = self.dialling.pop(0), world.exchange.connect(Service.NUTRON, world.now)
            if connection.closed:
                channel.lost("connection refused")
            else:
                self.open[channel] = connection
                channel.opened(now)
        for channel, connection in self.open.items():
            data = connection.take_output()
            self.downstream += [(channel, each) for each in _cut_up(data)]
        while self.downstream and not world.holds(self.downstream[0][1]):
            channel, whole = self.downstream.popleft()
            world.heard.append(whole)
            if data := world.tamper(whole):
                channel.received(data, now)
            arrived = True
        for channel, connection in self.open.items():
            if connection.closed:
                channel.lost("the exchange closed the connection")
                self.downstream = deque(each for each in self.downstream if each[0] is not channel)
                arrived = True
        return arrived

    def cut(self):
        for connection in self.open.values():
            connection.disconnect(self.world.now)


def _cut_up(data):
    """By length alone, so that a frame with a bad check byte gets through."""
    while data:
        size = 4 + int.from_bytes(data[1:3], "little")
        yield data[:size]
        data = data[size:]


class Grain(World):
    def __init__(self, contracts=FUTURES, *, toml=None, more="", seed=1, quiet=True, start=MORNING, **manners):
        """`more` is TOML to follow the gateway's own keys, and `toml` replaces the gateway altogether."""
        self.clock = FakeClock(start)
        parameters = Parameters(nutron=NutronParameters(**manners))
        self.exchange = Exchange(seed, start, quiet=quiet, listings=(), contracts=contracts, parameters=parameters)
        self.faults, self.truth = self.exchange.commodities.faults, self.exchange.commodities.truth
        self.settings = read_settings(toml or gateway_text(more=more))
        self.journal = Journal(None)
        self.said, self.heard = [], []
        self._colleague = None
        self.let_go()
        self.start()

    @property
    def now(self):
        return self.clock.now()

    @property
    def status(self):
        return self.station.links()[0]

    def start(self):
        self.wires = TappedWires(self)
        self.desk = rebuild(self.settings, self.journal.replay())
        secrets = passwords.gather(self.settings)
        self.station = Station(self.settings, self.journal, self.desk, secrets, self.clock, self.wires)
        self.grain = self.station.gateways.get("commodities")

    def let_go(self):
        """The wires are perfect again. What is held up stays in order, and everything behind it waits."""
        self.holds_requests = False
        self.holds = lambda whole: False
        self.tamper = lambda whole: whole

    def hold_answers(self):
        self.holds = lambda whole: True

    def tamper_once(self, fits, change):
        def tamper(whole):
            if not fits(whole):
                return whole
            self.tamper = lambda whole: whole
            return change(whole)

        self.tamper = tamper

    def cut(self):
        """Whatever is on the wires is lost."""
        self.wires.cut()
        self.hold_answers()
        self.step()
        self.let_go()

    def settle(self, seconds=0.5):
        self.run(seconds, tick=0.1)
        return self

    def tell(self, body, user_number=0):
        """Slip in a message that the practice exchange would never send."""
        header = Header(sequence_number=split(self.heard[-1])[0].sequence_number, user_number=user_number)
        next(iter(self.wires.open)).received(frame(header, body), self.clock.monotonic())
        self.step()

    def tell_row(self, row, action=2):
        for piece in cut(outputs.Update(data_type=row.kind, action=action), compress(row.encode())):
            self.tell(piece)

    def last_row(self, layout):
        return layout.decode(plain_in([each for each in self.heard if is_update(each, layout.kind)][-1]))

    def sent(self, *kinds):
        """Whole frames, of the order messages unless told otherwise."""
        return [whole for whole in self.said if whole[27] in (kinds or ORDER_MESSAGES)]

    def messages(self, kind):
        return [message_in(whole, INPUTS) for whole in self.sent(kind)]

    def colleague(self, side, quantity, symbol, at, reference="ANN000001"):
        """Another dealer of the member's enters an order. Nothing is carried to the workstation yet."""
        if self._colleague is None or self._colleague.connection.closed:
            self._colleague = Client(self, COLLEAGUE)
            self._colleague.log_on()
        order = orders.FirstOrder(
            contract=self.desk.market.find(symbol).code,
            buy_or_sell=side[0].upper(),
            order_value=from_decimal(at),
            quantity=quantity,
            principal="ABC104",
            user_reference=reference,
            dealer="ANN",
            member="PRAC",
            principal_agency="A",
        )
        self._colleague.send(orders.InsertOrders.of(order))
        assert self.truth.orders()[-1].reference == reference

    def refusal(self, line):
        before = len(self.sent())
        outcome = self.submit(line)
        self.step()
        assert (outcome.done, len(self.sent())) == (False, before)
        return outcome.review.refusal

    def rows(self, table, *columns):
        return [tuple(row[column] for column in columns) for row in tables.TABLES[table].rows(self.desk)]

    @property
    def notices(self):
        return "\n".join(notice.text for notice in self.desk.unseen)

    @property
    def stale(self):
        return sorted(self.desk.market[key].symbol for key, book in self.desk.market.books.items() if book.stale)

    @property
    def wrong_books(self):
        """Those that differ from the exchange's, order by order, and do not say STALE."""
        wrong = []
        for key, book in self.desk.market.books.items():
            true = self.truth.book(self.desk.market[key].code)
            for side, queue in ((Side.BUY, true.bids), (Side.SELL, true.offers)):
                shown = [(at, quantity) for _, at, quantity in in_queue(book, side)]
                if not book.stale and shown != [(each.price, each.quantity) for each in queue]:
                    wrong.append(true.label)
        return wrong

    def assert_agrees(self):
        """The desk is the exchange's record of this dealer, the journal replays to it, and nothing was sent twice."""
        for desk in (self.desk, rebuild(self.settings, self.journal.replay())):
            assert _blotter(desk) == _record(self.truth)
        assert [order.number for order in self.desk.blotter.orders.values() if order.pending] == []
        assert (self.stale, self.wrong_books) == ([], [])
        assert (self.truth.conduct.repeated_references, self.truth.conduct.malformed_messages) == (0, 0)


def _blotter(desk):
    blotter, market = desk.blotter, desk.market
    return {
        "live": sorted(
            (market[order.terms.instrument].code, order.terms.side, order.leaves, order.state == "suspended")
            for order in blotter.live.values()
        ),
        "fills": sorted((int(fill.execution_id), fill.quantity, fill.price) for fill in blotter.fills if fill.standing),
        "positions": {
            (account, market[key].code): each.quantity
            for (account, key), each in blotter.positions.items()
            if each.quantity
        },
        "breaks": [key for key, each in blotter.positions.items() if each.difference],
    }


def _record(truth):
    positions = Counter()
    for each in truth.positions():
        positions[each.principal, each.contract] += each.net * (each.dealer == "JAN")
    return {
        "live": sorted(
            (order.contract, order.side, order.leaves, order.state.name == "SUSPENDED")
            for order in truth.orders()
            if order.dealer == "JAN" and order.state.name in ("WORKING", "PARKED", "SUSPENDED")
        ),
        "fills": sorted((fill.sequence, fill.quantity, fill.price) for fill in truth.fills() if fill.dealer == "JAN"),
        "positions": {key: net for key, net in positions.items() if net},
        "breaks": [],
    }
