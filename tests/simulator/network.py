"""A network that drops, repeats, delays, splits and cuts, and a machine that dies between any two steps."""

import heapq
from collections import deque
from itertools import count

from protocol.model.events import Request
from protocol.native import basic
from protocol.native.framing import Frames, kind_of
from protocol.nutron import framing as nutron
from protocol.nutron.outputs import Update
from protocol.venue.exchange import Service
from protocol.venue.feed.lines import Line
from protocol.venue.places import FxLine, FxService
from tests.world import SERVICES
from workstation.store.journal import Journal

LONGEST_DELAY = 0.6
"""Of a datagram, on top of its line's own lag."""
_NATIVE = (Service.GATEWAY, Service.GATEWAY_RECOVERY, FxService.GATEWAY, FxService.GATEWAY_RECOVERY)


class DiedError(BaseException):
    """Nothing in the workstation may catch this."""


class Fuse:
    """Kills the workstation at a chosen one of its coming commits and writes."""

    def __init__(self):
        self.steps_left = None

    def burn(self):
        if self.steps_left is not None:
            self.steps_left -= 1
            if self.steps_left < 0:
                self.steps_left = None
                raise DiedError


class MortalJournal(Journal):
    def __init__(self, fuse):
        super().__init__(None)
        self.fuse = fuse
        self.disk_full = False
        self.saved_requests = []

    def commit(self):
        if not self._unsaved and not self.problem:
            return True
        self.fuse.burn()
        if self.disk_full:
            self.problem = "the disk is full"
            return False
        requests = [entry.event.client_id for entry, _, _ in self._unsaved if isinstance(entry.event, Request)]
        saved = super().commit()
        self.saved_requests += requests * saved
        self.fuse.burn()
        return saved

    def lose_memory(self):
        self._unsaved.clear()
        self.problem = ""


class Weather:
    """How badly the network behaves. Each seed has its own, so that some are kind to one link and cruel to another."""

    def __init__(self, random=None):
        def one_of(*choices):
            return random.choice(choices) if random else choices[0]

        self.loss = {line: one_of(0, 0.02, 0.15, 0.4) for line in Line}
        self.lag = {Line.A: 0, Line.B: one_of(0, 0.05, 0.3)}
        self.repeats = one_of(0, 0.03, 0.2)
        self.stragglers = one_of(0, 0.03, 0.2)
        self.tcp_delay = one_of(0, 0.02, 0.15, 0.15)
        self.stalls = one_of(0, 0, 0.02)
        self.cuts = one_of(0, 0.002, 0.03)
        self.lost_updates = one_of(0, 0, 0.05)


class Pipe:
    """One TCP connection. Each direction keeps its order; None in a queue is the end of the stream."""

    def __init__(self, channel, connection, service):
        self.channel, self.connection, self.service = channel, connection, service
        self.up, self.down = deque(), deque()
        self.frames = Frames()
        self.client_gone = self.server_gone = False


def nutron_frames(data):
    """By their lengths alone, so that one with a bad check byte goes on its way."""
    while data:
        size = nutron.TRANSPORT_SIZE + int.from_bytes(data[1:3], "little")
        yield data[:size]
        data = data[size:]


class StormyWires:
    def __init__(self, world, random, fuse):
        self.weather = Weather(random)
        self.has_stalled = False
        self.attached = True
        """Whether a workstation is there to receive anything."""
        self.tap = lambda data: None
        """Hears all that the workstation writes to a gateway."""
        self._world, self._random, self._fuse = world, random, fuse
        self._dialling = []
        self._pipes = []
        self._datagrams = []
        self._order = count()

    def dial(self, channel):
        self._dialling.append(channel)

    def flush(self):
        for pipe in self._pipes:
            if pipe.client_gone:
                continue
            if pipe.channel.outbox:
                self._fuse.burn()
                if pipe.service in (*_NATIVE, Service.NUTRON):
                    self.tap(bytes(pipe.channel.outbox))
                self._queue(pipe.up, bytes(pipe.channel.outbox))
                pipe.channel.outbox.clear()
                self._fuse.burn()
            if pipe.channel.closed:
                pipe.client_gone = True
                self._queue(pipe.up, None)

    def abandon(self):
        """The workstation has died. What it had written may yet arrive, and the exchange may not be told."""
        self.attached = False
        self._dialling.clear()
        for pipe in self._pipes:
            self._sever(pipe)

    @property
    def idle(self):
        return not any(pipe.up or (pipe.down and not pipe.client_gone) for pipe in self._pipes)

    def forget_datagrams(self):
        self._datagrams.clear()

    def carry(self):
        """Whether anything happened on a connection."""
        happened = self._connect()
        for pipe in self._pipes:
            happened |= self._carry_up(pipe) | self._carry_down(pipe)
        self._pipes = [pipe for pipe in self._pipes if not (pipe.client_gone and pipe.connection.closed)]
        self._carry_datagrams()
        return happened

    @property
    def _now(self):
        return self._world.clock.elapsed

    def _queue(self, queue, data):
        delay = self._random.random() * self.weather.tcp_delay
        if self._random.random() < self.weather.stalls:
            delay, self.has_stalled = self._random.uniform(1, 8), True
        queue.append((max(self._now + delay, queue[-1][0] if queue else 0), data))

    def _sever(self, pipe):
        if pipe.client_gone:
            return
        pipe.client_gone = True
        for _ in range(self._random.randint(0, len(pipe.up))):
            pipe.up.pop()
        if pipe.up and self._random.random() < 0.3:
            due, data = pipe.up.pop()
            pipe.up.append((due, data[: self._random.randrange(len(data))]))
        if self._random.random() < 0.8:
            self._queue(pipe.up, None)

    def _connect(self):
        dialling, self._dialling = self._dialling, []
        for channel in dialling:
            service = SERVICES[channel.address.port]
            connection = self._world.exchange.connect(service, self._world.clock.now())
            if connection.closed:
                channel.lost("connection refused")
            else:
                self._pipes.append(Pipe(channel, connection, service))
                channel.opened(self._now)
        return bool(dialling)

    def _carry_up(self, pipe):
        carried = False
        while pipe.up and pipe.up[0][0] <= self._now:
            _, data = pipe.up.popleft()
            carried = True
            if data is None:
                pipe.connection.disconnect(self._world.clock.now())
            else:
                pipe.connection.receive(data, self._world.clock.now())
        return carried

    def _carry_down(self, pipe):
        if data := pipe.connection.take_output():
            if pipe.service in _NATIVE:
                data = b"".join(frame * self._copies(frame) for frame in pipe.frames.feed(data))
            elif pipe.service is Service.NUTRON and self.weather.lost_updates:
                data = b"".join(frame for frame in nutron_frames(data) if not self._is_lost(frame))
            split = self._random.randint(0, len(data)) if self.weather.tcp_delay else 0
            for part in filter(None, (data[:split], data[split:])):
                self._queue(pipe.down, part)
        if pipe.connection.closed and not pipe.server_gone:
            pipe.server_gone = True
            self._queue(pipe.down, None)
        carried = False
        while pipe.down and pipe.down[0][0] <= self._now and not pipe.client_gone:
            _, data = pipe.down.popleft()
            carried = True
            if data is None or self._random.random() < self.weather.cuts:
                self._sever(pipe)
                pipe.channel.lost("the connection was cut")
            else:
                pipe.channel.received(data, self._now)
        return carried

    def _is_lost(self, frame):
        is_update = nutron.split(frame)[0].message_type == Update.kind
        return is_update and self._random.random() < self.weather.lost_updates

    def _copies(self, frame):
        return 2 if kind_of(frame) == basic.ExecutionReport.kind and self._random.random() < self.weather.repeats else 1

    def _carry_datagrams(self):
        weather, random = self.weather, self._random
        for place, datagram in self._world.exchange.take_datagrams():
            line, feed = Line[place.name], "currencies" if isinstance(place, FxLine) else "equities"
            for _ in range(0 if random.random() < weather.loss[line] else 1 + (random.random() < weather.repeats)):
                delay = weather.lag[line] + LONGEST_DELAY * random.random() * (random.random() < weather.stragglers)
                heapq.heappush(self._datagrams, (self._now + delay, next(self._order), feed, line, datagram))
        while self._datagrams and self._datagrams[0][0] <= self._now:
            _, _, feed, line, datagram = heapq.heappop(self._datagrams)
            if self.attached and feed in self._world.station.feeds:
                self._world.station.feeds[feed].receive(int(line is Line.B), datagram)
