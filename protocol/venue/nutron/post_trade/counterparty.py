"""The other member's own moves: assigning deals to us, and reporting trades done with us."""

from itertools import count
from random import Random

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.deal import Origin, Tradable
from protocol.venue.nutron.parameters import COUNTERPARTY, MEMBER
from protocol.venue.nutron.post_trade.leg import Leg, Theirs
from protocol.venue.nutron.service import Server

_PAUSE = 120, 300
_SIZES = (5, 10, 15, 20, 25, 40)


class Counterparty:
    """The side is always the one that we would get."""

    def __init__(self, server: Server, random: Random) -> None:
        self._server = server
        self._random = random
        self._sent = count(1)

    def assign(self, contract: Tradable, side: Side, quantity: int, price: Price, *, lapses: bool = True) -> Leg:
        leg = self._draft(contract, side, quantity, price)
        leg.origin, leg.price, leg.accepted, leg.capacity = Origin.ASSIGN_RECEIVE, price, False, Capacity.AGENCY
        self._server.unmatched.enter(leg, lapses=lapses)
        return leg

    def report(self, contract: Tradable, side: Side, quantity: int, price: Price) -> Leg:
        """Our leg comes unpriced, so that both members have to state the price (7.4.4)."""
        leg = self._draft(contract, side, quantity, price)
        self._server.unmatched.enter(leg)
        return leg

    def report_spot(
        self, contract: Tradable, side: Side, quantity: int, premium: Price, account: str, certificate: int
    ) -> Leg:
        """Zero is a premium like any other, so our leg cannot come unpriced. It waits to be accepted instead."""
        leg = self._draft(contract, side, quantity, premium)
        leg.price, leg.accepted, leg.principal, leg.certificate = premium, False, account, certificate
        self._server.unmatched.enter(leg)
        return leg

    def carry_on(self) -> None:
        self._server.clock.after(self._random.uniform(*_PAUSE), self._act)

    def _act(self) -> None:
        engine, choice = self._server.engine, self._random.choice
        futures = (book for book in engine.books.values() if book.contract.is_future and book.contract.product.is_grain)
        books = [book for book in futures if book.contract.listing.month == 0 and not book.contract.shard.down]
        if engine.open and books:
            book, send = choice(books), self.assign if choice((True, False)) else self.report
            send(book.contract, choice((Side.BUY, Side.SELL)), choice(_SIZES), book.reference)
            engine.settle()
        self.carry_on()

    def _draft(self, contract: Tradable, side: Side, quantity: int, price: Price) -> Leg:
        return Leg(
            dealer=self._server.parameters.logins[0].dealer,
            principal=MEMBER,
            counterparty=COUNTERPARTY,
            contract=contract,
            side=side,
            quantity=quantity,
            price=0,
            capacity=Capacity.PRINCIPAL,
            entered=self._server.clock.now,
            reference=f"{COUNTERPARTY}{next(self._sent) % 100_000:05d}",
            theirs=Theirs(quantity, price),
        )
