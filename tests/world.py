"""The real station against the practice exchange, with no sockets and a clock that moves only when told."""

from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from protocol.daily.almanac import FiledAlmanac
from protocol.desk import grammar
from protocol.desk.rules import Concern
from protocol.model.day import SAST
from protocol.venue.daily import day_set
from protocol.venue.exchange import Exchange, Service
from protocol.venue.feed.lines import Line
from protocol.venue.listings import SHARES
from protocol.venue.parameters import Parameters
from protocol.venue.places import FxLine, FxService
from workstation import passwords
from workstation.clock import Clock
from workstation.practice.settings_file import settings_text
from workstation.station import Station
from workstation.store import settings
from workstation.store.journal import Journal
from workstation.store.records import rebuild

MORNING = datetime(2027, 1, 12, 10, 42, tzinfo=SAST)
PORTS = {place: 9001 + index for index, place in enumerate([*Service, *Line, *FxService, *FxLine])}
SERVICES = {port: place for place, port in PORTS.items()}


class FakeClock(Clock):
    def __init__(self, start=MORNING):
        self.start = start
        self.elapsed = 0.0
        self.slept = 0.0

    def now(self):
        return self.start + timedelta(seconds=self.elapsed + self.slept)

    def monotonic(self):
        return self.elapsed


@cache
def practice_settings(more="", gateway="", grain=None, shares=True, currencies=None):
    """`more` is TOML for the end of the file, and `gateway` is TOML for the gateway's own section.

    `grain` and `currencies` are the same for the NUTRON and Enhanced gateways, each left out without it.
    """
    addresses = {place: f"127.0.0.1:{port}" for place, port in PORTS.items()}
    text = settings_text(addresses, "records", commodities=grain is not None, currencies=currencies is not None)
    text = text.replace("[gateways.currencies]\n", f"[gateways.currencies]\n{currencies}\n")
    text = text.replace("[gateways.commodities]\n", f"[gateways.commodities]\n{grain}\n")
    text = text.replace("[gateways.equities]\n", f"[gateways.equities]\n{gateway}\n")
    read = settings.read(f"{text}\n{more}", Path("practice.toml"))
    if not shares:
        del read.gateways["equities"], read.feeds["equities"]
    return read


class Wires:
    """A perfect network. Bytes move when the world steps."""

    def __init__(self, world):
        self.world = world
        self.dialling = []
        self.open = {}
        self.sent = []
        """Everything that the workstation wrote, as (service, bytes)."""

    def dial(self, channel):
        self.dialling.append(channel)

    def flush(self):
        now = self.world.clock.now()
        for channel, connection in list(self.open.items()):
            if channel.outbox:
                self.sent.append((SERVICES[channel.address.port], bytes(channel.outbox)))
                connection.receive(bytes(channel.outbox), now)
                channel.outbox.clear()
            if channel.closed:
                connection.disconnect(now)
                del self.open[channel]

    def carry(self):
        """Whether anything arrived on a connection."""
        world, arrived = self.world, bool(self.dialling)
        while self.dialling:
            channel = self.dialling.pop(0)
            connection = world.exchange.connect(SERVICES[channel.address.port], world.clock.now())
            if connection.closed:
                channel.lost(f"cannot reach {channel.address}: connection refused")
            else:
                self.open[channel] = connection
                channel.opened(world.clock.monotonic())
        for channel, connection in self.open.items():
            if data := connection.take_output():
                channel.received(data, world.clock.monotonic())
            if connection.closed:
                channel.lost(f"{channel.address} closed the connection")
            arrived |= bool(data) or connection.closed
        for line, datagram in world.exchange.take_datagrams():
            if feed := world.fx_feed if isinstance(line, FxLine) else world.feed:
                feed.receive(list(type(line)).index(line), datagram)
        return arrived

    def cut(self):
        for connection in self.open.values():
            connection.disconnect(self.world.clock.now())


class World:
    def __init__(self, *, seed=1, quiet=True, listings=SHARES[:4], parameters=None, journal=None, **options):
        """The options are `contracts` for the NUTRON server, `derivatives`, and those of `practice_settings`.

        `files` is the day's files, or True for those that the exchange publishes.
        """
        contracts, derivatives = options.pop("contracts", ()), options.pop("derivatives", ())
        self.clock = FakeClock()
        files = options.pop("files", None)
        self.files = day_set(listings, derivatives, self.clock.now().date()) if files is True else files
        self.exchange = Exchange(
            seed,
            self.clock.now(),
            quiet=quiet,
            listings=listings,
            contracts=contracts,
            derivatives=derivatives,
            parameters=parameters or Parameters(),
        )
        self.faults, self.truth = self.exchange.faults, self.exchange.truth
        options = ({"grain": ""} if contracts else {}) | ({"currencies": ""} if derivatives else {}) | options
        self.settings = practice_settings(**options)
        self.journal = journal or Journal(None)
        self.start()

    def new_wires(self):
        return Wires(self)

    def start(self):
        self.exchange.take_datagrams()
        self.wires = self.new_wires()
        self.desk = rebuild(self.settings, self.journal.replay())
        self.station = Station(
            self.settings, self.journal, self.desk, passwords.gather(self.settings), self.clock, self.wires
        )
        if self.files:
            self.station.use_files(FiledAlmanac(self.files))
        self.gateway, self.feed = self.station.gateways.get("equities"), self.station.feeds.get("equities")
        self.grain = self.station.gateways.get("commodities")
        self.fx, self.fx_feed = self.station.gateways.get("currencies"), self.station.feeds.get("currencies")

    def restart(self, *, away=0):
        """The workstation dies, and is started again after `away` seconds."""
        self.wires.cut()
        self.clock.elapsed += away
        self.exchange.tick(self.clock.now())
        self.start()
        return self.ready()

    def step(self, seconds=0.0):
        """Move the clock, and let both sides say all that they have to say."""
        self.clock.elapsed += seconds
        self.exchange.tick(self.clock.now())
        self.wires.carry()
        self.station.step()
        while self.wires.carry() or self.station.busy:
            self.station.step()

    def run(self, seconds, tick=0.05):
        for _ in range(round(seconds / tick)):
            self.step(tick)

    def until(self, condition, seconds=60):
        deadline = self.clock.elapsed + seconds
        self.step()
        while not condition():
            assert self.clock.elapsed < deadline, f"it did not happen in {seconds} s: {self.station.links()}"
            self.step(0.05)

    def ready(self):
        self.until(lambda: all(link.state == "ready" for link in self.station.links()))
        return self

    def submit(self, line):
        """Submit an order line, and carry no answer back yet."""
        command, insists = grammar.parse(line, self.desk)
        return self.station.submit(command, tuple(Concern) if insists else ())

    def do(self, line):
        """Submit an order line that must be taken, and carry the answers back. Gives its first order, if any."""
        outcome = self.submit(line)
        assert outcome.done, outcome.review
        self.step()
        return self.desk.blotter.orders[outcome.orders[0]] if outcome.orders else None

    def book(self, symbol):
        return self.desk.market.books[self.desk.market.find(symbol).key]
