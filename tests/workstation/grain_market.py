"""The practice exchange's NUTRON server on real sockets, with settings that reach it."""

import anyio

from protocol.venue.exchange import Exchange, Service
from protocol.venue.nutron.listings import FEW_CONTRACTS
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.parameters import Parameters
from tests.protocol.nutron.grain import gateway_text
from workstation.practice.server import listening, now


class Market:
    def __init__(self, portal, settings, nutron=None):
        self.settings = settings
        parameters = Parameters(nutron=nutron or NutronParameters())
        self._exchange = Exchange(1, now(), quiet=True, listings=(), contracts=FEW_CONTRACTS, parameters=parameters)
        self.faults, self.truth = self._exchange.commodities.faults, self._exchange.commodities.truth
        self.maize, self.wheat = (self.truth.book(product).label for product in ("WMAZ", "WEAT"))
        _, addresses = portal.start_task(self._serve)
        gateway = gateway_text().replace("127.0.0.1:9021", addresses[Service.NUTRON])
        settings.write_text(f'practice = true\n[dealer]\n[storage]\ndirectory = "records"\n{gateway}')

    async def _serve(self, *, task_status):
        async with listening(self._exchange) as server:
            task_status.started(server.addresses)
            while True:
                self._exchange.tick(now())
                server.flush()
                await anyio.sleep(0.01)
