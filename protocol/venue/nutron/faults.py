"""Things going wrong on the NUTRON server. Each takes effect at the time that the exchange was last told."""

from datetime import time
from functools import partial

from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.venue.faults import FaultError
from protocol.venue.nutron import admission, garbage
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.close_out import CloseOut
from protocol.venue.nutron.downloads import push_recovery
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade.counterparty import Counterparty
from protocol.venue.nutron.post_trade.mishaps import Mishap
from protocol.venue.nutron.post_trade.stock import Stock
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.shard import Shard
from protocol.venue.nutron.silos.delivery import DeliveryRun
from protocol.venue.nutron.silos.faults import SiloFaults
from protocol.venue.nutron.spot.faults import SpotFaults

_LONGEST_ANNOUNCEMENT = 250  # 8.4


class Faults(SpotFaults, SiloFaults):
    """A contract is given by its name on the wire, by its label, or by its product for the nearest future."""

    def __init__(self, server: Server, stock: Stock, counterparty: Counterparty, run: DeliveryRun) -> None:
        SpotFaults.__init__(self, server, stock, counterparty)
        SiloFaults.__init__(self, server, run)
        self._engine = server.engine

    # The connection

    def cut(self) -> None:
        self._server.cut()

    def silence(self) -> None:
        """Leave each connection half open. A new connection works."""
        for connection in self._server.connections:
            connection.silent = True

    def take_down(self, seconds: float) -> None:
        self._server.outage.begin(seconds)
        self._server.cut()

    def swallow_next_order_message(self) -> None:
        """A new order, or any change or deletion."""
        self._server.order_mishaps.arrange(Mishap.SWALLOWED)

    def refuse_next_order_message(self) -> None:
        self._server.order_mishaps.arrange(Mishap.REFUSED)

    def lose_next_order_updates(self) -> None:
        """The message is carried out, and only a download shows it."""
        self._server.order_mishaps.arrange(Mishap.UNREPORTED)

    def call_off_order_mishaps(self) -> None:
        """Those of the three above that are still waiting for a message."""
        self._server.order_mishaps.call_off()

    def refuse_next_download(self, data_set: int) -> None:
        self._server.downloads_to_refuse.add(data_set)

    def repeat_last_update(self) -> None:
        """To those who had it and are still connected."""
        letter = self._server.post.last_letter
        if letter is None or all(session.closed for session in letter.addressees):
            raise FaultError("nobody who is logged on has had an update; place an order first")
        self._server.post.deliver(letter)

    def send_garbage(self, kind: garbage.Garbage) -> None:
        for session in self._listeners():
            garbage.send(session, kind, self._server.today)

    def expire_password(self, in_days: int = 0) -> None:
        self._server.users.by_dealer[self._dealer].expire_in(in_days)

    # Depth

    def lose_depth(self, updates: int) -> None:
        """Only those that someone has subscribed to count. A re-request still finds them."""
        self._server.depth.to_lose += updates

    def reorder_depth(self, updates: int) -> None:
        """Each of so many updates is sent after the one that follows it."""
        self._server.depth.to_delay += updates

    def refuse_re_requests(self, seconds: float) -> None:
        self._server.re_request_outage.begin(seconds)

    # Shards

    def fail_shard(self, number: int = 1) -> None:
        shard = self._shard(number)
        if shard.down:
            raise FaultError(f"shard {number} is down already")
        shard.down = True
        self._server.depth.forget(number)
        for session in self._server.sessions:
            session.tell_of(shard)

    def recover_shard(self, number: int = 1, *, orders_survive: bool = True, numbers_restart: bool = False) -> None:
        """127 comes first, then the 37s, and then each of the shard's books. No 123 tells of a lost order."""
        shard, server = self._shard(number), self._server
        if not shard.down:
            raise FaultError(f"shard {number} is not down; fail it first")
        for order in () if orders_survive else self._engine.live_orders():
            if order.contract.shard is shard:
                self._engine.cancel(order)
        if numbers_restart:
            server.depth.restart(number)
        shard.down = False
        for session in server.sessions:
            if session.hears_of(shard):
                session.tell_of(shard)
                push_recovery(server, session)
        for book in self._engine.books.values():
            if book.contract.shard is shard:
                self._engine.touch(book)
        self._engine.settle()

    # The exchange, and the dealer's other terminal

    def bust_last_fill(self) -> None:
        fills = list(self._engine.clearing.fills)
        if not fills:
            raise FaultError("no fill stands today; trade first")
        fill = fills[-1]
        _check_up(fill.contract.shard)
        if not self._engine.clearing.is_whole(fill):
            raise FaultError("the last fill's deal has been moved or cancelled; trade again first")
        if fill.order.certificate and not self._server.register.by_number[fill.order.certificate].can_be_restored:
            raise FaultError("the last fill's certificate has changed its status; trade again first")
        self._engine.bust(fill)
        self._engine.settle()

    def place_order(self, contract: str, side: Side, quantity: int, price: Price) -> str:
        """A normal order for the house account, from another terminal of the dealer's. Returns its reference."""
        book = self._book(contract)
        try:
            admission.check_trading(self._engine, book)
            admission.check_quantity(quantity, book, self._server.parameters)
            admission.check_price(price, book, self._engine)
        except RefusedError as error:
            raise FaultError(f"the exchange refuses it: {error.words}") from None
        terms = Terms(instrument=book.contract.name, side=side, quantity=quantity, account=MEMBER, price=price)
        order = self._engine.draft(book, terms, MEMBER, dealer=self._dealer)
        order.label = self._next_reference()
        self._engine.enter(order)
        self._engine.settle()
        return order.label

    def delete_order(self, reference: str = "") -> None:
        """From another terminal of the dealer's. Without a reference, it is the newest live order."""
        for order in reversed(self._engine.live_orders()):
            if order.dealer == self._dealer and reference in ("", order.label):
                _check_up(order.contract.shard)
                self._engine.cancel(order)
                self._engine.settle()
                return
        raise FaultError(f"no live order is called {reference}" if reference else "no order is live; place one first")

    def hold_auction(self, contract: str, seconds: float) -> None:
        book = self._book(contract)
        _check_up(book.contract.shard)
        if book.in_auction:
            raise FaultError(f"{book.contract.label} is in auction already")
        self._engine.start_auction(book)
        self._tell_of_auction(book, f"An auction has begun in {book.contract.name}")
        self._server.clock.after(seconds, partial(self._end_auction, book))

    def change_closing_time(self, closes: time) -> None:
        """A time that has passed closes the market now, and a later one opens it again."""
        self._server.close_at(closes)

    def run_close_out(self, minutes: int = 10) -> None:
        """The first prices go out at once."""
        CloseOut(self._server, minutes).publish()

    def call_margin(self) -> None:
        """An intraday call, at the last prices."""
        self._server.call_margin()

    def announce(self, text: str) -> None:
        if not (admission.is_text(text) and 0 < len(text) <= _LONGEST_ANNOUNCEMENT):
            raise FaultError(f"an announcement is up to {_LONGEST_ANNOUNCEMENT} characters of ASCII text")
        self._server.announce(text)

    def _end_auction(self, book: Book) -> None:
        if book.contract.shard.down:
            self._server.clock.after(1, partial(self._end_auction, book))
            return
        self._engine.end_auction(book)
        self._tell_of_auction(book, f"The auction in {book.contract.name} is over")

    def _tell_of_auction(self, book: Book, words: str) -> None:
        for session in self._server.sessions:
            if book.contract.is_on(session.market):
                session.tell(Refusal.AUCTION, words)
        self._engine.settle()

    def _listeners(self) -> list[Session]:
        if not self._server.sessions:
            raise FaultError("nobody is logged on to receive it")
        return self._server.sessions

    def _shard(self, number: int) -> Shard:
        if number not in self._server.shards:
            raise FaultError(f"there is no shard {number}; use {' or '.join(map(str, self._server.shards))}")
        return self._server.shards[number]

    def _book(self, contract: str) -> Book:
        book = self._server.find(contract)
        if book is None:
            raise FaultError(f"no contract is called {contract}")
        return book


def _check_up(shard: Shard) -> None:
    if shard.down:
        raise FaultError(f"shard {shard.number} is down; recover it first")
