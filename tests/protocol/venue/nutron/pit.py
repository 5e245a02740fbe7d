"""A derivatives market under test, with a plain client that speaks NUTRON."""

from datetime import timedelta
from itertools import count
from typing import NamedTuple

from msgspec.structs import replace

from protocol.model.price import from_decimal, price
from protocol.nutron import outputs
from protocol.nutron.catalogue import DATA_SETS, OUTPUTS
from protocol.nutron.chunks import Reassembly, record_in, records_in
from protocol.nutron.cipher import logon_proof, password_change
from protocol.nutron.compression import decompress
from protocol.nutron.fields import Hidden
from protocol.nutron.framing import Frames, Header, frame, split
from protocol.nutron.inputs import orders, requests, session
from protocol.venue.exchange import Exchange, Service
from protocol.venue.fault_line import obey
from protocol.venue.nutron import listings
from protocol.venue.nutron.listings import Listing
from protocol.venue.nutron.parameters import COMPANY_CODE, DEALER, DOMAIN, MEMBER, VERSION, NutronParameters
from protocol.venue.parameters import Parameters
from tests.protocol.venue.floor import MORNING

DELETE, INSERT, UPDATE = 1, 2, 3
TRACES = 64, 134

MAIZE, EMPTY, WHEAT, SUNFLOWER = "FHR23 WMAZ", "FKR21 WMAZ", "FHR23 WEAT", "FHR23 SUNS"
CALL, BARE_PUT, SPREAD = "YHR23 WMAZ3600.000C", "YHR23 WMAZ3600.000P", "ZHRKR WMAZ"
ALSI, INDI = "FHR18 ALSI", "FHR18 INDI"


def listing(product, opens_at, levels=2, **terms):
    at = from_decimal(opens_at)
    return Listing(product=product, opens_at=at, previous_close=at, levels=levels, step=1, pace=2, **terms)


LISTINGS = (
    listing(listings.WMAZ, "3593"),
    listing(listings.WMAZ, "3600", month=1, levels=0),
    listing(listings.WEAT, "4100.40"),
    listing(replace(listings.SUNS, lot=5), "9000", levels=0),
    listing(listings.WMAZ, "120", strike=price(3600)),
    listing(listings.WMAZ, "130", strike=price(3600), put=True, levels=0),
    listing(listings.WMAZ, "0", far_month=1),
    listing(listings.ALSI, "88450"),
    listing(listings.INDI, "131200"),
)
"""A stocked book's best bid is its opening price, and its best offer one tick more."""


class Heard(NamedTuple):
    """A whole message. `content` is what it held compressed: a row, a list of rows, a book or a trend."""

    header: Header
    body: object
    content: object = None


class Pit:
    def __init__(self, *, seed=1, quiet=True, contracts=LISTINGS, now=MORNING, **parameters):
        self.now = now
        chosen = Parameters(nutron=NutronParameters(**parameters))
        self.exchange = Exchange(seed, now, quiet=quiet, listings=(), contracts=contracts, parameters=chosen)
        self.truth, self.faults = self.exchange.commodities.truth, self.exchange.commodities.faults
        self.references = (f"REF{number:06d}" for number in count(1))

    def wait(self, seconds, *alive, step=0.5):
        for _ in range(round(seconds / step)):
            self.now += timedelta(seconds=step)
            self.exchange.tick(self.now)
            for client in alive:
                client.post(session.ClientHeartbeat())

    def client(self, login=DEALER, market=2, **logon):
        client = Client(self, login, market)
        assert isinstance(client.log_on(**logon)[0].body, outputs.LoginReply)
        return client

    def type(self, line):
        return obey(self.exchange.faults, line, self.exchange.commodities)

    def fault(self, line):
        answer = self.type(line)
        assert answer.startswith("ok: "), answer

    def queue(self, contract, side="bids"):
        return [(each.price, each.quantity) for each in getattr(self.truth.book(contract), side)]


class Client:
    def __init__(self, pit, login=DEALER, market=2):
        self.pit, self.login = pit, login
        self.connection = pit.exchange.connect(Service.NUTRON, pit.now)
        member, dealer = login.member, login.dealer
        codes = {"user_code": member, "member_code": member, "user_dealer": dealer, "dealer_code": dealer}
        self.header = Header(market_number=market, **codes)
        self.user_number = 0
        self.pieces = 0
        self._frames, self._reassembly = Frames(), Reassembly()
        self.key = next((each.body.session_key for each in self.hear()), None)

    def post(self, body, **header):
        self.user_number += 1
        self.connection.receive(frame(replace(self.header, user_number=self.user_number, **header), body), self.pit.now)

    def send(self, body, **header):
        self.post(body, **header)
        return self.hear()

    def hear(self):
        heard = []
        for header, raw in map(split, self._frames.feed(self.connection.take_output())):
            body = OUTPUTS[header.message_type].decode(raw)
            if isinstance(body, outputs.DataPiece | outputs.DisplayUpdate):
                self.pieces += 1
                if (packed := self._reassembly.add(body)) is not None:
                    heard.append(Heard(header, body, _content(body, decompress(packed))))
            elif isinstance(body, outputs.DailyTrendReply):
                heard.append(Heard(header, body, outputs.DailyTrend.decode(decompress(body.data))))
            else:
                heard.append(Heard(header, body))
        return heard

    def log_on(self, password=None, **changes):
        proof = logon_proof(self.key, self.login.member, self.login.dealer, password or self.login.password)
        logon = session.Login(
            company_code=COMPANY_CODE,
            version=VERSION,
            encrypted_password=Hidden(proof),
            user_name=self.login.user,
            domain=DOMAIN,
        )
        return self.send(replace(logon, **changes))

    def change_password(self, old, new):
        old, new = map(Hidden, password_change(self.key, MEMBER, self.login.dealer, old, new))
        change = session.ChangePassword(old_password=old, new_password=new, user_name=self.login.user, domain=DOMAIN)
        return self.send(change)

    def request(self, data_set, layout=requests.DownloadRequest, **changes):
        return self.send(replace(layout(data_type=256 + data_set, download_date=self.pit.now.date()), **changes))

    def download(self, data_set, **changes):
        (answer,) = self.request(data_set, **changes)
        more = self.download(data_set, **changes | {"re_request": True}) if answer.body.another_set else []
        return answer.content + more

    def subscribe(self, *contracts):
        return self.send(requests.Subscribe.of(contracts))

    def entry(self, side, quantity, at, contract=EMPTY, **changes):
        first = orders.FirstOrder(
            contract=contract,
            buy_or_sell=side,
            order_value=from_decimal(str(at)),
            quantity=quantity,
            principal=MEMBER,
            user_reference=next(self.pit.references),
            dealer=self.login.dealer,
            member=MEMBER,
            principal_agency="P",
        )
        return replace(first, **changes)

    def buy(self, *terms, **changes):
        return self.send(orders.InsertOrders.of(self.entry("B", *terms, **changes)))

    def sell(self, *terms, **changes):
        return self.send(orders.InsertOrders.of(self.entry("S", *terms, **changes)))

    def change(self, layout, row, **changes):
        """Send a message about the order in this row, repeating whatever the message has room for."""
        known = row.as_json() | {"order_sequence": row.sequence_number, "order_value": row.rate} | changes
        return self.send(layout(**{name: known[name] for name in layout.__struct_fields__ if name in known}))


def _content(piece, plain):
    if isinstance(piece, outputs.DisplayUpdate):
        return outputs.Display.decode(plain)
    layout = DATA_SETS[piece.data_set]
    return record_in(layout, plain) if isinstance(piece, outputs.Update) else list(records_in(layout, plain))


def story(heard):
    """The 123s, each as its data set after `+` for an insert, `~` for an update or `-` for a delete.

    The trace that follows each change to a deal is left out.
    """
    updates = (each.body for each in heard if isinstance(each.body, outputs.Update))
    return " ".join(f"{' -+~'[each.action]}{each.data_type}" for each in updates if each.data_type not in TRACES)


def rows(heard, data_set=5):
    return [each.content for each in heard if isinstance(each.body, outputs.Update) and each.body.data_type == data_set]


def row(heard, data_set=5):
    return rows(heard, data_set)[-1]


def displays(heard):
    return [each.content for each in heard if isinstance(each.body, outputs.DisplayUpdate)]


def codes(heard):
    """The message type and number of each 125 and 126."""
    return [(each.body.kind, each.body.number) for each in heard if each.body.kind in (125, 126)]
