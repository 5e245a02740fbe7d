"""The other members' spot traders. They keep a wide market at a few silos, and now and then meet us inside it."""

from random import Random

from protocol.model.price import Price, price
from protocol.model.terms import Side, Terms
from protocol.venue.nutron.book import Book, Order, OrderKind
from protocol.venue.nutron.parameters import OTHER_MEMBERS
from protocol.venue.nutron.service import Server

_MARKETS = (
    *("WMAZ REITZ", "WMAZ BOTHAVILLE", "WMAZ BETHLEHEM", "WMAZ KROONSTAD", "WMAZ COLIGNY", "WMAZ DELMAS"),
    *("WMAZ HOOPSTAD WM2", "YMAZ DELMAS", "YMAZ BETHAL", "WEAT BETHLEHEM", "SOYA BETHAL"),
)
_PREMIUMS = {Side.BUY: (-10, 25), Side.SELL: (60, 95)}
"""In rand, the range in which each side rests."""
_ORDERS_A_SIDE = 3
_LARGEST_ORDER = 12
_LARGEST_BITE = 3
_PAUSE = 2, 6
_TAKING_ODDS = 0.15


class SpotTraders:
    def __init__(self, server: Server, random: Random) -> None:
        self._server = server
        self._engine = server.engine
        self._random = random
        self._books: list[Book] = []

    def open(self, *, quiet: bool) -> None:
        server = self._server
        for basis in map(server.directory.spelled, _MARKETS):
            if basis.product in server.directory.futures:
                self._books.append(book := server.spot.book_for(basis, server.today))
                server.spot.admit(book)
                for side in _ORDERS_A_SIDE * list(_PREMIUMS):
                    self._quote(book, side)
        if self._books and not quiet:
            self._carry_on()

    def _carry_on(self) -> None:
        self._server.clock.after(self._random.uniform(*_PAUSE), self._act)

    def _act(self) -> None:
        if self._engine.open:
            tempting = [order for order in self._engine.live_orders() if _is_tempting(order)]
            if tempting and self._random.random() < _TAKING_ODDS:
                ours, bite = self._random.choice(tempting), self._random.randint(1, _LARGEST_BITE)
                self._enter(ours.book, ours.terms.side.other, bite, ours.price, OrderKind.TAKE_OR_KILL)
            else:
                self._move(self._random.choice(self._books), self._random.choice(list(_PREMIUMS)))
            self._engine.settle()
        self._carry_on()

    def _move(self, book: Book, side: Side) -> None:
        if book.contract.shard.down:
            return
        theirs = [order for order in book.side(side) if not order.owner]
        if len(theirs) >= _ORDERS_A_SIDE:
            self._engine.cancel(self._random.choice(theirs))
        self._quote(book, side)

    def _quote(self, book: Book, side: Side) -> None:
        self._enter(book, side, self._random.randint(1, _LARGEST_ORDER), price(self._random.randint(*_PREMIUMS[side])))

    def _enter(self, book: Book, side: Side, quantity: int, premium: Price, kind: OrderKind = OrderKind.NORMAL) -> None:
        terms = Terms(instrument=book.contract.name, side=side, quantity=quantity, account="", price=premium)
        self._engine.enter(self._engine.draft(book, terms, self._random.choice(OTHER_MEMBERS), kind))


def _is_tempting(order: Order) -> bool:
    """Whether it is a spot order that betters all that they would quote themselves."""
    if not (order.contract.basis and order.active) or order.contract.shard.down:
        return False
    side = order.terms.side
    return all((order.price - price(rand)) * side.sign > 0 for rand in _PREMIUMS[side])
