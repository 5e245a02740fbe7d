"""What can be made to happen to derivatives, beyond what can to shares."""

from functools import partial

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native import fields
from protocol.venue.derivatives.clerk import contract_of
from protocol.venue.derivatives.definitions import Definitions
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.derivatives.makers import OTHER_FIRM, Makers
from protocol.venue.faults import FaultError, Faults
from protocol.venue.feed.service import Feed
from protocol.venue.gateway.service import Gateway
from protocol.venue.matching.book import Book


class DerivativesFaults(Faults):
    _noun = "contract"
    _engine: DerivativesEngine

    def __init__(
        self, engine: DerivativesEngine, gateway: Gateway, feed: Feed, makers: Makers, definitions: Definitions
    ) -> None:
        super().__init__(engine, gateway, feed)
        self._makers = makers
        self._definitions = definitions

    def place_for_another_member(
        self, symbol: str, side: Side, quantity: int, price: Price, *, named: bool = False
    ) -> None:
        """A limit order for the day, which trades or rests like any other."""
        book = self._book(symbol)
        order = self._engine.draft(book, self._admitted(book, side, quantity, price))
        order.attribution = OTHER_FIRM if named else ""
        self._engine.enter(order)

    def place_for_colleague(self, symbol: str, side: Side, quantity: int, price: Price) -> str:
        """For the firm's last CompID, so that only a firm-wide mass cancel reaches it. Returns its Order ID."""
        book, colleague = self._book(symbol), list(self._gateway.members.values())[-1]
        terms = self._admitted(book, side, quantity, price)
        return fields.order_id(self._gateway.orders.place_for(colleague, book, terms).id)

    def hold_fx_auction(self, symbol: str, seconds: float) -> None:
        book = self._book(symbol)
        if not contract_of(book).has_fx_auction:
            raise FaultError("only a quarterly currency future has an FX auction")
        if book.fx_auction or book.phase is not Phase.TRADING:
            raise FaultError(f"{symbol} is in an FX auction already, or is not trading")
        self._engine.open_fx_auction(book)
        self._makers.join_fx_auction(book)
        self._gateway.clock.after(seconds, partial(self._end_fx_auction, book, book.fx_auction))

    def refuse_definitions(self, seconds: float) -> None:
        self._definitions.closed.begin(seconds)

    def _end_fx_auction(self, book: Book, call: Book | None) -> None:
        if book.fx_auction is call:
            self._engine.close_fx_auction(book)
