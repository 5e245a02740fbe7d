"""Things going wrong on demand. Each takes effect at the time that the exchange was last told."""

from collections.abc import Iterable

from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from protocol.native import fields
from protocol.venue.feed.lines import Line, Transmitter
from protocol.venue.feed.service import Feed
from protocol.venue.feed.translation import TRADING_STATUS
from protocol.venue.gateway.real_time import RealTimeSession
from protocol.venue.gateway.service import Gateway
from protocol.venue.matching import admission
from protocol.venue.matching.book import Book
from protocol.venue.matching.engine import Engine
from protocol.venue.matching.events import Fill, FillStatus
from protocol.venue.matching.order import Order
from protocol.venue.parameters import ACCOUNT, PARTITIONS
from protocol.venue.refusals import RefusedError

BOTH = (Line.A, Line.B)
PHASES = tuple(TRADING_STATUS)
"""Those that a share can be put in."""


class FaultError(Exception):
    """The fault cannot happen as things stand, and nothing has changed. The message says why."""


class Faults:
    _noun = "share"

    def __init__(self, engine: Engine, gateway: Gateway, feed: Feed) -> None:
        self._engine = engine
        self._gateway = gateway
        self._feed = feed
        self.partition = gateway.orders.partition
        self._dealer = next(iter(gateway.members.values()))
        self._halted_by_suspension: list[Book] = []

    # The feed

    def lose_packets(self, count: int, lines: Iterable[Line] = BOTH) -> None:
        for transmitter in self._transmitters(lines):
            transmitter.to_lose += count

    def duplicate_packets(self, count: int, lines: Iterable[Line] = BOTH) -> None:
        for transmitter in self._transmitters(lines):
            transmitter.to_repeat += count

    def reorder_packets(self, count: int, lines: Iterable[Line] = BOTH) -> None:
        """Each of so many packets is sent after the one that follows it."""
        for transmitter in self._transmitters(lines):
            transmitter.to_delay += count

    def silence_lines(self, seconds: float, lines: Iterable[Line] = BOTH) -> None:
        for transmitter in self._transmitters(lines):
            transmitter.silence.begin(seconds)

    def gap_beyond_replay(self, seconds: float = 1) -> None:
        self._feed.publisher.lose_beyond_replay(seconds)

    def refuse_replays(self, seconds: float) -> None:
        self._feed.replay.refusing.begin(seconds)

    def refuse_snapshots(self, seconds: float) -> None:
        self._feed.snapshots.refusing.begin(seconds)

    def restart_feed(self) -> None:
        self._feed.restart()

    # The gateway

    def cut_gateway(self) -> None:
        self._gateway.cut()

    def silence_gateway(self) -> None:
        """Leave each real-time connection half open. A new connection works."""
        for session in self._gateway.real_time:
            if isinstance(session, RealTimeSession):
                session.silent = True

    def take_gateway_down(self, seconds: float) -> None:
        self._gateway.outage.begin(seconds)
        self._gateway.cut()

    def swallow_next_request(self) -> None:
        self._gateway.requests_to_swallow += 1

    def lose_next_answer(self) -> None:
        """The request is carried out, and all that it brings about is on the recovery channel only."""
        self._gateway.post.answers_to_lose += 1

    def repeat_last_fill(self) -> None:
        letter = self._gateway.post.last_fill
        if letter is None:
            raise FaultError("there has been no fill today; trade first")
        if letter.member.session is None:
            raise FaultError("nobody is logged on to receive it")
        letter.member.session.send(letter.message)

    def fill_before_acknowledgement(self) -> None:
        """For the next order that trades on entry. The two are numbered in the order that they are sent."""
        self._gateway.post.fill_first = True

    def refuse_next_change(self) -> None:
        """The next amend or cancel of a single, known order."""
        self._gateway.orders.changes_to_refuse += 1

    def suspend_partition(self, partition: int | None = None) -> None:
        """This market's own, unless another is named. Its books are halted too, so that nothing trades on it."""
        partition = self.partition if partition is None else partition
        self._gateway.suspend(_checked(partition))
        if partition == self.partition:
            for book in self._engine.books.values():
                if book.phase in admission.OPEN:
                    self._halted_by_suspension.append(book)
                    self._engine.change_phase(book, Phase.HALTED)

    def resume_partition(self, partition: int | None = None) -> None:
        partition = self.partition if partition is None else partition
        self._gateway.resume(_checked(partition))
        while partition == self.partition and self._halted_by_suspension:
            book = self._halted_by_suspension.pop(0)
            if book.phase is Phase.HALTED:
                self._engine.change_phase(book, Phase.TRADING)

    def interrupt_recovery(self, seconds: float) -> None:
        self._gateway.interrupt_recovery(seconds)

    def expire_password(self, in_days: int = 0) -> None:
        """A later date also stands for the exchange's reset of an expired or locked password."""
        self._dealer.set_password_days(in_days)

    # Market Operations

    def bust_last_fill(self) -> None:
        self._engine.bust(self._last_fill())

    def correct_last_fill(self, *, price: Price | None = None, quantity: int | None = None) -> None:
        fill = self._last_fill()
        if fill.trade.legs or fill.trade.strategy:
            raise FaultError("a strategy's fill cannot be corrected; bust it instead")
        if price is not None and not 0 < price < 2**63:
            raise FaultError("that is not a price at which it could have traded")
        if quantity is not None and not 0 < quantity <= fill.quantity:
            raise FaultError(f"a correction can only lower the quantity, which is {fill.quantity}")
        self._engine.correct(fill, price or fill.price, quantity or fill.quantity)

    def place_order(self, symbol: str, side: Side, quantity: int, price: Price) -> str:
        """A limit order for the day, in the dealer's name. Returns its Order ID."""
        book = self._book(symbol)
        terms = self._admitted(book, side, quantity, price)
        return fields.order_id(self._gateway.orders.place_for(self._dealer, book, terms).id)

    def restate_order(self, price: Price, order_id: str = "") -> None:
        """Give an order a new limit. Without an Order ID, it is the newest live order."""
        order = self._live_order(order_id)
        if order.terms.price is None:
            raise FaultError("that order has no limit to change")
        try:
            self._engine.amend(order, replace(order.terms, price=price), by_operations=True)
        except RefusedError as error:
            raise _refused(error) from None

    def cancel_order(self, order_id: str = "") -> None:
        self._engine.cancel(self._live_order(order_id), by_operations=True)

    def change_phase(self, symbol: str, phase: Phase) -> None:
        """The share stays in a phase other than trading until it is told otherwise."""
        if phase not in PHASES:
            raise FaultError(f"a {self._noun} has no phase called {phase}")
        self._engine.change_phase(self._book(symbol), phase)

    def _admitted(self, book: Book, side: Side, quantity: int, price: Price) -> Terms:
        terms = Terms(instrument=book.listing.key, side=side, quantity=quantity, account=ACCOUNT, price=price)
        try:
            # The client hears nothing of an action that is refused (Native 3.9.1).
            self._engine.check(book, terms)
            admission.check_new(terms, book, self._gateway.clock.now)
        except RefusedError as error:
            raise _refused(error) from None
        return terms

    def _transmitters(self, lines: Iterable[Line]) -> list[Transmitter]:
        self._feed.publisher.flush()
        return [self._feed.publisher.lines[line] for line in lines]

    def _book(self, symbol: str) -> Book:
        book = self._engine.find(symbol)
        if book is None:
            raise FaultError(f"no {self._noun} is called {symbol}")
        return book

    def _last_fill(self) -> Fill:
        for fill in reversed(self._engine.fills):
            if fill.status is not FillStatus.CANCELLED:
                return fill
        raise FaultError("no fill stands today; trade first")

    def _live_order(self, order_id: str) -> Order:
        for ticket in reversed(self._gateway.orders.tickets.values()):
            if ticket.order.leaves and order_id in ("", fields.order_id(ticket.order.id)):
                return ticket.order
        raise FaultError(f"no live order has the id {order_id}" if order_id else "no order is live; place one first")


def _checked(partition: int) -> int:
    if partition not in PARTITIONS:
        raise FaultError(f"there is no partition {partition}; use {' or '.join(map(str, PARTITIONS))}")
    return partition


def _refused(error: RefusedError) -> FaultError:
    return FaultError(f"the exchange refuses it: {error.refusal.name.lower().replace('_', ' ')}")
