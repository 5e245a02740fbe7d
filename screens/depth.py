"""Reads the desk and a book, and says what one ladder should show."""

from protocol.desk.dealing import Dealing
from protocol.desk.orders import Order
from protocol.model.book import Depth
from protocol.model.events import State
from protocol.model.instrument import Instrument, Phase
from protocol.model.price import SCALE, Price, decimal, divide, rand, rounded, spaced
from protocol.model.terms import Side, Terms
from screens.pane import Pane
from widgets.ladder import Ladder, Mine, Row, Standing
from widgets.lines import Line

_SHORT_PHASES = {
    Phase.CLOSING_PRICE_PUBLICATION: "CLOSING PRICE",
    Phase.CLOSING_PRICE_CROSS: "CLOSING CROSS",
    Phase.START_OF_TRADING: "START OF TRADING",
}


def row_of(terms: Terms) -> Price | None:
    """An order sits at its limit, and a stop with none at its stop price."""
    return terms.stop if terms.price is None else terms.price


def own_orders(dealing: Dealing, key: str) -> dict[Price | None, list[Order]]:
    """Live orders by row, oldest first. One that is being moved is at both its old price and its new."""
    rows: dict[Price | None, list[Order]] = {}
    for order in dealing.desk.blotter.live.values():
        if order.terms.instrument == key:
            for price in {row_of(order.terms), row_of(dealing.wanted(order))}:
                rows.setdefault(price, []).append(order)
    return rows


def describe(dealing: Dealing, pane: Pane, staged: Terms | None, *, active: bool, armed: bool) -> Ladder:
    book, instrument = pane.book, dealing.desk.market[pane.key]
    own = own_orders(dealing, pane.key)
    prices = pane.prices(instrument, [price for price in own if price is not None])
    market = pane.market_price(instrument)
    last, indicative = book.last and book.last.price, book.indicative and book.indicative.price
    decimals = len(decimal(instrument.tick).partition(".")[2])
    rows = [
        Row(
            price=decimal(price, decimals),
            bid=book.at(Side.BUY, price),
            offer=book.at(Side.SELL, price),
            traded=book.traded.get(price, 0),
            mine=(
                Mine(staged.side, staged.quantity, Standing.STAGED)
                if staged and row_of(staged) == price
                else _mine(dealing, own.get(price), price)
            ),
            is_cursor=price == pane.cursor,
            sign="◆" if price == indicative else "•" if price == last else " ",
        )
        for price in prices
    ]
    if rows and market is not None and not pane.compact and not min(prices) <= market <= max(prices):
        above = (market - prices[0]) * pane.up(instrument) > 0
        edge = 0 if above else -1
        rows[edge] = rows[edge]._replace(beyond=f"{'▲' if above else '▼'}{decimal(market, decimals)}")
    market_row = None
    if book.phase and book.phase.is_auction:
        bid, offer = (Depth(0, size, None) if (size := book.market_orders(side)) else None for side in Side)
        at_market = [order for order in own.get(None, ()) if not order.terms.peg]
        market_row = Row("MKT", bid, offer, mine=_mine(dealing, at_market, None))
    return Ladder(
        title=((instrument.symbol, "key" if active else "strong"), (f" {instrument.name}".rstrip(), "")),
        state=_state(pane),
        last=_last(pane, instrument),
        position=_position(dealing, pane),
        footer=_footer(pane, instrument, active=active),
        footer_corner=((" ARMED ", "alarm"),) if armed else ((instrument.unit + " · compact" * pane.compact, "muted"),),
        rows=rows,
        market_row=market_row,
        edge="loss" if armed else "active" if active else "edge",
        active=active,
        stale=book.stale,
    )


def _standing(dealing: Dealing, order: Order, price: Price | None) -> Standing:
    wanted = dealing.wanted(order)
    if order.pending == "cancel" or row_of(wanted) != price:
        return Standing.LEAVING
    if wanted != order.terms or order.unconfirmed or order.state in (State.SENT, State.IN_DOUBT):
        return Standing.ASKED
    return Standing.CONFIRMED if order.state is State.WORKING else Standing.PARKED


def _mine(dealing: Dealing, orders: list[Order] | None, price: Price | None) -> Mine | None:
    if not orders:
        return None
    side, standing = orders[-1].terms.side, _standing(dealing, orders[-1], price)
    alike = [order for order in orders if (order.terms.side, _standing(dealing, order, price)) == (side, standing)]
    asked = standing is Standing.ASKED
    quantity = sum(max(dealing.wanted(order).quantity - order.filled, 0) if asked else order.leaves for order in alike)
    places = [dealing.desk.place_of(order) for order in alike] if standing is Standing.CONFIRMED else []
    rank = min((place.rank for place in places if place), default=None)
    return Mine(side, quantity, standing, rank, more=len(alike) < len(orders))


def _state(pane: Pane) -> Line:
    phase = pane.book.phase
    if pane.book.stale:
        return ((" STALE ", "alarm"),)
    if phase is None:
        return ()
    return ((_SHORT_PHASES.get(phase, phase.upper()), "muted" if phase is Phase.TRADING else "caution strong"),)


def _last(pane: Pane, instrument: Instrument) -> Line:
    book, close = pane.book, instrument.previous_close
    if book.indicative:
        return (
            ("◆ ", "active"),
            (decimal(book.indicative.price), "strong"),
            (f" × {spaced(book.indicative.quantity)}", ""),
        )
    if book.last is None:
        return () if close is None else ((f"close {decimal(close)}", "muted"),)
    last = (decimal(book.last.price), "strong")
    if not close:
        return (last,)
    change = divide((book.last.price - close) * 100 * SCALE, close)
    arrow, ink = ("▲", "gain") if change > 0 else ("▼", "loss") if change < 0 else ("=", "muted")
    return last, (f" {arrow}{decimal(rounded(abs(change), 1), 1)}%", ink)


def _position(dealing: Dealing, pane: Pane) -> Line:
    market = dealing.desk.market
    position = dealing.desk.blotter.positions.get((pane.account, pane.key))
    if position is None:
        return (("flat", "muted"),) if pane.account else ()
    quantity, unrealised = position.quantity, position.unrealised(market.mark(pane.key))
    held = ("flat", "muted")
    if quantity:
        held = (f"long {spaced(quantity)}", "bid") if quantity > 0 else (f"short {spaced(-quantity)}", "offer")
    if unrealised is None:
        return (held,)
    profit = market[pane.key].in_rand(position.realised + unrealised)
    whole = rand(rounded(profit, 0), signed=True).removesuffix(".00")
    return held, (f" {whole if abs(profit) >= 100 * SCALE else rand(profit, signed=True)}", profit_ink(profit))


def profit_ink(amount: int) -> str:
    return "gain" if amount > 0 else "loss" if amount < 0 else "muted"


def _footer(pane: Pane, instrument: Instrument, *, active: bool) -> Line:
    if not instrument.order_types:
        return (("watch only", "muted"),)
    quantity = (pane.quantity, "key" if active else "") if pane.quantity else ("–", "muted")
    caret = ("_" * (pane.typing and active), "key")
    return ("qty ", "muted"), quantity, caret, (" · for ", "muted"), (pane.account, "")
