"""The practice exchange's NUTRON server, over a real socket."""

import anyio

from protocol.nutron.framing import Frames, split
from protocol.nutron.outputs import Challenge
from protocol.venue.exchange import Exchange, Service
from protocol.venue.nutron.listings import FEW_CONTRACTS
from workstation.practice.server import listening, now

PATIENCE = 20


async def test_the_nutron_server_speaks_first_and_a_cut_closes_the_socket():
    exchange = Exchange(1, now(), quiet=True, listings=(), contracts=FEW_CONTRACTS)
    with anyio.fail_after(PATIENCE):
        async with (
            listening(exchange) as server,
            await anyio.connect_tcp("127.0.0.1", server.ports[Service.NUTRON]) as stream,
        ):
            frames = Frames()
            while not (heard := list(frames.feed(await stream.receive()))):
                pass
            assert split(heard[0])[0].message_type == Challenge.kind
            exchange.commodities.faults.cut()
            server.flush()
            assert [data async for data in stream] == []
