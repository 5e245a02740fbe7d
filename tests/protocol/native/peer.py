"""A gateway and a desk, with the test playing the exchange's end of each connection."""

from protocol.model.events import Report
from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.native import admin, basic
from protocol.native.gateway import Gateway, GatewayProfile, Site
from protocol.native.translate import Sender
from tests.protocol.desk.bench import MORNING, Bench
from tests.protocol.native.wire import split

SITE = Site(Address("gateway", 1), Address("gateway", 2))


def execution(sequence, client_id="", kind="0", status=0, **more):
    """An Execution Report about a buy of NPN. As it stands, it acknowledges 100."""
    fields = {
        "partition_id": 1,
        "execution_id": f"E{sequence}",
        "order_id": "O04Xj7Wu76ta",
        "leaves_quantity": 100,
        "security_id": 1042,
        "side": 1,
        "trader_mnemonic": "GR1_001215",
        "account": "1001",
        "transact_time": MORNING,
    }
    return basic.ExecutionReport(
        sequence_number=sequence, client_order_id=client_id, execution_type=kind, order_status=status, **fields | more
    )


class Peer:
    def __init__(self, partitions=(1,)):
        self.bench = Bench()
        self.desk = self.bench.desk
        profile = GatewayProfile(SITE, None, "ABCN01", partitions, Sender("GR1_001215"), {777: "the member's words"})
        self.gateway = Gateway("equities", profile, Secret("secret"), self.desk.ledger)
        self.now = 0.0
        self.dialled = []
        self.reports = []
        self.beating = True
        self.step()

    @property
    def live(self):
        return [channel for channel in self.dialled if channel.address == SITE.real_time][-1]

    @property
    def recovery(self):
        return [channel for channel in self.dialled if channel.address == SITE.recovery][-1]

    @property
    def notices(self):
        return "\n".join(notice.text for notice in self.desk.unseen)

    def step(self):
        self.gateway.step(self.now)
        events, self.gateway.events = self.gateway.events, []
        for event, _ in events:
            if isinstance(event, Report):
                self.reports.append(event)
                self.bench.hear(event)
            else:
                self.bench.apply(event)
        self.dialled += self.gateway.dials
        self.gateway.dials.clear()

    def wait(self, seconds, tick=0.25):
        for _ in range(round(seconds / tick)):
            self.now += tick
            for channel in self.dialled:
                if self.beating and channel.logged_on:
                    channel.received(admin.Heartbeat().encode(), self.now)
            self.step()

    def say(self, channel, *messages):
        channel.received(b"".join(each if isinstance(each, bytes) else each.encode() for each in messages), self.now)
        self.step()

    def heard(self, channel):
        """What the gateway has written to a channel since this was last asked."""
        frames = split(channel.outbox)
        channel.outbox.clear()
        return [basic.CATALOGUE.decode(each[3], each) for each in frames]

    def let_in(self, channel, **response):
        channel.opened(self.now)
        channel.outbox.clear()
        self.say(channel, admin.LogonResponse(**response))

    def log_on(self, **response):
        """As far as the first request on the recovery channel."""
        self.let_in(self.live, **response)
        self.let_in(self.recovery)
        return self

    def page(self, *messages, status=0):
        ack, complete = admin.MissedMessageRequestAck(status=0), admin.TransmissionComplete(status=status)
        self.say(self.recovery, ack, *messages, complete)

    def ready(self, **response):
        self.log_on(**response).page()
        assert self.gateway.ready
        return self

    def redial(self):
        """Wait until the gateway dials the real-time channel again."""
        self.step()
        deadline = self.now + 30
        while self.live.closed:
            assert self.now < deadline, self.gateway.status()
            self.wait(0.25)

    def send(self, request):
        self.gateway.send(request, self.gateway.encode(request), self.now)
        return request

    def ask(self, line):
        return self.send(self.bench.ask(line))

    def cancel(self, number):
        return self.send(self.bench.apply(self.bench.dealer.cancel(self.desk.blotter.orders[number])))
