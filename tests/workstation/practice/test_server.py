"""The practice exchange's servers, over real sockets."""

import anyio

from protocol.model.secret import Secret
from protocol.native.admin import Logon, LogonResponse
from protocol.nutron.framing import Frames, split
from protocol.nutron.outputs import Challenge
from protocol.venue.derivatives.listings import SMALL
from protocol.venue.exchange import Exchange, Service
from protocol.venue.nutron.listings import FEW_CONTRACTS
from protocol.venue.parameters import FX_DEALER
from protocol.venue.places import FxLine, FxService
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


async def test_an_exchange_with_derivatives_has_sockets_for_their_gateway_and_feed():
    exchange = Exchange(1, now(), quiet=True, listings=(), derivatives=SMALL)
    with anyio.fail_after(PATIENCE):
        async with (
            listening(exchange) as server,
            await anyio.create_udp_socket(local_host="127.0.0.1", local_port=server.ports[FxLine.B]) as line,
            await anyio.connect_tcp("127.0.0.1", server.ports[FxService.GATEWAY]) as stream,
        ):
            logon = Logon(comp_id=FX_DEALER.comp_id, password=FX_DEALER.password, new_password=Secret())
            await stream.send(logon.encode())
            assert LogonResponse.decode(await stream.receive()).reject_code == 0
            datagram, _ = await line.receive()
            assert datagram[3:4] == b"4"
