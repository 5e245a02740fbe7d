"""`capture = true`: joins the feeds' sockets to their recording, and tells the dealer how it goes."""

import socket
from collections.abc import Callable

import anyio

from protocol.channel import Channel
from protocol.model.events import Noted
from protocol.model.link import Address
from protocol.model.price import spaced
from workstation.config import Captures
from workstation.station import Station
from workstation.store.capture.recording import Reel
from workstation.store.capture.shelf import Shelf

_LOOK_EVERY = 1.0


class Capturing:
    def __init__(self, captures: Captures, station: Station) -> None:
        self.reel = Reel(Shelf(captures.folder, captures.megabytes * 10**6, station.clock.now()))
        self._station = station
        self._told: set[str] = set()

    def overhear(self, channel: Channel, connection: socket.socket) -> Callable[[bytes], None] | None:
        """Only a feed's channels are recorded, and never a gateway's."""
        name = next((name for name, feed in self._station.feeds.items() if feed.owns(channel)), None)
        if name is None:
            return None
        return self.reel.channel(name, Address(*connection.getpeername()), Address(*connection.getsockname()))

    async def follow(self) -> None:
        self.reel.start()
        try:
            while True:
                self.report()
                await anyio.sleep(_LOOK_EVERY)
        finally:
            self.reel.close()

    def report(self) -> None:
        reel = self.reel
        for name, feed in self._station.feeds.items():
            dropped = f", {spaced(reel.dropped[name])} dropped" if reel.dropped.get(name) else ""
            state = f"{reel.recorded.get(name, 0) / 10**6:.1f} MB recorded{dropped}"
            feed.capture = f"STOPPED: {reel.stopped}" if reel.stopped else state
        if reel.stopped:
            self._tell(f"Stopped, as {reel.stopped}. Trading is not affected. Put that right, and restart to record.")
        elif reel.dropped:
            self._tell("The disk is too slow, so packets are being left out. Trading is not affected.")
        if reel.shelf.lost_a_part:
            self._tell("This run has outgrown `capture_megabytes`, so its first parts are being deleted.")

    def _tell(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._station.recorder.record(Noted("capture", text, urgent=True))
