"""New spot orders, which come one to a message (7.11.2)."""

from protocol.model.terms import Side
from protocol.nutron.inputs.spot import InsertSpotOrder
from protocol.venue.nutron import admission, orders
from protocol.venue.nutron.book import IMMEDIATE, Book, Order
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos import claims
from protocol.venue.nutron.spot.naming import book_meant
from protocol.venue.nutron.subscriptions import reachable


def insert(server: Server, session: Session, request: InsertSpotOrder) -> None:
    """As in message 56, a fault in the contract draws a 125 and a fault in the order a 126."""
    for book in reachable(session, [book_meant(server, session, request, Refusal.UNKNOWN_CONTRACT_IN_ORDER)]):
        try:
            order = _draft(server, session, book, request)
            server.spot.admit(book)
            orders.enter(server, order, request)
        except RefusedError as error:
            orders.reject(session, book, request.user_reference, error)


def _draft(server: Server, session: Session, book: Book, request: InsertSpotOrder) -> Order:
    kind, terms = orders.read_terms(server, session, book, request, request)
    server.limits.check(session.dealer, book.contract, terms.quantity, on_screen=True)
    order = server.engine.draft(book, orders.priced(server, book, kind, terms, request.premium), MEMBER, kind)
    order.owner, order.timeout, order.must_deliver = session.dealer, request.order_timeout, request.must_deliver_today
    order.label, order.second_reference = request.user_reference, request.additional_user_reference
    if terms.side is Side.SELL:
        order.certificate = request.silo_receipt_number
        claims.check_sale(server, order.certificate, terms.account, book.contract, terms.quantity)
    if kind in IMMEDIATE and not server.spot.is_listed(book.contract):
        raise admission.killed()
    return order
