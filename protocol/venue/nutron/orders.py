"""New orders (7.3.4), and deleting many at once (7.3.5)."""

from collections.abc import Callable
from enum import IntEnum
from typing import TypeAlias

from msgspec.structs import replace

from protocol.model.price import Price
from protocol.model.terms import Terms
from protocol.nutron.inputs.orders import MOST_ORDERS, CancelAllOrders, FirstOrder, InsertOrders, OtherOrder
from protocol.nutron.inputs.spot import InsertSpotOrder
from protocol.nutron.outputs import OrderRejection
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron import admission
from protocol.venue.nutron.book import FOLLOWING, Book, Order, OrderKind
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.subscriptions import reachable

_Leading: TypeAlias = FirstOrder | InsertSpotOrder
"""An order that states its own dealer, principal and type."""


class _Replaces(IntEnum):
    """A new order's cancel flag: which of the dealer's orders on its side of its contract go first."""

    NONE = 0
    ALL = 1
    THE_PRINCIPALS = 2


class _Scope(IntEnum):
    """The cancel flag of message 85."""

    TOP = 0
    CONTRACT = 1
    PRODUCT = 2
    SECTOR = 3
    MARKET = 4


def insert(server: Server, session: Session, request: InsertOrders) -> None:
    """A bad count or an unknown contract refuses the whole message. Otherwise each order is judged alone."""
    if not 1 <= request.number_of_orders <= MOST_ORDERS or request.number_of_orders != 1 + len(request.other_orders):
        raise RefusedError(Refusal.ORDER_COUNT, f"The count must be that of the orders, from 1 to {MOST_ORDERS}")
    first = request.first_order
    entries: tuple[FirstOrder | OtherOrder, ...] = (first, *request.other_orders)
    books = [server.book(session, entry.contract, Refusal.UNKNOWN_CONTRACT_IN_ORDER) for entry in entries]
    up = reachable(session, books)
    for entry, book in zip(entries, books, strict=True):
        if book in up:
            try:
                enter(server, _draft(server, session, book, first, entry), first)
            except RefusedError as error:
                reject(session, book, entry.user_reference, error)


def reject(session: Session, book: Book, reference: str, error: RefusedError) -> None:
    rejection = OrderRejection(number=int(error.code), user_reference=reference, text=error.words)
    session.send(rejection, book.contract.product.market)


def priced(server: Server, book: Book, kind: OrderKind, terms: Terms, value: Price) -> Terms:
    """The terms with a message's Order Value, which a stop takes as its stop price and an at-best order ignores."""
    if kind is not OrderKind.AT_BEST:
        admission.check_price(value, book, server.engine)
    if kind not in FOLLOWING:
        return replace(terms, price=value)
    best = book.best_firm_price(terms.side)
    if best is None:
        raise RefusedError(Refusal.ORDER_TYPE_NOT_ALLOWED, "There is no best price for the order to follow")
    return replace(terms, price=best, stop=value if kind is OrderKind.STOP else None)


def read_terms(
    server: Server, session: Session, book: Book, first: _Leading, entry: _Leading | OtherOrder
) -> tuple[OrderKind, Terms]:
    """The terms have no price yet."""
    admission.check_trading(server.engine, book)
    admission.check_sender(first.member, first.dealer, session.dealer)
    server.clients.check_principal(first.principal)
    admission.check_references(entry.user_reference, entry.additional_user_reference)
    kind = admission.read_kind(first.order_type, book)
    if first.cancel_flag not in tuple(_Replaces):
        raise RefusedError(Refusal.CANCEL_FLAG, "A new order's cancel flag is 0, 1 or 2")
    if first.order_timeout < 0:
        raise RefusedError(Refusal.OTHER, "The timeout is negative")
    admission.check_no_hold_over(first.hold_over_date)
    admission.check_quantity(entry.quantity, book, server.parameters)
    return kind, Terms(
        instrument=book.contract.name,
        side=admission.read_side(entry.buy_or_sell),
        quantity=entry.quantity,
        account=first.principal,
        capacity=admission.read_capacity(entry.principal_agency),
    )


def _draft(server: Server, session: Session, book: Book, first: FirstOrder, entry: FirstOrder | OtherOrder) -> Order:
    kind, terms = read_terms(server, session, book, first, entry)
    if kind is OrderKind.ICEBERG:
        admission.check_quantity(first.iceberg_quantity, book, server.parameters)
        if first.iceberg_quantity < entry.quantity:
            raise RefusedError(Refusal.QUANTITY, "An iceberg's total is less than what it shows")
        terms = replace(terms, quantity=first.iceberg_quantity, show=entry.quantity)
    server.limits.check(session.dealer, book.contract, terms.quantity, on_screen=True)
    terms = priced(server, book, kind, terms, entry.order_value)
    order = server.engine.draft(book, terms, MEMBER, kind, session.dealer)
    order.label, order.second_reference = entry.user_reference, entry.additional_user_reference
    return order


def enter(server: Server, order: Order, first: _Leading) -> None:
    server.conduct.repeated_references += order.label in server.references
    server.references.add(order.label)
    for older in server.engine.live_orders() if first.cancel_flag else ():
        same_stack = (older.dealer, older.book, older.terms.side) == (order.dealer, order.book, order.terms.side)
        in_scope = first.cancel_flag == _Replaces.ALL or older.terms.account == order.terms.account
        if older.active and same_stack and in_scope:
            server.engine.cancel(older)
    server.engine.enter(order, first.order_timeout)
    if order.state is OrderState.REJECTED:
        raise admission.killed()


def cancel_all(server: Server, session: Session, request: CancelAllOrders) -> None:
    """Only the sender's own active orders. When there are none, nothing is said."""
    if request.cancel_flag not in tuple(_Scope):
        raise RefusedError(Refusal.CANCEL_FLAG, "The cancel flag runs from 0 to 4")
    scope, books = _Scope(request.cancel_flag), server.books_on(session.market)
    orders = [order for order in server.engine.live_orders() if order.active and order.dealer == session.dealer]
    if scope is not _Scope.MARKET:
        named, side = server.book(session, request.contract), admission.read_side(request.buy_or_sell)
        likeness = _LIKENESS[scope]
        books = [book for book in books if likeness(book) == likeness(named)]
        orders = [order for order in orders if order.terms.side is side]
        if scope is _Scope.TOP:
            orders = [order for order in named.side(side) if order in orders][:1]
    up = reachable(session, books)
    for order in orders:
        if order.book in up:
            server.engine.cancel(order)


_LIKENESS: dict[_Scope, Callable[[Book], object]] = {
    _Scope.TOP: lambda book: book,
    _Scope.CONTRACT: lambda book: book,
    _Scope.PRODUCT: lambda book: book.contract.product,
    _Scope.SECTOR: lambda book: book.contract.product.is_grain,
}
"""What a book must have in common with the one named to be in scope."""
