"""The practice exchange's loopback ports, which can be taken and given out before there is an exchange behind them."""

import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from protocol.venue.feed.lines import Line
from protocol.venue.places import FxLine, FxService, Place, Service

LOOPBACK = "127.0.0.1"


class Ports(NamedTuple):
    numbers: dict[Place, int]
    listeners: dict[Service | FxService, socket.socket]
    """A connection to one of these waits until it is served."""

    @property
    def addresses(self) -> dict[Place, str]:
        return {place: f"{LOOPBACK}:{number}" for place, number in self.numbers.items()}


@contextmanager
def free_ports(*, currencies: bool) -> Iterator[Ports]:
    lines: list[Place] = [*Line, *(FxLine if currencies else ())]
    services: list[Service | FxService] = [*Service, *(FxService if currencies else ())]
    ports = Ports(dict(zip(lines, _free_udp_ports(len(lines)), strict=True)), {})
    with ExitStack() as stack:
        for service in services:
            listener = ports.listeners[service] = stack.enter_context(socket.create_server((LOOPBACK, 0)))
            ports.numbers[service] = listener.getsockname()[1]
        yield ports


def _free_udp_ports(count: int) -> list[int]:
    """Found by binding them, and let go again for the workstation to bind."""
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
        for probe in probes:
            probe.bind((LOOPBACK, 0))
        return [probe.getsockname()[1] for probe in probes]
