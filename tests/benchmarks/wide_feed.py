"""A process that serves a `WideMarket` on loopback, from answers that are encoded beforehand.

It prints its recovery port. Then each line of input is a port to send the live feed to, or `go`, which lets logins in.
"""

import socket
import sys
import time
from contextlib import suppress
from itertools import cycle
from threading import Event, Thread

from protocol.mitch import admin
from protocol.mitch.framing import Units, messages_in, pack_unit
from protocol.mitch.messages import CATALOGUE
from tests.protocol.mitch import wide

INSTRUMENTS, ORDERS, TRADES, MESSAGES_A_SECOND = 30_000, 300_000, 50_000, 20_000
_IDLE = 5.0


def serve(kind: str) -> None:
    market = wide.WideMarket(getattr(wide, kind)(INSTRUMENTS), ORDERS, TRADES)
    traffic, admitted, ports = list(market.traffic(5000)), Event(), []
    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=_recover, args=(listener, market, admitted), daemon=True).start()
        print(listener.getsockname()[1], flush=True)
        for line in sys.stdin:
            if line == "go\n":
                admitted.set()
            else:
                admitted.clear()
                ports.append(int(line))
                Thread(target=_publish, args=(traffic, ports, len(ports)), daemon=True).start()


def _publish(traffic, ports, turn):
    """Until another port is named."""
    started = time.monotonic()
    with socket.socket(type=socket.SOCK_DGRAM) as line:
        for sent, messages in enumerate(cycle(traffic)):
            if len(ports) != turn:
                return
            line.sendto(pack_unit(messages, "1", wide.JOINED_AT + 8 * sent), ("127.0.0.1", ports[turn - 1]))
            if started + 8 * sent / MESSAGES_A_SECOND > time.monotonic():
                time.sleep(0.002)


def _recover(listener, market, admitted):
    """Like the exchange, it hangs up on a client that is idle."""
    while True:
        with listener.accept()[0] as client, suppress(OSError):
            admitted.wait()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for request in _requests(client):
                if isinstance(request, admin.LogoutRequest):
                    break
                client.settimeout(None)
                client.sendall(market.answer(request))
                client.settimeout(_IDLE)


def _requests(client):
    units = Units()
    while data := client.recv(1 << 16):
        for unit in units.feed(data):
            yield from (CATALOGUE.decode(raw[2], raw) for raw in messages_in(unit))


if __name__ == "__main__":
    serve(sys.argv[1])
