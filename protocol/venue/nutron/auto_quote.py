"""Quotes a single-stock future for a dealer (10.1). The share is taken to stand at the future's previous close."""

from functools import partial

from protocol.model.price import SCALE, Price
from protocol.model.terms import Side, Terms
from protocol.nutron.inputs.orders import AutoQuote
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron import admission
from protocol.venue.nutron.book import Book, Order, OrderKind
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

_SIDES = {"B": (Side.BUY,), "S": (Side.SELL,), "D": tuple(Side), "N": ()}
_LOOK_EVERY = 0.5


def serve(server: Server, session: Session, request: AutoQuote) -> None:
    """Stopping leaves its orders in the book, since the specification does not say that they go."""
    book = server.book(session, request.contract)
    admission.check_sender(request.member, request.dealer, session.dealer)
    if not book.contract.product.share or not book.contract.is_future or request.buy_or_sell.upper() not in _SIDES:
        raise RefusedError(Refusal.OTHER, "That contract has no auto quote, or the side is not B, S, D or N")
    key, sides = (session.dealer, book.contract.name), _SIDES[request.buy_or_sell.upper()]
    if not sides:
        server.auto_quotes.pop(key, None)
        return
    admission.check_trading(server.engine, book)
    server.clients.check_principal(request.principal)
    if not 0 < request.minimum_contracts <= request.maximum_contracts or request.total_contracts < 1:
        raise RefusedError(Refusal.QUANTITY, "The minimum, maximum and total do not agree")
    earlier = server.auto_quotes.get(key)
    for order in server.engine.live_orders() if earlier else ():
        if earlier and (order.dealer, order.book, order.label) == (session.dealer, book, earlier.user_reference):
            server.engine.cancel(order)
    server.auto_quotes[key] = request
    _look(server, book, request, session.dealer, {side: [] for side in sides})


def _look(server: Server, book: Book, request: AutoQuote, dealer: str, placed: dict[Side, list[Order]]) -> None:
    if server.auto_quotes.get((dealer, book.contract.name)) is not request:
        return
    for side, orders in placed.items():
        traded = sum(order.filled for each in placed.values() for order in each)
        quantity = min(int(request.maximum_contracts) // SCALE, request.total_contracts - traded)
        level = sum(order.state is OrderState.FILLED for order in orders)
        price = _price(server, book, request, side, level, quantity)
        is_due = not any(order.active for order in orders) and level <= request.rebid_counts
        if is_due and quantity * SCALE >= request.minimum_contracts and book.within_limits(price):
            terms = Terms(
                instrument=book.contract.name, side=side, quantity=quantity, account=request.principal, price=price
            )
            orders.append(order := server.engine.draft(book, terms, MEMBER, OrderKind.NORMAL, dealer))
            order.label = request.user_reference
            server.engine.enter(order)
    server.engine.settle()
    server.clock.after(_LOOK_EVERY, partial(_look, server, book, request, dealer, placed))


def _price(server: Server, book: Book, request: AutoQuote, side: Side, level: int, quantity: int) -> Price:
    """Carried to expiry, less the dividend, and then less favourable by the fees and a tick for each step."""
    product, share = book.contract.product, book.contract.listing.previous_close
    rate = int(request.buy_interest_rate if side is Side.BUY else request.sell_interest_rate)
    days = (book.contract.expiry - server.today).days
    fair = share + share * rate * days // (100 * SCALE * 365) - int(request.dividend)
    fees = share * int(request.percent) // (100 * SCALE)
    fees += (int(request.contract_fee) + int(request.trade_fee) // max(quantity, 1)) // product.size
    price = fair - side.sign * (fees + level * request.rebid_factor * product.tick)
    return price - price % product.tick + product.tick * (side is Side.SELL)
