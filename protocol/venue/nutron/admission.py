"""What an order must satisfy before the engine sees it (7.3.4, 12.1)."""

from datetime import date

from protocol.model.price import SCALE, Price, decimal
from protocol.model.terms import Capacity, Side
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.venue.nutron.book import IMMEDIATE, Book, OrderKind
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.listings import PREMIUM_TICK
from protocol.venue.nutron.parameters import MEMBER, NutronParameters
from protocol.venue.nutron.refusals import Refusal, RefusedError, shard_down

_SIDES = {letter: side for side, letter in SIDE_LETTERS.items()}
_CAPACITIES = {letter: capacity for capacity, letter in CAPACITY_LETTERS.items()}
_REFERENCE_LENGTH = 9
_WIDEST_PREMIUM = 10_000 * SCALE


def read_side(letter: str) -> Side:
    if letter not in _SIDES:
        raise RefusedError(Refusal.SIDE, "The side is neither B nor S")
    return _SIDES[letter]


def read_capacity(letter: str) -> Capacity:
    if letter not in _CAPACITIES:
        raise RefusedError(Refusal.CAPACITY, "The capacity is neither A nor P")
    return _CAPACITIES[letter]


def read_kind(number: int, book: Book) -> OrderKind:
    """Types do not combine."""
    if number not in tuple(OrderKind):
        raise RefusedError(Refusal.UNKNOWN_ORDER_TYPE, f"There is no order type {number}")
    kind, product = OrderKind(number), book.contract.product
    if book.contract.basis and kind not in (OrderKind.NORMAL, *IMMEDIATE):
        raise RefusedError(Refusal.ORDER_TYPE_NOT_ALLOWED, f"A spot contract takes no orders of type {number}")
    if kind is OrderKind.ICEBERG and not product.icebergs:
        raise RefusedError(Refusal.ORDER_TYPE_NOT_ENABLED, f"{product.code} takes no icebergs")
    if kind is OrderKind.ALL_OR_NOTHING and not product.special_orders:
        raise RefusedError(Refusal.ALL_OR_NOTHING_NOT_ALLOWED, f"{product.code} takes no all-or-nothing orders")
    if kind in (OrderKind.STOP, OrderKind.AT_BEST, OrderKind.AT_CLOSE) and not product.special_orders:
        raise RefusedError(Refusal.ORDER_TYPE_NOT_ALLOWED, f"{product.code} takes no orders of type {number}")
    return kind


def check_trading(engine: Engine, book: Book) -> None:
    if book.contract.shard.down:
        raise shard_down(book.contract.shard.number)
    if not engine.open:
        raise RefusedError(Refusal.CLOSED, "The market has closed")


def check_sender(member: str, dealer: str, logged_on: str, acts_for: str = MEMBER) -> None:
    if member != acts_for:
        raise RefusedError(Refusal.WRONG_MEMBER, f"This logon acts only for member {acts_for}")
    if not dealer:
        raise RefusedError(Refusal.NO_DEALER, "The dealer is blank")
    if dealer != logged_on:
        raise RefusedError(Refusal.WRONG_DEALER, f"This logon acts only for dealer {logged_on}")


def check_references(reference: str, second_reference: str) -> None:
    if len(reference) != _REFERENCE_LENGTH or not is_text(reference + second_reference):
        raise RefusedError(Refusal.REFERENCE, f"A reference is {_REFERENCE_LENGTH} characters of plain text")


def is_text(text: str) -> bool:
    return text.isascii() and text.isprintable()


def check_quantity(quantity: int, book: Book, parameters: NutronParameters, *, new: bool = True) -> None:
    lot = book.contract.product.lot
    if quantity < 1:
        raise RefusedError(Refusal.QUANTITY if new else Refusal.NEW_QUANTITY, "The quantity must be 1 or more")
    if quantity < lot:
        raise RefusedError(Refusal.BELOW_LOT, f"The quantity is less than one lot of {lot}")
    if quantity % lot:
        raise RefusedError(Refusal.NOT_WHOLE_LOTS, f"The quantity is not in whole lots of {lot}")
    if quantity > parameters.largest_order:
        raise RefusedError(Refusal.OVER_MARGIN_LIMIT, f"Your margin covers {parameters.largest_order} contracts")


def check_price(price: Price, book: Book, engine: Engine) -> None:
    contract, product = book.contract, book.contract.product
    tick = PREMIUM_TICK if contract.basis else product.tick
    if price % tick:
        raise RefusedError(Refusal.PRICE_FORMAT, f"The price is not in steps of {decimal(tick)}")
    if contract.basis:
        check_premium(price)
    elif contract.near and contract.far:
        near, far = engine.books[contract.near.name], engine.books[contract.far.name]
        if near.in_auction or far.in_auction:
            raise RefusedError(Refusal.LEG_IN_AUCTION, "One month of the spread is in auction")
        if not far.within_limits(near.reference - price):
            raise RefusedError(Refusal.SPREAD_PRICE, "At that spread the far month would be past its daily limit")
    elif price <= 0:
        raise RefusedError(Refusal.PRICE_NOT_POSITIVE, "The price must be above zero")
    elif contract.near and price > engine.books[contract.near.name].previous_close:
        raise RefusedError(Refusal.OUTSIDE_LIMITS, "The premium is more than the future's price")
    elif contract.is_future and not book.within_limits(price):
        low, high = (decimal(book.previous_close + sign * product.daily_limit) for sign in (-1, 1))
        raise RefusedError(Refusal.OUTSIDE_LIMITS, f"Today's limits are {low} and {high}")


def check_premium(premium: Price) -> None:
    """Grain may be worth less at a silo than on the futures market, or just the same."""
    if abs(premium) > _WIDEST_PREMIUM:
        raise RefusedError(Refusal.OUTSIDE_LIMITS, f"A premium is within {decimal(_WIDEST_PREMIUM)} of zero")


def check_no_hold_over(until: date | None) -> None:
    if until:
        raise RefusedError(Refusal.ORDER_TYPE_NOT_ENABLED, "No order can be held over")


def killed() -> RefusedError:
    return RefusedError(Refusal.KILLED, "Too little is there at that price, so the order is killed")
