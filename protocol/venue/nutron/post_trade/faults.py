"""Deals and legs on demand, and things going wrong with the messages that follow a trade."""

from collections.abc import Iterator
from contextlib import contextmanager

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side
from protocol.nutron.body import Body
from protocol.venue.faults import FaultError
from protocol.venue.nutron.cfd import CFD_PRICES
from protocol.venue.nutron.deal import Tradable
from protocol.venue.nutron.parameters import GRAIN_MARKET, MEMBER
from protocol.venue.nutron.post_trade import checks
from protocol.venue.nutron.post_trade.counterparty import Counterparty
from protocol.venue.nutron.post_trade.handlers import HANDLERS
from protocol.venue.nutron.post_trade.mishaps import Mishap
from protocol.venue.nutron.post_trade.stock import Stock
from protocol.venue.nutron.post_trade.unmatched import Answer
from protocol.venue.nutron.refusals import RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session


@contextmanager
def as_fault() -> Iterator[None]:
    """What the exchange would refuse a dealer, it declines to do as a fault."""
    try:
        yield
    except RefusedError as error:
        raise FaultError(f"the exchange refuses it with {int(error.code)}: {error.words}") from None


class _Elsewhere(Session):
    """A terminal with no connection behind it."""

    def _read(self, data: bytes) -> None:
        pass

    def _release(self) -> None:
        pass


class PostTradeFaults:
    """A share's code in place of a contract means a CFD. A side is the one that our member gets."""

    def __init__(self, server: Server, stock: Stock, counterparty: Counterparty) -> None:
        self._server = server
        self._stock = stock
        self._counterparty = counterparty

    def stock_deal(
        self,
        contract: str,
        side: Side,
        quantity: int,
        price: Price,
        account: str = MEMBER,
        capacity: Capacity = Capacity.AGENCY,
    ) -> int:
        """The first dealer's, with no order or fill behind it. Returns its sequence number."""
        tradable = self._tradable(contract, quantity, price, account)
        deal = self._stock.deal(tradable, side, quantity, price, account, capacity)
        self._server.engine.settle()
        return deal.sequence

    def assign_to_us(self, contract: str, side: Side, quantity: int, price: Price) -> int:
        """Returns the leg's sequence number."""
        leg = self._counterparty.assign(self._tradable(contract, quantity, price), side, quantity, price)
        self._server.engine.settle()
        return leg.sequence

    def report_to_us(self, contract: str, side: Side, quantity: int, price: Price) -> int:
        """Returns the leg's sequence number, or 0 if it matched a single leg of ours at once."""
        leg = self._counterparty.report(self._tradable(contract, quantity, price), side, quantity, price)
        self._server.engine.settle()
        return leg.sequence

    def answer_legs(self, answer: Answer) -> None:
        """From now on, and for those that are waiting."""
        self._server.unmatched.answer_with(Answer(answer))

    def refuse_post_trade(self, nth: int = 1) -> None:
        self._server.mishaps.arrange(Mishap.REFUSED, nth)

    def swallow_post_trade(self, nth: int = 1) -> None:
        self._server.mishaps.arrange(Mishap.SWALLOWED, nth)

    def lose_post_trade_updates(self, nth: int = 1) -> None:
        """The message is booked. No header's number is skipped, so only a download shows it."""
        self._server.mishaps.arrange(Mishap.UNREPORTED, nth)

    def send_from_elsewhere(self, dealer: str, request: Body) -> None:
        """A post-trade message from another of the member's terminals, which views all. No mishap befalls it."""
        terminal = _Elsewhere(self._server.clock, self._server.parameters)
        terminal.dealer, terminal.market, terminal.views_all = dealer, GRAIN_MARKET, True
        try:
            HANDLERS[type(request)](self._server, terminal, request)
        except RefusedError as error:
            raise FaultError(f"the exchange refuses it: {error.words}") from None
        self._server.engine.settle()

    def _tradable(self, name: str, quantity: int, price: Price, account: str = MEMBER) -> Tradable:
        try:
            checks.check_count(quantity)
            checks.check_price(price)
            self._server.clients.check_principal(account)
        except RefusedError as error:
            raise FaultError(f"the exchange refuses it: {error.words}") from None
        if name in CFD_PRICES:
            return self._stock.cfd(name)
        book = self._server.find(name)
        if book is None or book.contract.far:
            raise FaultError(f"no future, option or CFD is called {name}")
        if book.contract.shard.down:
            raise FaultError(f"shard {book.contract.shard.number} is down; recover it first")
        return book.contract
