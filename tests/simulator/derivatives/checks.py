"""What must be true of derivatives once the faults have stopped."""

from collections import Counter

from msgspec.structs import replace

from protocol.model.events import NewQuote, State
from protocol.model.rfq import MakeQuote, WithdrawQuote
from protocol.model.terms import OrderType, Side
from protocol.native import codes
from protocol.native.fields import order_id
from protocol.venue.gateway.translation import execution_id
from protocol.venue.matching.events import FillStatus
from protocol.venue.parameters import FX_DEALER
from protocol.venue.truth import TrueFill
from tests.simulator import checks
from tests.simulator.checks import differ
from tests.simulator.derivatives import rfqs

_PRICED_BY_THE_EXCHANGE = (OrderType.MARKET_TO_LIMIT, OrderType.TRAILING_STOP_LIMIT)


def differences(world):
    """Each way in which the workstation disagrees with the exchange's own record."""
    yield from checks.links_not_ready(world)
    yield from _orders(world)
    yield from checks.loose_ends(world)
    yield from _implied(world)
    yield from _pulled(world)
    yield from rfqs.differences(world)
    yield from _fills(world)
    yield from checks.books(world)


def _true_orders(world):
    """By Order ID. The one that the exchange gives to its refusal of a quote is no order's."""
    requests = world.desk.blotter.requests
    return {
        true.order_id: true
        for true in world.truth.orders()
        if true.comp_id == FX_DEALER.comp_id
        and (true.is_quote or not isinstance(requests.get(true.first_client_order_id), NewQuote))
    }


def _orders(world):
    true_orders, negotiated = _true_orders(world), {report.order_id for report, _ in rfqs.trades(world)}
    orders = [each for each in world.desk.blotter.orders.values() if each.order_id and each.order_id not in negotiated]
    ours, theirs = (
        Counter(id for order in orders for id in (order.order_id, *order.past_ids)),
        Counter(list(true_orders)),
    )
    yield from differ("order ids that the other lacks", list(ours - theirs), list(theirs - ours))
    for order in orders:
        if true := true_orders.get(order.order_id):
            yield from _order(world, order, true, [true_orders[id] for id in order.past_ids & true_orders.keys()])


def _order(world, order, true, past):
    """A side of a quote is one order here, though the exchange has ended it and begun another."""
    what, terms, earlier = f"order {order.number}", order.terms, sum(each.filled for each in past)
    yield from differ(f"{what}, adopted", order.adopted, true.order_id in world.placed_for_us)
    yield from differ(f"{what}, left under earlier ids", 0, sum(each.leaves for each in past))
    yield from differ(
        what,
        (order.state.value, terms.side, order.filled, order.leaves, terms.account, terms.quote),
        (true.state.value, true.side, true.filled + earlier, true.leaves, true.account, true.is_quote),
    )
    if order.live:
        yield from differ(f"{what}, total", terms.quantity, true.quantity + earlier)
    is_shown = order.state is State.WORKING and not terms.fx_auction
    if terms.type not in _PRICED_BY_THE_EXCHANGE and (is_shown or not order.price_from_feed):
        yield from differ(f"{what}, price", terms.price, true.price)
    if is_shown:
        place = world.desk.place_of(order)
        yield from differ(f"{what}, ahead", place and place.ahead, checks.ahead_of(world, true))


def note_pulls(world, line, requests):
    match line.split(), requests:
        case _, [NewQuote() as quote]:
            world.pulls.pop(world.desk.market[quote.bid.terms.instrument].id, None)
        case _, [MakeQuote() as quote]:
            world.pulls.pop(quote.rfq_id, None)
        case _, [WithdrawQuote() as withdrawal]:
            world.pulls[withdrawal.rfq_id] = ()
        case ["quote", *name, "pull", "!"], _:
            ids = [world.desk.market.find(" ".join(name)).id] if name else world.venue.engine.books
            earlier = [order.cancel for order in world.desk.blotter.live.values() if order.cancel]
            world.pulls |= dict.fromkeys(ids, tuple(each.client_id for each in (*requests, *earlier)))


def _pulled(world):
    """A quote that the dealer pulled is gone, unless the dealer was told of a refusal."""
    standing = {true.instrument_id for true in world.truth.orders() if true.is_quote and true.leaves}
    standing |= {quote.message.rfq_id for quote in world.venue.rfqs.truth.quotes()}
    for where, cancels in world.pulls.items():
        if where in standing and not world.desk.blotter.refusals.keys() & cancels:
            yield f"the quote in {where} has outlived its pull"


def _implied(world):
    ours = {id: implied.leaves for (_, id), implied in world.desk.blotter.strategies.implied.items()}
    theirs = {
        order_id(order.id): order.leaves
        for book in world.venue.engine.books.values()
        for order in book.orders()
        if order.bases and order.owner == FX_DEALER.comp_id
    }
    yield from differ("implied orders", ours, theirs)


def _fills(world):
    """An implied order's fill is no trade of ours: those of the two orders behind it are."""
    blotter, known = world.desk.blotter, _true_orders(world)
    true_fills = [fill for fill in world.truth.fills() if fill.order_id in known] + list(_negotiated(world))
    ours = Counter(
        (
            f.execution_id,
            world.desk.market[f.instrument].id,
            f.side,
            f.account,
            f.quantity,
            f.price,
            f.status == "cancelled",
        )
        for f in [*blotter.fills.in_positions, *(fill for fill in blotter.fills if not fill.in_position)]
    )
    theirs = Counter(
        (f.execution_id, f.instrument_id, f.side, f.account, f.quantity, f.price, f.status == "cancelled")
        for f in true_fills
    )
    yield from differ("fills that the other lacks", list(ours - theirs), list(theirs - ours))
    paid = _premiums(world)
    outrights = [replace(f, price=paid.get(f.execution_id, f.price)) for f in true_fills if not f.of_strategy]
    yield from checks.positions(blotter, "currencies", outrights)


def _negotiated(world):
    for report, stands in rfqs.trades(world):
        yield TrueFill(
            execution_id=report.execution_id,
            order_id=report.order_id,
            instrument_id=report.security_id,
            side=Side[codes.Side(report.side).name],
            account=report.account,
            quantity=report.executed_quantity,
            price=report.executed_price,
            status=FillStatus.GOOD if stands else FillStatus.CANCELLED,
            of_strategy=report.multi_leg_reporting_type == codes.MultiLeg.STRATEGY,
        )


def _premiums(world):
    """Of the fills whose price is a volatility."""
    engine = world.venue.engine
    return {
        execution_id(fill.id): fill.trade.conversion.premium
        for fill in engine.fills
        if engine.contracts[fill.trade.instrument_id].in_volatility
    }
