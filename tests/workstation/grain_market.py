"""The practice exchange's NUTRON server on real sockets, with settings that reach it."""

from contextlib import contextmanager

from protocol.venue.exchange import Exchange, Service
from protocol.venue.nutron.listings import FEW_CONTRACTS
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.parameters import Parameters
from tests.protocol.nutron.grain import gateway_text
from tests.workstation.loopback import serve, serving
from workstation.practice.server import now


class Market:
    def __init__(self, portal, settings, nutron=None):
        self.settings = settings
        parameters = Parameters(nutron=nutron or NutronParameters())
        self._exchange = Exchange(1, now(), quiet=True, listings=(), contracts=FEW_CONTRACTS, parameters=parameters)
        self.faults, self.truth = self._exchange.commodities.faults, self._exchange.commodities.truth
        self.maize, self.wheat = (self.truth.book(product).label for product in ("WMAZ", "WEAT"))
        _, addresses = portal.start_task(serve, self._exchange)
        gateway = gateway_text().replace("127.0.0.1:9021", addresses[Service.NUTRON])
        settings.write_text(f'practice = true\n[dealer]\n[storage]\ndirectory = "records"\n{gateway}')


@contextmanager
def open_market(settings, nutron=None):
    with serving() as portal:
        yield Market(portal, settings, nutron)
