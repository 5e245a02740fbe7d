"""Picks one protocol's frames out of all the packets of a capture."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from protocol.mitch.framing import UNIT_HEADER
from protocol.model.text import plural
from workstation.store.capture.blocks import CaptureError
from workstation.store.capture.connections import Connections, Framed
from workstation.store.capture.framings import MITCH, NO_FRAME, Framing
from workstation.store.capture.network import TCP, UDP, Network, endpoint
from workstation.store.capture.pcap import Packet
from workstation.store.capture.timed import Timed

_UDP_HEADER = 8
_MOST_FAULTS = 5
_MOST_LINES = 4096


class Traffic:
    def __init__(self, path: Path, framing: Framing) -> None:
        self._path, self._framing = path, framing
        self._network = Network()
        self._connections = Connections(framing, self._complain)
        self._lines: dict[tuple[bytes, bytes, int], str] = {}
        self._faults: list[str] = []
        self._untold = 0
        self._cut_short = 0
        self._found = False
        self._offset = 0

    def frames(self, packets: Iterable[Packet]) -> Iterator[Timed]:
        """Faults are stepped over, and raised together at the end."""
        carried_by, connections, lines = self._network.carried_by, self._connections, self._lines
        has_lines, ending = self._framing is MITCH, ""
        at, offset = 0.0, 0
        try:
            for at, link, packet, offset in packets:
                if at >= connections.due:
                    yield from self._timed(connections.expire(at), at, offset)
                if (carried := carried_by(link, packet, at)) is None:
                    continue
                protocol, hosts, payload, length = carried
                if protocol == TCP:
                    self._cut_short += len(payload) < length
                    yield from self._timed(connections.take(hosts, payload, length, at), at, offset)
                elif protocol == UDP and has_lines and len(payload) >= _UDP_HEADER + UNIT_HEADER.size:
                    unit = payload[_UDP_HEADER:]
                    key = (hosts, payload[2:4], unit[3])
                    if line := lines.get(key) or self._new_line(key, unit, length - _UDP_HEADER):
                        if len(payload) < length:
                            self._snapped(line, offset)
                        yield Timed(at, unit, line, True, offset)
        except CaptureError as error:
            ending = str(error)
        yield from self._timed(connections.finish(), at, offset)
        if problems := [*self._problems(any_packets=offset > 0), *filter(None, [ending])]:
            raise CaptureError(" ".join(problems))

    def _timed(self, framed: Framed, at: float, offset: int) -> Iterator[Timed]:
        self._offset = offset
        for frame, source in framed:
            self._found = True
            yield Timed(at, frame, source, False, offset)

    def _new_line(self, key: tuple[bytes, bytes, int], unit: bytes, length: int) -> str:
        """A line is known by a well-formed unit. After that, whatever it carries is the feed's to judge."""
        if UNIT_HEADER.unpack_from(unit)[0] != length or MITCH.size_at(unit, 0) == NO_FRAME:
            return ""
        if len(self._lines) == _MOST_LINES:
            self._lines.clear()
        hosts, port, _ = key
        self._found = True
        self._lines[key] = endpoint(hosts[len(hosts) // 2 :], int.from_bytes(port))
        return self._lines[key]

    def _snapped(self, line: str, offset: int) -> None:
        self._offset = offset
        self._cut_short += 1
        self._complain(f"only the start of a datagram to {line} was kept")

    def _complain(self, fault: str) -> None:
        if len(self._faults) < _MOST_FAULTS:
            self._faults.append(f"by byte {self._offset}, {fault}")
        else:
            self._untold += 1

    def _problems(self, *, any_packets: bool) -> Iterator[str]:
        if self._faults:
            more = f"; and {self._untold} more" if self._untold else ""
            yield f"{self._path}: {'; '.join(self._faults)}{more}. All else was read."
        elif self._found or not any_packets:
            return
        elif links := sorted(self._network.unknown_links):
            yield f"{self._path} has link type {links[0]}, which cannot be read. Capture on Ethernet, or on `any`."
        else:
            yield f"{self._path} holds no {self._framing.name} messages. Check the protocol, and the capture's filter."
        if self._cut_short:
            yield f"The snap length cut {plural(self._cut_short, 'packet')} short: capture with `-s 0`."
