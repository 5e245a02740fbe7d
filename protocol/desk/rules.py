"""What refuses an order, and what asks first. Every route to the exchange passes through `object_to`."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from enum import Enum, auto
from itertools import product
from typing import NamedTuple, Protocol

from protocol.desk.desk import Desk
from protocol.desk.limits import Limit
from protocol.desk.market import Reference
from protocol.desk.orders import Order
from protocol.desk.risk.exposure import exposure, legs
from protocol.desk.segment_rules import against_the_calendar, against_the_segment
from protocol.desk.silos import spot
from protocol.desk.wishes import InputError
from protocol.desk.words import TIMES_IN_FORCE, in_both_units
from protocol.model.events import State
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import SCALE, Amount, Price, decimal, divide, rand, rounded, spaced
from protocol.model.terms import OrderType, Peg, Side, Terms

REPEAT_WITHIN = timedelta(seconds=10)

KILLED = "The kill switch is on, so new orders and amends are refused. To trade again, enter: resume"

_MAY_BE_ZERO = (Kind.SPREAD, Kind.SPOT)


class Earlier(Protocol):
    """Stands in for the desk's live orders, where others that have not been sent count too."""

    def exposure(self, key: str, side: Side, account: str | None) -> int: ...

    def rivals(self, terms: Terms) -> dict[Order, str]:
        """Those that an order would meet first, each with what to call it."""


class Proposal(NamedTuple):
    """An order, or an amend of one, that is about to be sent."""

    desk: Desk
    terms: Terms
    instrument: Instrument
    now: datetime
    amends: Order | None = None
    earlier: Earlier | None = None

    @property
    def to_trade(self) -> int:
        return self.terms.quantity - (self.amends.filled if self.amends else 0)

    @property
    def prices(self) -> list[Price]:
        price, stop = self.terms.price, self.terms.stop
        limit = [] if price is None else [price]
        return limit if stop is None else [*limit, stop]

    @property
    def value(self) -> Amount | None:
        """At the highest price that the order names or, where it may trade there, the market's."""
        terms, prices = self.terms, self.prices
        if self.instrument.leg_price is not None:
            prices.append(self.instrument.leg_price)
        may_trade_higher = terms.price is None or terms.side is Side.SELL or terms.follows_the_market
        if may_trade_higher and (reference := self.desk.market.reference(terms.instrument)):
            prices.append(reference.price)
        if self.instrument.kind is Kind.SPOT:
            return self._with_its_future(max(prices, default=0))
        return self._at(max(map(abs, prices))) if prices else None

    @property
    def stated_value(self) -> Amount | None:
        price = self.terms.price
        if self.instrument.kind is Kind.SPOT:
            return self._with_its_future(price or 0)
        is_plain = self.instrument.leg_price is None and not self.terms.follows_the_market
        return self.value if price is None or not is_plain else self._at(abs(price))

    def _at(self, price: Price) -> Amount | None:
        worth = self.desk.market.worth(self.terms.instrument, price)
        return None if worth is None else self.instrument.in_rand(worth * self.terms.quantity)

    def _with_its_future(self, premium: Price) -> Amount | None:
        future = next(map(self.desk.market.reference, self.instrument.legs), None)
        return future and self.instrument.in_rand(abs(future.price + premium) * self.terms.quantity)


class Concern(Enum):
    REPEAT = auto()
    THROUGH_THE_MARKET = auto()
    OWN_ORDER = auto()
    STALE_BOOK = auto()
    CANNOT_BE_UNDONE = auto()
    SOME_LEFT = auto()
    UNATTENDED = auto()
    WHOLE_FIRM = auto()
    CLIENTS_DEAL = auto()
    UNUSABLE = auto()


class Caution(NamedTuple):
    """A warning: the dealer may go ahead, but is asked first."""

    concern: Concern
    text: str


def tradable(proposal: Proposal) -> str | None:
    terms, instrument = proposal.terms, proposal.instrument
    if terms.instrument not in proposal.desk.market.books and not (instrument.kind is Kind.SPOT and instrument.legs):
        return f"No feed has listed {instrument.symbol} yet, so the order cannot be valued. Check the feed."
    if not instrument.order_types:
        return f"{instrument.symbol} is only watched. To trade it, set `gateway` on its feed."
    if terms.type not in instrument.order_types:
        misleads = terms.stop is not None and OrderType.FOLLOW in instrument.order_types
        why = " What that market calls a stop is no stop-loss: it withdraws an order, and here is `follow`." * misleads
        return f"{instrument.symbol} takes no {terms.type} orders.{why} It takes: {', '.join(instrument.order_types)}."
    if (terms.named or terms.fx_auction or terms.quote) and not instrument.takes_quotes:
        return f"{instrument.symbol} takes no {'named orders' if terms.named else 'quotes, and has no FX auction'}."
    if terms.time_in_force not in instrument.times_in_force:
        lasts = TIMES_IN_FORCE[terms.time_in_force]
        return f"{instrument.symbol} takes no {lasts} orders. It takes: {', '.join(instrument.times_in_force)}."
    return None


def coherent(proposal: Proposal) -> str | None:
    terms = proposal.terms
    if terms.peg and terms.minimum is None:
        return "A pegged order needs a least execution. Add one, as in: min 1000."
    if terms.trail is not None and (terms.trail <= 0 or terms.trail % proposal.instrument.tick):
        return f"A stop trails by a whole number of ticks of {decimal(proposal.instrument.tick)}, and by one at least."
    if terms.show is not None and proposal.instrument.takes_quotes:
        return f"{proposal.instrument.symbol} takes no icebergs. Take out `show`."
    if terms.minimum is not None and not terms.peg:
        return "Only a pegged order takes a minimum quantity. Take out `min`, or use `fok`."
    if terms.minimum is not None and terms.minimum > terms.quantity:
        return f"The minimum of {spaced(terms.minimum)} is more than the order. Lower it."
    if terms.peg is (Peg.OFFER if terms.side is Side.BUY else Peg.BID):
        return "A buy pegs to the mid or the bid, and a sell to the mid or the offer."
    if terms.show is not None and (terms.hidden or terms.price is None):
        return "Only a visible order with a limit can be an iceberg. Take out `show`."
    if terms.show is not None and terms.show > terms.quantity and not proposal.amends:
        return f"It cannot show {spaced(terms.show)} of {spaced(terms.quantity)}. Show less."
    return None


def in_its_segment(proposal: Proposal) -> str | None:
    return against_the_segment(proposal.desk.market, proposal.terms, proposal.instrument)


def on_spot(proposal: Proposal) -> str | None:
    terms, symbol = proposal.terms, proposal.instrument.symbol
    if proposal.instrument.kind is not Kind.SPOT:
        return (
            f"{symbol} is no spot market, so it takes no certificate or delivery."
            if terms.certificate or terms.deliver_today
            else None
        )
    if proposal.value is None:
        return f"The future that {symbol} is priced against has no price, so the order cannot be valued."
    try:
        spot.check(proposal.desk, terms, proposal.amends)
    except InputError as error:
        return str(error)
    return None


def lifetime(proposal: Proposal) -> str | None:
    terms = proposal.terms
    if terms.good_till_date:
        return against_the_calendar(proposal.desk.market, terms.good_till_date, proposal.instrument)
    if terms.good_till_time and terms.good_till_time <= proposal.now:
        return f"{terms.good_till_time:%H:%M} has passed: it is {proposal.now:%H:%M} in Johannesburg."
    return None


def quantity_limit(proposal: Proposal) -> str | None:
    quantity, instrument = proposal.terms.quantity, proposal.instrument
    for limit in _limits_on(proposal, "max_order_quantity"):
        if quantity > limit.value:
            return f"A quantity of {spaced(quantity)} is above the limit of {spaced(limit.value)} ({limit.setting})."
    if quantity % instrument.lot:
        below = quantity - quantity % instrument.lot
        nearest = " or ".join(spaced(each) for each in (below, below + instrument.lot) if each)
        lots = f"{instrument.symbol} trades in lots of {instrument.lot}"
        return f"{lots}, and {spaced(quantity)} is not a multiple. Use {nearest}."
    return None


def is_banded_in_ticks(instrument: Instrument, reference: Price) -> bool:
    """Where a price may be zero or less, or is a premium, a percentage of it says nothing."""
    return reference <= 0 or instrument.kind in _MAY_BE_ZERO or instrument.is_option


def price_band(proposal: Proposal) -> str | None:
    instrument, limits = proposal.instrument, proposal.desk.limits
    reference = proposal.desk.market.reference(proposal.terms.instrument)
    if reference is None:
        return (
            f"{instrument.symbol} has no last trade and no previous close, so there is no reference price "
            "to value the order or check it against."
        )
    if instrument.unit is Unit.VOLATILITY and proposal.value is None:
        return f"The future of {instrument.symbol} has no price, so the order cannot be valued."
    for price in proposal.prices:
        distance = abs(price - reference.price)
        if price <= 0 and instrument.kind not in _MAY_BE_ZERO and reference.price > 0:
            return f"A price of {instrument.symbol} must be above zero."
        if is_banded_in_ticks(instrument, reference.price):
            limit = limits.narrowest("price_band_ticks", instrument)
            if limit and distance > limit.value * instrument.tick:
                refusal = _outside(price, f"{distance // instrument.tick} ticks", reference)
                return f"{refusal} {limit.value} ({limit.setting})."
            continue
        limit = limits.narrowest("price_band_percent", instrument)
        if limit and distance * 100 * SCALE > limit.value * reference.price:
            percent = decimal(rounded(divide(distance * 100 * SCALE, reference.price), 1))
            refusal = f"{_outside(price, f'{percent}%', reference)} {decimal(limit.value)}%"
            if instrument.unit is Unit.CENTS and 50 * price < reference.price < 200 * price:
                return f"{refusal}. {instrument.symbol} is priced in cents: {in_both_units(100 * price, instrument)}."
            return f"{refusal} ({limit.setting})."
    return None


def _outside(price: Price, how_far: str, reference: Reference) -> str:
    where = f"{'above' if price > reference.price else 'below'} {reference.source}, {decimal(reference.price)}"
    return f"{decimal(price)} is {how_far} {where}: outside the price band of"


def on_tick(proposal: Proposal) -> str | None:
    ticks = proposal.instrument.ticks
    for price in proposal.prices:
        if not price % ticks.at(price):
            continue
        irregular = proposal.desk.market.almanac.share(proposal.instrument).rules.irregular
        if not (irregular and len(decimal(price).partition(".")[2]) == irregular):
            nearest = f"{decimal(ticks.floor(price))} or {decimal(ticks.ceiling(price))}"
            return f"{decimal(price)} is off the tick of {decimal(ticks.at(price))}. Use {nearest}."
    return None


def value_limit(proposal: Proposal) -> str | None:
    value = proposal.value
    for limit in _limits_on(proposal, "max_order_value"):
        if value is not None and value > limit.value:
            return f"A value of {rand(value)} is above the limit of {rand(limit.value)} ({limit.setting})."
    return None


def _limits_on(proposal: Proposal, name: str) -> list[Limit]:
    """An order's own and, for a strategy, any that is set for one of its legs alone."""
    limits, market, instrument = proposal.desk.limits, proposal.desk.market, proposal.instrument
    own = [limit] if (limit := limits.narrowest(name, instrument)) else []
    if not instrument.legs:
        return own
    of_legs = filter(None, (limits.narrowest(name, market[key]) for key, _ in legs(proposal.terms, instrument)))
    return [*own, *(each for each in of_legs if not each.scope.holds(instrument))]


def _exposure(proposal: Proposal, key: str, side: Side, account: str | None) -> int:
    """With this order filled too. An auto quote that is being replaced gives way to the new one."""
    if proposal.earlier:
        return proposal.earlier.exposure(key, side, account) + proposal.to_trade
    others = exposure(proposal.desk, key, side, account, but=proposal.amends, auto_quotes=not proposal.terms.quote)
    return others + proposal.to_trade


def position_limit(proposal: Proposal) -> str | None:
    if not proposal.desk.limits.has("max_position"):
        return None
    # The desk as a whole is checked too, or a new account would start with a fresh limit.
    for (key, side), account in product(legs(proposal.terms, proposal.instrument), (proposal.terms.account, None)):
        instrument = proposal.desk.market[key]
        limit = proposal.desk.limits.narrowest("max_position", instrument)
        if limit and (reach := _exposure(proposal, key, side, account)) > limit.value:
            return (
                f"With working orders, {f'account {account}' if account else 'the desk'} could be "
                f"{'long' if side is Side.BUY else 'short'} {spaced(reach)} "
                f"{instrument.symbol}: above the position limit of {spaced(limit.value)} ({limit.setting})."
            )
    return None


def daily_loss(proposal: Proposal) -> str | None:
    terms, instrument = proposal.terms, proposal.instrument
    if not proposal.desk.limits.has("max_daily_loss"):
        return None
    for limit in proposal.desk.limits.every("max_daily_loss", instrument):
        loss = -proposal.desk.profit(limit.scope.holds)
        exposures = (_exposure(proposal, key, side, terms.account) for key, side in legs(terms, instrument))
        if loss > 0 and loss >= limit.value and max(exposures) > 0:
            return (
                f"Today's loss of {rand(loss)} has reached the daily loss limit of {rand(limit.value)} "
                f"({limit.setting}). Only orders that reduce a position are taken."
            )
    return None


def order_rate(proposal: Proposal) -> str | None:
    desk = proposal.desk
    limit = desk.limits.narrowest("max_orders_a_minute", proposal.instrument)
    if limit is None or len(desk.recent) < limit.value:
        return None
    since = proposal.now - timedelta(minutes=1)
    if sum(at > since and limit.scope.holds(desk.market[key]) for at, key in desk.recent) >= limit.value:
        return f"The limit of {limit.value} orders a minute is reached ({limit.setting}). Wait, and send it again."
    return None


OF_SIZE = (quantity_limit, value_limit, position_limit, daily_loss, order_rate)
"""Those that can be applied to an order whose price the exchange will set."""
RULES: tuple[Callable[[Proposal], str | None], ...] = (
    tradable,
    coherent,
    in_its_segment,
    on_spot,
    lifetime,
    quantity_limit,
    price_band,
    on_tick,
    value_limit,
    position_limit,
    daily_loss,
    order_rate,
)


def object_to(proposal: Proposal) -> str | None:
    for rule in RULES:
        if objection := rule(proposal):
            return objection
    return None


def cautions(proposal: Proposal) -> Iterator[Caution]:
    desk, terms, symbol = proposal.desk, proposal.terms, proposal.instrument.symbol
    last = desk.last_order
    repeats = last and last.terms == terms and proposal.now - last.time <= REPEAT_WITHIN
    if last and repeats and not proposal.amends and last.state is not State.REJECTED:
        yield Caution(Concern.REPEAT, f"This repeats order {last.number}.")
    book = desk.market.books.get(terms.instrument)
    if book is None:
        return
    if stale := book.stale:
        yield Caution(Concern.STALE_BOOK, f"The book of {symbol} is STALE.")
    if terms.type is OrderType.CROSS or terms.stop is not None or terms.peg or terms.follows_the_market or terms.held:
        return
    if proposal.amends and proposal.amends.terms.price == terms.price and not proposal.amends.terms.held:
        return

    def reaches(price: Price | None) -> int:
        """Above zero where this order is priced through `price`, and zero where it just meets it."""
        if terms.price is None or price is None:
            return 1
        return (terms.price - price) * terms.side.sign * (-1 if book.inverse else 1)

    in_auction = book.phase is not None and book.phase.is_auction
    touch = book.indicative.price if in_auction and book.indicative else book.best(terms.side.other)
    if terms.price is not None and touch is not None and not (stale or terms.fx_auction) and reaches(touch) > 0:
        name = "indicative price" if in_auction and book.indicative else "offer" if terms.side is Side.BUY else "bid"
        at = decimal(touch, proposal.instrument.decimals)
        yield Caution(Concern.THROUGH_THE_MARKET, f"The price is through the market: the {name} is {at}.")
    rivals = proposal.earlier.rivals(terms) if proposal.earlier else None
    for order in desk.blotter.live_on(terms.instrument, terms.side.other) if rivals is None else rivals:
        if order.terms.side is terms.side or order.terms.instrument != terms.instrument:
            continue
        is_replaced = terms.quote and order.terms.quote
        is_apart = order.terms.fx_auction != terms.fx_auction
        if is_replaced or is_apart or order.state in (State.PARKED, State.SUSPENDED):
            continue
        if reaches(book.best(order.terms.side) if order.terms.follows_the_market else order.terms.price) >= 0:
            which = rivals[order] if rivals else f"your own order {order.number}"
            yield Caution(Concern.OWN_ORDER, f"It could trade with {which}.")
            return
