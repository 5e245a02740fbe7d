"""Messages made by hand, and a feed whose lines and servers the test plays itself."""

from protocol.mitch import admin
from protocol.mitch import messages as m
from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.framing import messages_in, pack_unit
from protocol.mitch.picture import Picture
from protocol.mitch.visit import Login
from protocol.model.events import Noted, QuotaSpent
from protocol.model.ledger import Ledger
from protocol.model.link import Address
from protocol.model.price import SCALE, price
from protocol.model.secret import Secret
from protocol.model.terms import Side

NPN, SOL = 1042, 1057
A, B = 0, 1


def add(order, quantity=100, at=50, *, side="B", instrument=NPN, flags=0):
    return m.AddOrder(
        order_id=order, side=side, quantity=quantity, instrument_id=instrument, price=price(at), flags=flags
    )


def delete(order):
    return m.OrderDeleted(order_id=order)


def execute(order, quantity, trade_id=1):
    return m.OrderExecuted(order_id=order, executed_quantity=quantity, trade_id=trade_id)


def listing(instrument=NPN, symbol="NPN", **more):
    return m.SymbolDirectory(instrument_id=instrument, symbol=symbol, **{"segment": "ZA01"} | more)


def status(code, instrument=NPN, **more):
    return m.SymbolStatus(instrument_id=instrument, trading_status=code, **more)


def top(side, at, quantity, action=1, **more):
    return m.TopOfBook(instrument_id=NPN, action=action, side=side, price=price(at), quantity=quantity, **more)


def unit(first, *messages, line=A):
    return pack_unit([each if isinstance(each, bytes) else each.encode() for each in messages], "12"[line], first)


def picture_of(*messages, picture=None):
    picture = picture or Picture("equities")
    for message in messages:
        assert picture.books.apply(unit(1, message), 1) == 1
    return picture


def levels(book, side=Side.BUY):
    """Best first, as (cents, quantity)."""
    return [(level.price // SCALE, level.quantity) for level in book.depth(side, 1000)]


def site(name, line, services=("replay", "recovery")):
    replay, recovery = (Address(name, port) if service in services else None for service, port in PORTS.items())
    return LineProfile(name, Address(name, 1), "12"[line], replay, recovery)


PORTS = {"replay": 2, "recovery": 3}


class Rig:
    """A feed on lines A and B. Heartbeats flow on the lines that are `beating`, at the number last sent there."""

    def __init__(self, services=("replay", "recovery"), login=None, name="equities", ledger=None):
        self.login = login or Login("ABCM01", Secret("secret"))
        self.ledger = ledger or Ledger()
        lines = [site("A", A, services), site("B", B, services)]
        self.feed = Feed(name, name, lines, self.login, self.ledger)
        self.books = self.feed.picture.books
        self.now = 0.0
        self.beating = {}
        self.visits = []
        self.notes = []

    @property
    def npn(self):
        return self.books[NPN]

    def send(self, first, *messages, lines=(A, B)):
        for line in lines:
            self.feed.receive(line, unit(first, *messages, line=line))
            self.beating[line] = max(self.beating.get(line, 0), first + len(messages))
        self.step()

    def step(self):
        self.feed.step(self.now)
        for event, _ in self.feed.events:
            if isinstance(event, QuotaSpent):
                self.ledger.spent[event.link, event.quota] += 1
            elif isinstance(event, Noted):
                self.notes.append(event)
        self.visits += self.feed.dials
        self.feed.events, self.feed.dials = [], []

    def wait(self, seconds, tick=0.25):
        for _ in range(round(seconds / tick)):
            self.now += tick
            for line, number in self.beating.items():
                self.feed.receive(line, unit(number, line=line))
            self.step()

    def next_visit(self, within=60):
        """The connection that the feed is dialling, once it does."""
        deadline = self.now + within
        while not self.visits or self.visits[-1].closed:
            assert self.now < deadline, f"the feed dialled nobody: {self.feed.status()}"
            self.wait(0.25)
        return self.visits[-1]

    def let_in(self, answer="A"):
        visit = self.next_visit()
        visit.opened(self.now)
        self.answer(admin.LoginResponse(status=answer))
        return visit

    def answer(self, *messages, first=0):
        self.visits[-1].received(unit(first, *messages), self.now)
        self.step()

    def asked(self):
        """The last message that the feed wrote to a server."""
        data, units = bytes(self.visits[-1].outbox), []
        while data:
            size = int.from_bytes(data[:2], "little")
            units.append(data[:size])
            data = data[size:]
        (raw,) = messages_in(units[-1])
        return m.CATALOGUE.decode(raw[2], raw)

    def accept(self):
        self.answer(admin.SnapshotResponse(status="A", snapshot_type=self.asked().snapshot_type))

    def refuse(self, why="U"):
        self.answer(admin.SnapshotResponse(status=why, snapshot_type=self.asked().snapshot_type))

    def serve_list(self, true_at, *listings):
        assert self.asked().snapshot_type == admin.SnapshotType.INSTRUMENT
        self.accept()
        self.answer(*(listings or [listing()]), admin.SnapshotComplete(sequence_number=true_at))

    def serve_book(self, instrument, true_at, *messages, trading="T"):
        complete = admin.SnapshotComplete(
            sequence_number=true_at, instrument_id=instrument, sub_book=1, trading_status=trading
        )
        self.answer(*messages, complete)

    def end_segment(self):
        self.answer(admin.SnapshotComplete(segment="ZA01"))

    def refuse_the_rest(self):
        while not self.visits[-1].closed:
            self.refuse()

    def serve_npn(self, true_at, *messages):
        """Play the recovery channel of a feed that lists NPN alone, until a visit has taken its book."""
        while True:
            if not self.let_in().closed:
                self.serve_list(true_at)
            if not self.visits[-1].closed:
                break
        self.accept()
        self.serve_book(NPN, true_at, *messages)
        self.end_segment()
        self.refuse_the_rest()


def started(**options):
    """Heard from the first message: NPN is trading, with order 1 bidding for 100 at 50. Number 5 comes next."""
    rig = Rig(**options)
    rig.send(1, m.Time(seconds=36_000), listing(), status("T"), add(1))
    assert not rig.npn.stale
    return rig
