"""Two-sided quotes: one message, which the exchange and the blotter both take for two orders (Native 3.3)."""

from collections.abc import Callable, Iterable
from datetime import datetime

from msgspec.structs import replace

from protocol.desk import rules
from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.rules import Concern, Proposal
from protocol.model import events as e
from protocol.model.instrument import gateway_of
from protocol.model.price import decimal, spaced
from protocol.model.terms import Side, Terms


def sides_in(desk: Desk, instrument: str) -> dict[Side, Order]:
    """The live sides of our quote in an instrument."""
    ours = (order for order in desk.blotter.live.values() if order.terms.quote and order.terms.instrument == instrument)
    return {order.terms.side: order for order in ours}


def with_other_sides(desk: Desk, orders: Iterable[Order]) -> list[Order]:
    """Cancelling either side of a quote pulls both."""
    meant: list[Order] = []
    for order in orders:
        meant += [*sides_in(desk, order.terms.instrument).values(), order] if order.terms.quote else [order]
    return list(dict.fromkeys(meant))


def standing(desk: Desk, instrument: str) -> w.Quote:
    """The quote as the dealer last asked for it, less what has been filled. Raises InputError."""
    sides, symbol = sides_in(desk, instrument), desk.market[instrument].symbol
    if len(sides) < len(Side) or any(order.pending == "cancel" for order in sides.values()):
        cause = f"One side of your quote in {symbol} has gone" if len(sides) == 1 else f"You have no quote in {symbol}"
        raise w.InputError(f"{cause}. Enter both sides, as in: quote {symbol} 100 @ BID / 100 @ OFFER")
    quote = w.Quote(*(_left(sides[side]) for side in Side))
    if quote.bid.account != quote.offer.account:
        # An update has been heard of for one side alone, and the message has one account for both.
        raise w.InputError(f"The account of your quote in {symbol} is uncertain. Enter both sides again.")
    return quote


def moved(desk: Desk, instrument: str, bid: int, offer: int) -> w.Quote:
    """With each side so many ticks higher. Raises InputError."""
    quote, tick = standing(desk, instrument), desk.market[instrument].tick
    ticks = zip(quote, (bid, offer), strict=True)
    return w.Quote(*(replace(terms, price=(terms.price or 0) + count * tick) for terms, count in ticks))


def widened(desk: Desk, instrument: str, ticks: int) -> w.Quote:
    """Each side steps back from the other. In a book of yields, that is the other way about."""
    book = desk.market.books.get(instrument)
    away = -ticks if book and book.inverse else ticks
    return moved(desk, instrument, -away, away)


def review(desk: Desk, wish: w.Quote, now: datetime) -> Review:
    instrument, live = desk.market[wish.bid.instrument], sides_in(desk, wish.bid.instrument)
    spelt = (f"{spaced(terms.quantity)} @ {decimal(terms.price or 0, instrument.decimals)}" for terms in wish)
    headline = f"QUOTE {instrument.symbol} {' / '.join(spelt)} {instrument.unit}"
    particulars = [f"replaces orders {' and '.join(str(each.number) for each in live.values())}"] * bool(live)
    particulars += [*["named"] * wish.bid.named, f"account {wish.bid.account}", wish.bid.capacity.value]
    proposals = [
        Proposal(desk, _total(terms, live.get(terms.side)), instrument, now, live.get(terms.side)) for terms in wish
    ]
    refusal = (
        rules.KILLED
        if desk.killed
        else _being_pulled(live.values())
        or _crossed(desk, wish)
        or next(filter(None, map(rules.object_to, proposals)), None)
    )
    cautions = (
        each for proposal in proposals for each in rules.cautions(proposal) if each.concern is not Concern.REPEAT
    )
    value = max(Proposal(desk, terms, instrument, now).stated_value or 0 for terms in wish) or None
    return Review(headline, tuple(particulars), value, refusal, () if refusal else tuple(dict.fromkeys(cautions)))


def request(desk: Desk, wish: w.Quote, next_id: Callable[[str], str]) -> e.NewQuote:
    """A side that is live is amended, and one that is not is a new order."""
    client_id, live = next_id(gateway_of(wish.bid.instrument)), sides_in(desk, wish.bid.instrument)
    numbers = iter(desk.blotter.free_numbers(2))

    def side(terms: Terms) -> e.NewOrder | e.AmendOrder:
        own_id, order = e.side_id(client_id, terms.side), live.get(terms.side)
        if order is None:
            return e.NewOrder(own_id, next(numbers), terms)
        return e.AmendOrder(
            own_id, order.number, _total(terms, order), order.order_id, order.client_id, leaves=terms.quantity
        )

    return e.NewQuote(client_id, side(wish.bid), side(wish.offer))


def _left(order: Order) -> Terms:
    if order.amend:
        return replace(order.amend.terms, quantity=max(order.amend.terms.quantity - order.filled, 1))
    return replace(order.terms, quantity=order.leaves)


def _total(terms: Terms, order: Order | None) -> Terms:
    return replace(terms, quantity=terms.quantity + order.filled) if order else terms


def _being_pulled(sides: Iterable[Order]) -> str | None:
    if any(order.pending == "cancel" for order in sides):
        return "Your last quote is still being pulled, and this one would go with it. Try again once it has gone."
    return None


def _crossed(desk: Desk, wish: w.Quote) -> str | None:
    book = desk.market.books.get(wish.bid.instrument)
    gap = ((wish.offer.price or 0) - (wish.bid.price or 0)) * (-1 if book and book.inverse else 1)
    if gap > 0:
        return None
    side = "above" if book and book.inverse else "below"
    return f"That quote would trade with itself. Its bid comes first, and must be {side} its offer."
