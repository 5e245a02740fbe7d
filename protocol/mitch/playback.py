"""Sorts the units of a capture into feeds, and builds each feed's books.

    playback = Playback(patience=10)
    for at, unit, source, live, _ in timed_units(path):
        playback.receive(unit, source, live, at)    # `playback.pictures` may be read between any two
    playback.finish()

It cannot go back: to seek to an earlier time, make another and read from the start.
"""

from collections.abc import Iterable
from contextlib import suppress

from protocol.layout import MalformedError
from protocol.mitch.framing import UNIT_HEADER, messages_in
from protocol.mitch.line import Line
from protocol.mitch.picture import Picture
from protocol.mitch.rerun import Rerun

_TRIAL_UNITS, _TRIAL_SECONDS = 200, 1.0
_NEARBY = 1000
_MOST_LINES = 256
_MOST_REMARKS = 10


class Playback:
    def __init__(self, gateway: str = "", *, patience: float = float("inf")) -> None:
        """After `patience` seconds of the capture's time, a gap that nothing is mending is stepped over."""
        self.remarks: list[str] = []
        self._gateway, self._patience = gateway, patience
        self._feeds = [Rerun(gateway, patience, self._remark)]
        self._lines: dict[tuple[str, int], tuple[Rerun, Line]] = {}
        self._on_trial: dict[tuple[str, int], list[tuple[bytes, float]]] = {}
        """New lines, held back until they have said enough to tell whose they are."""
        self._channel_groups: set[int] = set()
        self._runts = 0

    @property
    def pictures(self) -> list[Picture]:
        """One for each feed so far. The first is there from the start, and Highveld's own captures have no other."""
        return [feed.picture for feed in self._feeds]

    @property
    def malformed(self) -> int:
        return self._runts + sum(feed.stream.malformed for feed in self._feeds)

    def receive(self, unit: bytes, source: str, live: bool, at: float | None) -> None:
        at = at or 0.0
        if self._on_trial:
            self._judge(before=at - _TRIAL_SECONDS if live else float("inf"))
        if len(unit) < UNIT_HEADER.size:
            self._runts += 1
        elif not live:
            self._hear_channel(unit, source, at)
        elif known := self._lines.get((source, unit[3])):
            known[0].hear_line(known[1], unit, at)
        else:
            self._hear_stranger((source, unit[3]), unit, at)

    def finish(self) -> None:
        """Step over whatever is still lacking, and say so in `remarks`."""
        self._judge(before=float("inf"))
        for feed in self._feeds:
            feed.finish()
        if len(self._feeds) == 1 and self._lines and self._channel_groups - self._feeds[0].groups:
            self._remark("Some replays or snapshots are for a line that was not heard: they may be another feed's.")

    def _hear_channel(self, unit: bytes, source: str, at: float) -> None:
        feeds = self._feeds if len(self._feeds) == 1 else [feed for feed in self._feeds if unit[3] in feed.groups]
        if len(feeds) == 1:
            self._channel_groups.add(unit[3])
            feeds[0].hear_channel(source, unit, at)
        elif feeds:
            self._remark("Several feeds have one market data group, so their replays and snapshots were left out.")

    def _hear_stranger(self, key: tuple[str, int], unit: bytes, at: float) -> None:
        if key not in self._on_trial and len(self._lines) + len(self._on_trial) >= _MOST_LINES:
            self._remark(f"The capture has more than {_MOST_LINES} lines, and the rest were left out.")
            return
        heard = self._on_trial.setdefault(key, [])
        heard.append((unit, at))
        # Bare frames have no source, and are of one feed.
        if not self._lines or not key[0]:
            self._admit(key, self._feeds[0])
        elif len(heard) >= _TRIAL_UNITS:
            self._admit(key, self._feed_of(heard))

    def _judge(self, before: float) -> None:
        for key, heard in list(self._on_trial.items()):
            if heard[0][1] < before:
                self._admit(key, self._feed_of(heard))

    def _admit(self, key: tuple[str, int], feed: Rerun) -> None:
        line = feed.stream.add_line()
        self._lines[key] = (feed, line)
        feed.groups.add(key[1])
        for unit, at in self._on_trial.pop(key):
            feed.hear_line(line, unit, at)

    def _feed_of(self, heard: list[tuple[bytes, float]]) -> Rerun:
        """Lines of one feed say the same under the same numbers. With none in common, their numbers are close."""
        said = _numbered(unit for unit, _ in heard)
        reached = UNIT_HEADER.unpack_from(heard[0][0])[3]
        close = []
        for feed in self._feeds:
            known = _numbered(feed.recent)
            if common := said.keys() & known.keys():
                if all(said[number] == known[number] for number in common):
                    return feed
            elif min(known, default=feed.stream.highest) - _NEARBY <= reached <= feed.stream.highest + _NEARBY:
                close.append(feed)
        if close:
            return min(close, key=lambda feed: abs(feed.stream.highest - reached))
        self._feeds.append(Rerun(self._gateway, self._patience, self._remark))
        return self._feeds[-1]

    def _remark(self, text: str) -> None:
        if len(self.remarks) < _MOST_REMARKS and text not in self.remarks:
            self.remarks.append(text)


def _numbered(units: Iterable[bytes]) -> dict[int, bytes]:
    found: dict[int, bytes] = {}
    for unit in units:
        if first := UNIT_HEADER.unpack_from(unit)[3]:
            with suppress(MalformedError):
                found.update(enumerate(messages_in(unit), first))
    return found
