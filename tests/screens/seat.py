"""A dealer's seat: the real screens on the socket-free world, with keys that carry the world's own time."""

import asyncio
import re
import threading
from contextlib import asynccontextmanager

from protocol.model.events import NewOrder, Request
from protocol.model.price import SCALE
from protocol.venue.nutron.listings import CONTRACTS, WEAT, WMAZ
from screens.host import Host
from screens.stage import PAUSE
from tests.world import World
from widgets.keys import Key
from workstation.app import Highveld

HOME, SMALL = (120, 36), (80, 24)


def grain_world(**options):
    """White maize with its options and its spread, and wheat on the other shard."""
    return World(contracts=tuple(each for each in CONTRACTS if each.product in (WMAZ, WEAT)), **options).ready()


def keys_of(text):
    """`500b<enter>` is five keys."""
    return [named or character for named, character in re.findall(r"<([a-z0-9+]+)>|(.)", text)]


class Remembered:
    """Keeps watchlists without a file."""

    lists = None

    def load(self):
        return self.lists

    def save(self, lists):
        self.lists = lists


class Seat:
    def __init__(self, world, watchlists=None, verbs=None, uncompiled="", **more):
        self.world, self.desk = world, world.desk
        self.backed_up = False
        self.left = []
        """For each Quit, whether it was to cancel first."""
        self.crashes = []
        lists, tenders = watchlists or Remembered(), "/records/tenders"
        host = Host(world.clock.monotonic, lambda: self.backed_up, self.left.append, lists, verbs or {}, tenders)
        self.app = Highveld(world.station, host._replace(uncompiled=uncompiled, **more), self.crashes.append)
        self.workspace = self.app.workspace
        self.stage, self.trade = self.workspace.stage, self.workspace.pages.trade
        self.pilot = None

    @property
    def pane(self):
        return self.trade.panes[self.trade.active]

    @property
    def cursor(self):
        return self.pane.cursor // SCALE

    @property
    def said(self):
        return self.stage.message.text if self.stage.message else ""

    def type(self, text, gap=0.0):
        """Each key comes `gap` seconds after the last. The exchange's answers follow the last key."""
        for name in keys_of(text):
            self.world.clock.elapsed += gap
            self.workspace.press(Key(name, self.world.clock.monotonic()))
            if gap > 0.1:
                self.world.step()
        self.world.step()

    async def wait(self, seconds=PAUSE + 0.1):
        self.world.run(seconds, tick=min(seconds, 0.5))
        self.world.step(0.1)
        await self.drawn()
        self.world.step()

    async def drawn(self):
        """Draw until a frame changes nothing: a frame may resize a canvas, which the next one fills."""
        before = None
        while True:
            self.workspace.draw()
            refreshed = asyncio.Event()
            self.app.call_later(self.workspace.call_after_refresh, refreshed.set)
            await refreshed.wait()
            await self.pilot.pause(0)
            lines = [strip.text for strip in self.workspace._compositor.render_strips()]
            if lines == before:
                return lines
            before = lines

    async def read(self):
        """Until every file that is being read has been, and the screen has had the result."""
        for thread in (each for each in threading.enumerate() if each.name == "reading"):
            await asyncio.to_thread(thread.join)
        await self.drawn()

    async def text(self):
        return "\n".join(await self.drawn())

    async def ladder(self):
        """The first ladder's rows, by price."""
        rows = [line[1:39] for line in await self.drawn()]
        found = (re.match(r".{14,19}?[ ▸›](\d{5,6})[ •◆]", row) for row in rows[4 : 4 + self.pane.rows])
        return {int(match[1]): match.string for match in found}

    async def row(self, *texts):
        """The one line on the screen that holds all of these."""
        (line,) = [line for line in await self.drawn() if all(text in line for text in texts)]
        return line

    async def rung(self, price):
        """The active ladder's row at a price, as it is written."""
        left = 40 * self.trade.active
        rows = [line[left + 1 : left + 39] for line in (await self.drawn())[4 : 4 + self.pane.rows]]
        (row,) = [row for row in rows if re.search(f"[ ▸]{re.escape(price)}[ •◆]", row[16:28])]
        return row

    def requests(self):
        return [entry.event for entry in self.world.journal.replay() if isinstance(entry.event, Request)]

    def sent(self):
        """Every new order, as (side, quantity, symbol, price)."""
        every = [request.terms for request in self.requests() if isinstance(request, NewOrder)]
        market = self.desk.market
        return [
            (each.side, each.quantity, market[each.instrument].symbol, each.price and each.price // SCALE)
            for each in every
        ]


@asynccontextmanager
async def seated(world=None, size=HOME, **host):
    seat = Seat(world or World().ready(), **host)
    async with seat.app.run_test(size=size) as seat.pilot:
        await seat.drawn()
        yield seat
    for crash in seat.crashes:
        raise crash
