"""Which orders a cancel means, and the fewest messages that reach them. No limit ever blocks one."""

from collections.abc import Callable, Iterable, Iterator

from protocol.desk import quotes, words
from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.rfq.negotiation import Rfq
from protocol.desk.rules import Caution, Concern
from protocol.model import events as e
from protocol.model.basis import is_spot
from protocol.model.events import Reach
from protocol.model.instrument import Instrument, gateway_of
from protocol.model.text import plural

_Pool = tuple[bool, bool]
"""Whether it holds quotes, and whether it is the FX auction's. One mass cancel empties one."""
_PLAIN: _Pool = (False, False)
_POOLS = (_PLAIN, (True, False), (False, True))


def is_swept(order: Order) -> bool:
    """Nothing says that a mass cancel reaches spot orders, so each of those has a cancel of its own."""
    return not is_spot(order.terms.instrument)


def targets(desk: Desk, wish: w.Wish) -> list[Order]:
    """The orders that a wish would cancel: those that are live, and those that an update would bring back."""
    live = desk.blotter.live | {order.number: order for order in desk.blotter.reviving()}
    match wish:
        case w.Cancel(numbers):
            return quotes.with_other_sides(desk, (live[number] for number in numbers if number in live))
        case w.CancelAll():
            return quotes.with_other_sides(desk, (order for order in live.values() if _is_meant(desk, wish, order)))
        case w.Kill():
            return list(live.values())
    return []


def rfqs_quoted(desk: Desk, wish: w.Wish) -> list[Rfq]:
    """The RFQs in which a wish would withdraw a quote of ours."""
    if not isinstance(wish, w.CancelAll) or wish.automatic:
        return []
    quoted = (rfq for rfq in desk.rfqs.live.values() if any(wish.side in (None, quote.side) for quote in rfq.ours))
    return [
        rfq for rfq in quoted if _reaches(wish, desk.market[rfq.instrument]) and wish.gateway in (None, rfq.gateway)
    ]


def auto_quoted(desk: Desk, wish: w.Wish) -> list[str]:
    """The instruments in which a wish would stop an auto quote, which would otherwise put its orders back."""
    if isinstance(wish, w.Cancel):
        placed = map(desk.auto_quotes.start_of, targets(desk, wish))
        return sorted({each.instrument for each in placed if each and desk.auto_quotes.is_in_force(each)})
    if not isinstance(wish, w.CancelAll):
        return []
    if wish.automatic and wish.instrument and gateway_of(wish.instrument) in desk.market.firms:
        return [wish.instrument]
    starts = (each for quote in desk.auto_quotes.running.values() for each in quote.starts)
    meant = (each for each in starts if wish.side in (None, *each.sides) and wish.gateway in (None, each.gateway))
    return sorted({each.instrument for each in meant if _reaches(wish, desk.market[each.instrument])})


def gateways(desk: Desk, wish: w.CancelAll) -> list[str]:
    """Those that have anything for a mass cancel. Other dealers' orders may be wherever the wish reaches."""
    if not wish.firm:
        return sorted({order.gateway for order in targets(desk, wish) if is_swept(order)})
    if wish.instrument:
        return [gateway_of(wish.instrument)]
    return sorted({each.gateway for each in _listed(desk, wish) if each.order_types})


def sweeps(
    desk: Desk, wish: w.CancelAll, gateway: str, next_id: Callable[[str], str], *, every_pool: bool = False
) -> Iterator[e.MassCancel]:
    """None where no mass cancel fits the wish exactly. Each must be applied before the next is made."""
    listed = [each for each in _listed(desk, wish) if each.gateway == gateway]
    underlyings = {each.underlying_id for each in listed} if wish.reach is Reach.UNDERLYING else {0}
    if wish.side or wish.automatic or (wish.reach is Reach.UNDERLYING and not all(underlyings)):
        return
    has_pools = any(each.takes_quotes for each in listed)
    ours = [order for order in targets(desk, wish._replace(gateway=gateway)) if is_swept(order)]
    for pool in _POOLS:
        is_blind = (every_pool or wish.firm) and (has_pools or pool == _PLAIN)
        in_pool = [order for order in ours if (order.terms.quote, order.terms.fx_auction) == pool]
        # An auto quote's orders lie among the ordinary ones, which a cancel of quotes must spare.
        is_meant = (in_pool or is_blind) and (pool[0] or not wish.quotes)
        for underlying in sorted(underlyings) if is_meant else ():
            within = (o for o in in_pool if underlying in (0, desk.market[o.terms.instrument].underlying_id))
            yield e.MassCancel(
                next_id(gateway),
                gateway,
                wish.instrument,
                tuple(order.number for order in within),
                reach=wish.reach,
                segment=wish.name if wish.reach is Reach.SEGMENT else "",
                underlying_id=underlying,
                firm=wish.firm,
                quotes=pool[0],
                fx_auction=pool[1],
            )


def review(desk: Desk, wish: w.Cancel | w.CancelAll) -> Review:
    market, meant = desk.market, targets(desk, wish)
    if isinstance(wish, w.CancelAll):
        return _review_all(desk, wish, meant)
    stops = ("stops its auto quote",) * bool(auto_quoted(desk, wish))
    if len(meant) == 1:
        return Review(f"CANCEL {words.brief(meant[0], market[meant[0].terms.instrument])}", stops)
    numbers = list(dict.fromkeys((*wish.orders, *(order.number for order in meant))))
    headline = f"CANCEL order{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
    if meant:
        both = ("a quote is pulled whole",) * (len(numbers) > len(wish.orders))
        return Review(headline if len(numbers) <= 10 else f"CANCEL {plural(len(meant), 'order')}", both + stops)
    order = desk.blotter.orders.get(wish.orders[0])
    state = f"already {order.state}" if order else "not today's"
    return Review(headline, refusal=f"Order {wish.orders[0]} is {state}, so there is nothing to cancel.")


def _review_all(desk: Desk, wish: w.CancelAll, meant: list[Order]) -> Review:
    scope = f"in {desk.market[wish.instrument].symbol}" if wish.instrument else "on every market"
    scope = f"in {wish.reach} {wish.name}" if wish.name else scope
    what = f"{'auto ' * wish.automatic}{'quote' if wish.quotes else wish.side or 'order'}s {scope}"
    quoted = [f"and your quotes in {plural(len(rfqs), 'RFQ')}"] if (rfqs := rfqs_quoted(desk, wish)) else []
    quoted += [f"stops {plural(len(keys), 'auto quote')}"] if (keys := auto_quoted(desk, wish)) else []
    if not wish.firm:
        return Review(f"CANCEL all {what}", (f"{len(meant)} live", *quoted))
    caution = Caution(
        Concern.WHOLE_FIRM, "This cancels every other dealer's in the firm too, which are not shown here."
    )
    return Review(f"CANCEL THE WHOLE FIRM'S {what}", (f"{len(meant)} of your own live", *quoted), cautions=(caution,))


def _is_meant(desk: Desk, wish: w.CancelAll, order: Order) -> bool:
    terms = order.terms
    return (
        _reaches(wish, desk.market[terms.instrument])
        and wish.side in (None, terms.side)
        and wish.gateway in (None, order.gateway)
        and (not wish.quotes or (terms.quote and not wish.automatic) or bool(desk.auto_quotes.start_of(order)))
    )


def _reaches(wish: w.CancelAll, instrument: Instrument) -> bool:
    if wish.reach is Reach.ITSELF:
        return wish.instrument in (None, instrument.key)
    return wish.name == (instrument.underlying if wish.reach is Reach.UNDERLYING else instrument.segment)


def _listed(desk: Desk, wish: w.CancelAll) -> Iterable[Instrument]:
    """One of each sort that the wish reaches, so that a kill takes no longer for there being many."""
    if wish.reach is Reach.ITSELF and wish.instrument:
        return filter(None, [desk.market.instruments.get(wish.instrument)])
    return (each for each in desk.market.samples() if _reaches(wish, each))
