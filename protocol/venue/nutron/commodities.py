"""The derivatives market behind one door: its server, its traders, its truth and its faults."""

from collections.abc import Sequence
from random import Random

from protocol.venue.clock import Clock
from protocol.venue.connection import Connection
from protocol.venue.nutron.faults import Faults
from protocol.venue.nutron.listings import Listing
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.nutron.post_trade.counterparty import Counterparty
from protocol.venue.nutron.post_trade.stock import Stock
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import stock as silo_stock
from protocol.venue.nutron.silos.delivery import DeliveryRun
from protocol.venue.nutron.spot.traders import SpotTraders
from protocol.venue.nutron.terminal import Terminal
from protocol.venue.nutron.traders import Traders
from protocol.venue.nutron.truth import Truth


class Commodities:
    def __init__(self, clock: Clock, seed: int, listings: Sequence[Listing], parameters: NutronParameters) -> None:
        """With nothing listed, it refuses every connection."""
        self.listed = bool(listings)
        # A stream of its own, so that listing contracts changes nothing in the shares.
        self._random = Random(f"commodities {seed}")
        off_screen = Random(f"off screen {seed}")
        self._server = Server(clock, listings, parameters, Random(self._random.getrandbits(32)), off_screen)
        self._stock = Stock(self._server)
        self._counterparty = Counterparty(self._server, off_screen)
        self._spot_traders = SpotTraders(self._server, Random(f"spot {seed}"))
        self._delivery = DeliveryRun(self._server)
        self._server.before_closing.append(self._delivery.at_close)
        self.truth = Truth(self._server)
        self.faults = Faults(self._server, self._stock, self._counterparty, self._delivery)

    def open(self, *, quiet: bool) -> None:
        server, engine = self._server, self._server.engine
        for principal, product, quantity in server.parameters.positions:
            if book := server.find(product):
                dealer = server.parameters.logins[0].dealer
                engine.ledger.position(dealer, principal, book.contract).opening = quantity
        for book in engine.books.values():
            traders = Traders(server.clock, engine, book, self._random)
            traders.open()
            if book.contract.listing.pace and not quiet:
                traders.carry_on()
        if server.parameters.stocked:
            self._stock.lay_in(self._counterparty, quiet=quiet)
        if server.parameters.silos_stocked:
            silo_stock.lay_in(server)
            self._spot_traders.open(quiet=quiet)
        engine.settle()
        server.await_close()
        server.clearing_house.make_up_last_night(server.previous_business_day)
        if server.parameters.margin_called:
            server.call_margin()
        if not quiet:
            self._counterparty.carry_on()
            server.announce("Grain futures and options are open, at made-up prices")

    def connect(self) -> Connection:
        return Terminal(self._server)

    def shut_down(self) -> None:
        """NUTRON has no message for it: the connections just close."""
        self._server.cut()

    def start_day(self) -> None:
        self._server.cut()
        self._delivery.at_midnight()
        self._server.start_day()
