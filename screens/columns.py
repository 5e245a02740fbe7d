"""The columns of the order, fill, position and group tables."""

from collections.abc import Callable

from protocol.desk.dealing import Dealing
from protocol.desk.groups import Group
from protocol.desk.market import Reference
from protocol.desk.orders import Fill, FillStatus, Order
from protocol.desk.positions import Position
from protocol.desk.words import ordinal
from protocol.model.day import clock_time
from protocol.model.events import State
from protocol.model.instrument import Instrument, Unit
from protocol.model.price import Price, decimal, rand, rounded, spaced
from protocol.model.terms import OrderType, Side, Terms, TimeInForce
from screens.depth import profit_ink
from screens.figures import written
from widgets.lines import Span
from widgets.table import Column

_STATE_INKS = {
    State.SENT: "asked",
    State.IN_DOUBT: "caution strong",
    State.FILLED: "gain",
    State.CANCELLED: "muted",
    State.EXPIRED: "muted",
    State.REJECTED: "loss",
}
_DOUBTFUL = ("stale", "last seen")


def _side(side: Side) -> Span:
    return side.value, "bid" if side is Side.BUY else "offer"


def _order_side(order: Order) -> Span:
    text, ink = _side(order.terms.side)
    return f"quote {text}" if order.terms.quote else text, ink


def _price(price: Price | None, instrument: Instrument) -> Span:
    return written(price, instrument), ""


def average(price: Price | None, instrument: Instrument) -> Span:
    return _price(None if price is None else rounded(price, 2 if abs(price) >= 10**10 else 4), instrument)


def _trigger(terms: Terms) -> str:
    """A trailing stop's prices move unreported, so only those that it began with are known."""
    if terms.stop is None or terms.type is OrderType.IF_TOUCHED:
        return ""
    if terms.trail is None:
        return f"stop {decimal(terms.stop)}"
    return f"first stop {decimal(terms.stop)}" + ("" if terms.price is None else f", limit {decimal(terms.price)}")


def money(amount: int | None) -> Span:
    return ("", "") if amount is None else (rand(amount, signed=True), profit_ink(amount))


def holding(quantity: int) -> Span:
    return spaced(quantity), "bid" if quantity > 0 else "offer" if quantity < 0 else "muted"


def mark(marking: Reference | None, instrument: Instrument) -> Span:
    if marking is None:
        return "", ""
    text, _ = (average if instrument.unit is Unit.VOLATILITY else _price)(marking.price, instrument)
    return text, "stale" if marking.source in _DOUBTFUL else ""


def mark_source(marking: Reference | None) -> Span:
    return ("", "") if marking is None else (marking.source, "caution" if marking.source in _DOUBTFUL else "muted")


def for_orders(dealing: Dealing) -> list[Column[Order]]:
    desk = dealing.desk

    def symbol(order: Order) -> str:
        return desk.market[order.terms.instrument].symbol

    def limit(order: Order) -> Span:
        terms = order.terms
        if terms.follows_the_market:
            return "at best", "muted"
        if terms.trail is not None:
            return f"trail {written(terms.trail, desk.market[terms.instrument])}", "muted"
        if terms.type is OrderType.IF_TOUCHED:
            return f"mit {written(terms.stop, desk.market[terms.instrument])}", "muted"
        if terms.type is OrderType.MARKET_TO_LIMIT:
            return "mtl", "muted"
        if terms.price is not None or order.adopted:
            return _price(terms.price, desk.market[terms.instrument])
        return f"peg {terms.peg}" if terms.peg else "market", "muted"

    def state(order: Order) -> Span:
        held, wanted = order.terms.held, dealing.wanted(order)
        words = ["held" if held and order.state is State.SUSPENDED else order.state.value]
        if order.pending or wanted != order.terms:
            change = "amending" if wanted.held == held else "releasing" if held else "holding"
            words.append("cancelling" if order.pending == "cancel" else change)
            return ", ".join(words), "caution asked"
        if order.unconfirmed:
            return "unconfirmed", "caution"
        if order.terms.fx_auction:
            words.append("fx")
        if place := desk.place_of(order):
            words.append(ordinal(place.rank))
        return ", ".join(words), _STATE_INKS.get(order.state, "")

    def ahead(order: Order) -> Span:
        place = desk.place_of(order)
        return spaced(place.ahead) if place else "", ""

    def remarks(order: Order) -> Span:
        terms = order.terms
        limit = written(terms.price, desk.market[terms.instrument])
        parts = (
            order.reason,
            "adopted" if order.adopted and not order.rfq else "",
            _trigger(terms),
            "named" if terms.named else "",
            f"withdrawn below {limit}" if terms.type is OrderType.FOLLOW else "",
            "aon" if terms.type is OrderType.ALL_OR_NOTHING else "",
            "" if terms.time_in_force is TimeInForce.DAY else terms.time_in_force.value,
            f"show {spaced(terms.show)}" if terms.show else "",
            f"cert {terms.certificate}" if terms.certificate else "",
            "deliver today" if terms.deliver_today else "",
            terms.reference,
        )
        return " · ".join(filter(None, parts)), "muted"

    return [
        Column("#", 3, lambda o: (str(o.number), "muted"), lambda o: o.number, right=True),
        Column("time", 8, lambda o: (clock_time(o.time), "muted"), need=3),
        Column("side", 4, _order_side, lambda o: o.terms.side),
        Column("symbol", 6, lambda o: (symbol(o), "strong"), symbol),
        Column("qty", 6, lambda o: (spaced(o.terms.quantity), ""), lambda o: o.terms.quantity, right=True),
        Column("price", 7, limit, lambda o: o.terms.price or 0, right=True),
        Column("filled", 6, lambda o: (spaced(o.filled), "" if o.filled else "muted"), lambda o: o.filled, right=True),
        Column("average", 7, lambda o: average(o.average, desk.market[o.terms.instrument]), right=True, need=4),
        Column("state", 13, state, lambda o: o.state),
        Column("ahead", 5, ahead, right=True, need=2),
        Column("account", 7, lambda o: (o.terms.account, "muted"), lambda o: o.terms.account, need=1),
        Column("", 10, remarks, need=5),
    ]


def for_fills(dealing: Dealing) -> list[Column[Fill]]:
    market = dealing.desk.market

    def symbol(fill: Fill) -> str:
        return market[fill.instrument].symbol

    def value(fill: Fill) -> int:
        return market[fill.instrument].in_rand(fill.paid * fill.quantity)

    return [
        Column("#", 3, lambda f: (str(f.order.number), "muted"), lambda f: f.order.number, right=True),
        Column("time", 8, lambda f: (clock_time(f.time), "muted"), lambda f: f.time),
        Column("side", 4, lambda f: _side(f.side), lambda f: f.side),
        Column("symbol", 6, lambda f: (symbol(f), "strong"), symbol),
        Column("qty", 6, lambda f: (spaced(f.quantity), ""), lambda f: f.quantity, right=True),
        Column("price", 7, lambda f: _price(f.price, market[f.instrument]), lambda f: f.price, right=True),
        Column("value", 13, lambda f: (rand(value(f)), ""), value, right=True, need=1),
        Column("account", 7, lambda f: (f.account, "muted"), lambda f: f.account, need=2),
        Column(
            "status", 6, lambda f: (f.status, "muted" if f.status is FillStatus.GOOD else "loss"), lambda f: f.status
        ),
        Column("execution", 21, lambda f: (f.execution_id, "muted"), need=3),
    ]


def for_groups(dealing: Dealing) -> list[Column[Group]]:
    market = dealing.desk.market

    def symbol(group: Group) -> Span:
        return (market[group.key.instrument].symbol, "strong") if group.key.instrument else ("in all", "muted")

    def size(title: str, of: Callable[[Group], int], need: int = 0) -> Column[Group]:
        def cell(group: Group) -> Span:
            return (spaced(of(group)), "" if of(group) else "muted") if group.key.instrument else ("", "")

        return Column(title, 6, cell, of, right=True, need=need)

    def value(group: Group) -> int:
        return group.value(market)

    def price(group: Group) -> Span:
        return average(group.average, market[group.key.instrument]) if group.key.instrument else ("", "")

    return [
        Column("ref", 6, lambda g: (g.name, "key"), lambda g: g.key.ref),
        Column("side", 4, lambda g: _side(g.key.side) if g.key.side else ("", ""), lambda g: g.key.side or ""),
        Column("symbol", 6, symbol, lambda g: symbol(g)[0]),
        Column("orders", 6, lambda g: (spaced(g.orders), "muted"), lambda g: g.orders, right=True, need=4),
        Column("live", 4, lambda g: (spaced(g.live), "" if g.live else "muted"), lambda g: g.live, right=True, need=2),
        size("qty", lambda g: g.quantity, need=3),
        size("done", lambda g: g.done),
        size("working", lambda g: g.working),
        Column("average", 7, price, right=True),
        Column("value done", 10, lambda g: (rand(value(g)), ""), value, right=True, need=1),
    ]


def for_positions(dealing: Dealing) -> list[Column[Position]]:
    market = dealing.desk.market

    def difference(position: Position) -> Span:
        return f"{position.difference:+}" if position.difference else "", "caution strong"

    def realised(position: Position) -> int:
        return market[position.instrument].as_profit(position.realised)

    def unrealised(position: Position) -> int | None:
        open_profit = position.unrealised(market.mark(position.instrument))
        return None if open_profit is None else market[position.instrument].as_profit(open_profit)

    return [
        Column("account", 7, lambda p: (p.account, ""), lambda p: p.account),
        Column("symbol", 6, lambda p: (market[p.instrument].symbol, "strong"), lambda p: market[p.instrument].symbol),
        Column("position", 8, lambda p: holding(p.quantity), lambda p: p.quantity, right=True),
        Column("break", 5, difference, lambda p: abs(p.difference), right=True),
        Column("average", 7, lambda p: average(p.average, market[p.instrument]), right=True, need=1),
        Column("mark", 7, lambda p: mark(market.marking(p.instrument), market[p.instrument]), right=True, need=2),
        Column("source", 6, lambda p: mark_source(market.marking(p.instrument)), need=3),
        Column("realised", 10, lambda p: money(realised(p)), realised, right=True),
        Column("unrealised", 10, lambda p: money(unrealised(p)), lambda p: unrealised(p) or 0, right=True),
    ]
