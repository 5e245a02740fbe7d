"""Reads the desk and a book, and says what one ladder should show."""

from collections.abc import Iterable, Sequence

from protocol.desk.alerts.readings import price_levels
from protocol.desk.dealing import Dealing
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.model.book import Depth
from protocol.model.events import State
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import SCALE, Price, decimal, rand, rounded, spaced
from protocol.model.terms import OrderType, Side, Terms
from screens import figures, implied
from screens.figures import written
from screens.grouping import Grouping
from screens.pane import Pane
from widgets.ladder import Ladder, Mine, Row, Standing
from widgets.lines import Line


def price_of(terms: Terms) -> Price | None:
    """An order sits at its limit, and a stop with none at its stop price. One that follows the market has no row."""
    if _moves(terms):
        return None
    return terms.stop if terms.price is None else terms.price


def wanted_price(dealing: Dealing, order: Order) -> Price | None:
    """Where the dealer last asked for it. What is left of a market-to-limit order rests at its last fill."""
    if order.terms.type is OrderType.MARKET_TO_LIMIT and (fills := dealing.desk.blotter.fills.of(order)):
        return fills[-1].price
    return price_of(dealing.wanted(order))


def row_of(price: Price | None, side: Side, grouping: Grouping) -> Price | None:
    return None if price is None else grouping.row(price, side)


def _moves(terms: Terms) -> bool:
    """No report says where a trailing stop has got to."""
    return terms.follows_the_market or terms.trail is not None


def own_orders(dealing: Dealing, key: str, grouping: Grouping) -> dict[Price | None, list[Order]]:
    """Live orders by row, oldest first. One that is being moved is at both its old price and its new."""
    rows: dict[Price | None, list[Order]] = {}
    for order in dealing.desk.blotter.live.values():
        if order.terms.instrument == key:
            prices = {price_of(order.terms), wanted_price(dealing, order)}
            for row in prices if grouping.is_plain else {row_of(each, order.terms.side, grouping) for each in prices}:
                rows.setdefault(row, []).append(order)
    return rows


def marked_rows(own: Iterable[Price | None], instrument: Instrument, grouping: Grouping) -> list[Price]:
    """Those that stay in view when empty ticks are hidden."""
    return [*(price for price in own if price is not None), *_stopped(instrument, grouping)]


def alert_rows(desk: Desk, instrument: Instrument, grouping: Grouping) -> set[Price]:
    return {grouping.row(instrument.ticks.floor(level)) for level in price_levels(desk, instrument)}


def _stopped(instrument: Instrument, grouping: Grouping) -> dict[Price, Side]:
    """The row of each daily limit, and the side that can go no further."""
    limits = zip(figures.limit_rows(instrument), (Side.SELL, Side.BUY), strict=False)
    return {grouping.row(price, side): side for price, side in limits}


def describe(dealing: Dealing, pane: Pane, staged: Sequence[Terms], *, active: bool, armed: bool) -> Ladder:
    book, instrument = pane.book, dealing.desk.market[pane.key]
    grouping = pane.grouping(instrument)
    own = own_orders(dealing, pane.key, grouping)
    alerts = alert_rows(dealing.desk, instrument, grouping)
    prices = pane.prices(instrument, marked_rows([*own, *alerts], instrument, grouping))
    market = pane.market_price(instrument)
    last, indicative = (each and grouping.row(each.price) for each in (book.last, book.indicative))
    decimals, limits = instrument.decimals, figures.limit_rows(instrument)
    stopped = _stopped(instrument, grouping)
    made = [(side, row_of(implied.level(dealing.desk.market, pane.key, side), side, grouping)) for side in Side]
    mine = {price: _mine(dealing, own.get(price), price, grouping) for price in prices}
    for exact, each in implied.ours(dealing.desk, pane.key).items():
        price = grouping.row(exact, each.side)
        shown = mine.get(price)
        mine[price] = shown._replace(more=True) if shown else Mine(each.side, each.leaves, Standing.IMPLIED)
    marks = {
        row_of(price_of(terms), terms.side, grouping): Mine(
            terms.side, terms.quantity, Standing.STAGED, quote=terms.quote
        )
        for terms in staged
    }
    bids, offers = (grouping.depth(side, prices) for side in Side)
    rows = [
        Row(
            price=decimal(price, decimals),
            bid=bid,
            offer=offer,
            traded=traded,
            mine=marks.get(price) or mine[price],
            implied=tuple(side for side, at in made if at == price),
            is_cursor=price == pane.cursor,
            sign="◆" if price == indicative else "•" if price == last else " ",
            limit=stopped.get(price),
            alert=price in alerts,
            barred=bool(limits) and not limits[0] <= price <= limits[1],
        )
        for price, bid, offer, traded in zip(prices, bids, offers, grouping.volumes(prices), strict=True)
    ]
    if rows and market is not None and not pane.compact and not min(prices) <= grouping.row(market) <= max(prices):
        above = pane.rows_between(prices[0], grouping.row(market), instrument) > 0
        edge = 0 if above else -1
        rows[edge] = rows[edge]._replace(beyond=f"{'▲' if above else '▼'}{decimal(market, decimals)}")
    market_row = None
    if book.phase and book.phase.is_auction and instrument.kind is Kind.SHARE:
        bid, offer = (Depth(0, size, None) if (size := book.market_orders(side)) else None for side in Side)
        at_market = [order for order in own.get(None, ()) if not order.terms.peg]
        market_row = Row("MKT", bid, offer, mine=_mine(dealing, at_market, None, grouping))
    unpriced = _mine(dealing, [order for order in own.get(None, ()) if _moves(order.terms)], None, grouping)
    if any(map(_moves, staged)):
        unpriced = marks[None]
    state = figures.state(book, instrument)
    almanac, today = dealing.desk.market.almanac, dealing.desk.day
    sizing = f"lot {instrument.lot}" if instrument.lot > 1 else figures.contract_size(instrument)
    units = (instrument.unit, "compact" if pane.compact else sizing)
    markers = "".join(f" {each.code}" for each in almanac.share(instrument).markers_on(today))
    return Ladder(
        title=(
            (instrument.symbol, "key" if active else "strong"),
            (markers, "caution strong"),
            (f" {instrument.name}".rstrip(), ""),
        ),
        state=(state,) if state[0] else (),
        last=_last(pane, instrument),
        position=_position(dealing, pane),
        footer=_footer(pane, instrument, active=active),
        footer_corner=((" ARMED ", "alarm"),) if armed else ((" · ".join(filter(None, units)), "muted"),),
        rows=rows,
        market_row=market_row,
        edge="loss" if armed else "active" if active else "edge",
        active=active,
        stale=book.stale,
        unpriced=unpriced,
        ticks_a_row=pane.ticks_a_row,
    )


def _standing(dealing: Dealing, order: Order, row: Price | None, grouping: Grouping) -> Standing:
    wanted = dealing.wanted(order)
    if order.pending == "cancel" or row_of(wanted_price(dealing, order), wanted.side, grouping) != row:
        return Standing.LEAVING
    if wanted != order.terms or order.unconfirmed or order.state in (State.SENT, State.IN_DOUBT):
        return Standing.ASKED
    if order.terms.fx_auction:
        return Standing.FX_AUCTION
    if order.terms.trail is not None:
        return Standing.TRAILING
    if order.state is State.PARKED and order.terms.type is OrderType.IF_TOUCHED:
        return Standing.IF_TOUCHED
    if order.state is not State.WORKING:
        return Standing.HELD if order.terms.held else Standing.PARKED if order.terms.stop is None else Standing.STOP
    return Standing.FOLLOWING if order.terms.follows_the_market else Standing.CONFIRMED


def _mine(dealing: Dealing, orders: list[Order] | None, row: Price | None, grouping: Grouping) -> Mine | None:
    if not orders:
        return None
    # An order that can trade must not hide behind one that is held.
    shown = next((order for order in reversed(orders) if not (order.terms.held and not order.pending)), orders[-1])
    side, standing = shown.terms.side, _standing(dealing, shown, row, grouping)
    quote = shown.terms.quote
    same_side = (order for order in orders if (order.terms.side, order.terms.quote) == (side, quote))
    alike = [order for order in same_side if _standing(dealing, order, row, grouping) is standing]
    asked = standing is Standing.ASKED
    quantity = sum(max(dealing.wanted(order).quantity - order.filled, 0) if asked else order.leaves for order in alike)
    # A place in the queue says nothing of a row that holds several queues.
    is_ranked = standing is Standing.CONFIRMED and grouping.is_plain
    places = [dealing.desk.place_of(order) for order in alike] if is_ranked else []
    rank = min((place.rank for place in places if place), default=None)
    return Mine(side, quantity, standing, rank, more=len(alike) < len(orders), quote=quote, filled=shown.filled * quote)


def _last(pane: Pane, instrument: Instrument) -> Line:
    book, close = pane.book, instrument.previous_close
    if book.indicative:
        return (
            ("◆ ", "active"),
            (written(book.indicative.price, instrument), "strong"),
            (f" × {spaced(book.indicative.quantity)}", ""),
        )
    if instrument.kind is Kind.SPOT:
        return _touch(pane, instrument)
    if book.last is None:
        return () if close is None else ((f"close {written(close, instrument)}", "muted"),)
    return (written(book.last.price, instrument), "strong"), (" ", ""), figures.change(book, instrument)


def _touch(pane: Pane, instrument: Instrument) -> Line:
    """A spot market is often wider than the ladder is tall, and has no close to measure a change from."""
    book = pane.book
    last = [(f"last {written(book.last.price, instrument)}", "strong")] if book.last else []
    sides = ((name, book.best(side)) for name, side in zip(("bid", "offer"), Side, strict=True))
    best = [(f"{name} {written(price, instrument)} ", name) for name, price in sides if price is not None]
    return (*best, *last) or (("no orders", "muted"),)


def _position(dealing: Dealing, pane: Pane) -> Line:
    market = dealing.desk.market
    position = dealing.desk.blotter.positions.get((pane.account, pane.key))
    if position is None:
        return _in_legs(dealing, pane) or ((("flat", "muted"),) if pane.account else ())
    quantity, unrealised = position.quantity, position.unrealised(market.mark(pane.key))
    held = ("flat", "muted")
    if quantity:
        held = (f"long {spaced(quantity)}", "bid") if quantity > 0 else (f"short {spaced(-quantity)}", "offer")
    if position.difference:
        return held, (f" BREAK {position.difference:+}", "caution strong")
    if unrealised is None:
        return (held,)
    profit = market[pane.key].as_profit(position.realised + unrealised)
    whole = rand(rounded(profit, 0), signed=True).removesuffix(".00")
    return held, (f" {whole if abs(profit) >= 100 * SCALE else rand(profit, signed=True)}", profit_ink(profit))


def _in_legs(dealing: Dealing, pane: Pane) -> Line:
    """A strategy is never held: its fills become positions in its legs."""
    instrument, blotter = dealing.desk.market[pane.key], dealing.desk.blotter
    if instrument.kind is Kind.SPREAD:
        held = [each.quantity if (each := blotter.positions.get((pane.account, leg))) else 0 for leg in instrument.legs]
        return (("legs ", "muted"), (" / ".join(f"{each:+}" if each else "0" for each in held), "")) * any(held)
    fills = blotter.fills if instrument.is_option else []
    ours = (fill for fill in fills if (fill.account, fill.instrument) == (pane.account, pane.key))
    return (("held as legs", "muted"),) * any(blotter.fills.legs_of(fill.order) for fill in ours)


def profit_ink(amount: int) -> str:
    return "gain" if amount > 0 else "loss" if amount < 0 else "muted"


def _footer(pane: Pane, instrument: Instrument, *, active: bool) -> Line:
    if not instrument.order_types:
        return (("watch only", "muted"),)
    quantity = (pane.quantity, "key" if active else "") if pane.quantity else ("–", "muted")
    caret = ("_" * (pane.typing and active), "key")
    return ("qty ", "muted"), quantity, caret, (" · for ", "muted"), (pane.account, "")
