"""Which orders and amends the engine takes, and in which phases an order may work (Native 3.2)."""

from datetime import datetime, timedelta

from protocol.model.day import day_of
from protocol.model.instrument import Phase
from protocol.model.price import Price
from protocol.model.terms import OrderType, Peg, Side, Terms, TimeInForce
from protocol.venue.listings import Listing
from protocol.venue.matching.book import Book
from protocol.venue.matching.order import Order
from protocol.venue.refusals import Refusal, RefusedError, require

IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)

CALLS = frozenset(phase for phase in Phase if phase.is_auction) - {Phase.VOLUME_AUCTION}
"""The auctions that find a price."""
CONTINUOUS = frozenset({Phase.TRADING, Phase.CLOSING_PRICE_CROSS})
OPEN = CALLS | CONTINUOUS | {Phase.VOLUME_AUCTION}
"""In any other phase, orders can only be cancelled."""

ONLY_IN = {
    TimeInForce.OPG: frozenset({Phase.OPENING_AUCTION}),
    TimeInForce.GFA: CALLS,
    TimeInForce.GFX: frozenset({Phase.INTRADAY_AUCTION}),
    TimeInForce.ATC: frozenset({Phase.CLOSING_AUCTION}),
    TimeInForce.CPX: frozenset({Phase.CLOSING_PRICE_CROSS}),
    TimeInForce.GDX: frozenset({Phase.VOLUME_AUCTION}),
}

CROSS_ALLOWANCE_PERCENT = 10


def works_in(terms: Terms, phase: Phase) -> bool:
    return phase in ONLY_IN.get(terms.time_in_force, OPEN)


def check_new(terms: Terms, book: Book, now: datetime) -> None:
    _check_terms(terms, book, now)
    if terms.time_in_force is TimeInForce.OPG:
        # Unlike the other auction orders it is never parked: it is entered in its auction or not at all.
        require(book.phase is Phase.OPENING_AUCTION, Refusal.NOT_IN_THIS_PHASE)
    if terms.time_in_force in IMMEDIATE and terms.stop is None:
        require(book.phase in CONTINUOUS, Refusal.NOT_IN_THIS_PHASE)


def check_amend(order: Order, terms: Terms, book: Book, now: datetime) -> None:
    old = order.terms
    require(order.leaves > 0, Refusal.ORDER_IS_CLOSED)
    require(terms.side is old.side, Refusal.WRONG_SIDE_OR_INSTRUMENT)
    require(terms.type is old.type and terms.time_in_force is old.time_in_force, Refusal.NOT_AMENDABLE)
    _check_terms(terms, book, now)
    leaves = terms.quantity - order.filled
    require(leaves > 0 or terms.hidden, Refusal.NOTHING_WOULD_REMAIN)
    require(leaves <= 0 or leaves >= (terms.minimum or 0), Refusal.BELOW_OWN_MINIMUM)


def price_of_cross(terms: Terms, book: Book, *, adjustable: bool) -> Price:
    """The price asked for if the market allows it, or else an adjusted one (3.2.3)."""
    require(book.phase is Phase.TRADING, Refusal.NOT_IN_THIS_PHASE)
    _check_size_and_ticks(terms, book.listing)
    asked, bid, offer = terms.price or 0, book.bids.best, book.offers.best
    if bid is not None and offer is not None:
        fits, adjusted = bid <= asked <= offer, (bid + offer) // 2
    elif bid is not None:
        fits, adjusted = asked > bid, bid + book.listing.ticks.at(bid) // 2
    elif offer is not None:
        fits, adjusted = asked < offer, offer - book.listing.ticks.at(offer - 1) // 2
    else:
        reference = book.tape.reference
        fits, adjusted = 100 * abs(asked - reference) < CROSS_ALLOWANCE_PERCENT * reference, None
    if fits:
        return asked
    if not adjustable or adjusted is None:
        raise RefusedError(Refusal.CROSS_OUTSIDE_THE_SPREAD)
    return adjusted


def _check_terms(terms: Terms, book: Book, now: datetime) -> None:
    require(book.phase in OPEN, Refusal.NOT_IN_THIS_PHASE)
    _check_segment(terms, book.listing)
    _check_size_and_ticks(terms, book.listing)
    if terms.show is not None:
        require(book.listing.icebergs and terms.price is not None, Refusal.BAD_DISPLAY_QUANTITY)
    if terms.stop is not None or terms.peg is not None:
        require(terms.time_in_force not in ONLY_IN, Refusal.TIME_IN_FORCE_DOES_NOT_SUIT)
    if terms.peg is not None:
        far_side = Peg.OFFER if terms.side is Side.BUY else Peg.BID
        require(terms.peg is not far_side, Refusal.PEGGED_TO_THE_FAR_SIDE)
        require((terms.minimum or 0) >= book.listing.minimum_reserve, Refusal.BELOW_MINIMUM_RESERVE)
        require(terms.quantity >= (terms.minimum or 0), Refusal.BELOW_OWN_MINIMUM)
    if terms.good_till_date is not None:
        require(timedelta(0) <= terms.good_till_date - day_of(now) <= book.listing.longest_life, Refusal.BAD_EXPIRY)
    if terms.good_till_time is not None:
        require(terms.good_till_time > now, Refusal.BAD_EXPIRY)


def _check_segment(terms: Terms, listing: Listing) -> None:
    """The switches among the trading parameters (Reference Data 5.2.17)."""
    require(listing.market_orders or terms.type not in (OrderType.MARKET, OrderType.STOP), Refusal.TYPE_NOT_IN_SEGMENT)
    require(listing.stop_orders or terms.stop is None, Refusal.TYPE_NOT_IN_SEGMENT)
    require(listing.pegged_orders or terms.peg is None, Refusal.TYPE_NOT_IN_SEGMENT)
    require(listing.gtt_orders or terms.time_in_force is not TimeInForce.GTT, Refusal.TIME_IN_FORCE_NOT_IN_SEGMENT)


def _check_size_and_ticks(terms: Terms, listing: Listing) -> None:
    require(terms.quantity <= listing.maximum_quantity, Refusal.ABOVE_MAXIMUM_SIZE)
    require(terms.quantity >= listing.minimum_quantity, Refusal.BELOW_MINIMUM_SIZE)
    require(terms.quantity % listing.lot == 0, Refusal.NOT_IN_LOTS)
    for price in (terms.price, terms.stop):
        if price is not None:
            require(price % listing.ticks.at(price) == 0, Refusal.OFF_TICK)
