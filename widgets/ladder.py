"""Draws a depth ladder: one row for each price, with the dealer's own orders beside the market's."""

from collections.abc import Sequence
from enum import Enum
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from protocol.model.book import Depth
from protocol.model.terms import Side
from widgets.lines import Line, boxed, inked, short, spread, width_of

NARROWEST = 40
CHROME = 4
"""The rows of a ladder that are not prices."""
ALERT = "♪"

_MINE, _TRADED, _ORDERS, _SIZE = 9, 5, 2, 5
_INKS = {Side.BUY: "bid", Side.SELL: "offer"}


class Standing(Enum):
    """How far the exchange has agreed to an order, and the sign that says so without colour."""

    CONFIRMED = ""
    STOP = "·stop"
    PARKED = "·wait"
    HELD = "·held"
    FOLLOWING = "·best"
    TRAILING = "·trl"
    IF_TOUCHED = "·mit"
    FX_AUCTION = "·fx"
    IMPLIED = "·imp"
    ASKED = "?"
    LEAVING = "×"
    STAGED = "◂"


class Mine(NamedTuple):
    side: Side
    quantity: int
    standing: Standing
    rank: int | None = None
    more: bool = False
    """Other own orders at this price stand differently."""
    quote: bool = False
    filled: int = 0
    """Of a quote's side."""


class Row(NamedTuple):
    price: str
    bid: Depth | None = None
    offer: Depth | None = None
    traded: int = 0
    mine: Mine | None = None
    is_cursor: bool = False
    sign: str = " "
    """Marks the last trade, or an auction's indicative price."""
    beyond: str = ""
    """On the top or bottom row, where the market has gone."""
    limit: Side | None = None
    """On the row of a daily limit, the side that can go no further."""
    barred: bool = False
    """Past a daily limit."""
    implied: tuple[Side, ...] = ()
    """The sides on which some of the size is implied by other books."""
    alert: bool = False


class Ladder(NamedTuple):
    title: Line
    state: Line
    last: Line
    position: Line
    footer: Line
    footer_corner: Line
    rows: Sequence[Row]
    market_row: Row | None
    """In an auction, the orders that have no price. It takes the place of the headings, so that no row moves."""
    edge: str
    active: bool
    stale: bool
    unpriced: Mine | None = None
    """Own orders that follow the market, and so have no row. They stand among the headings."""
    ticks_a_row: int = 1


def draw(ladder: Ladder, width: int, height: int) -> list[Line]:
    inner = width - 2
    price_width = max([len("price"), *(len(row.price) for row in ladder.rows)]) + 2
    side_width = max((inner - _MINE - _TRADED - price_width) // 2, _ORDERS + 4)
    columns = _Columns(max(inner - 2 * side_width - price_width - _TRADED, 6), side_width, price_width)
    deepest = max((level.quantity for row in ladder.rows for level in (row.bid, row.offer) if level), default=1)
    # The scale moves in doublings, so that one change of size does not redraw every bar.
    scale = 0 if ladder.stale else 1 << (deepest - 1).bit_length()
    rows = [_row(row, columns, scale, active=ladder.active, stale=ladder.stale) for row in ladder.rows]
    heading = _heading(columns, ladder.unpriced)
    if ladder.market_row:
        heading = _row(ladder.market_row, columns, 0, active=False, stale=ladder.stale)
    summary = spread(
        ((" ", ""), *(inked(ladder.last, "stale") if ladder.stale else ladder.last)),
        (*ladder.position, (" ", "")),
        inner,
    )
    return boxed(
        [summary, heading, *rows],
        width,
        height,
        ink=ladder.edge,
        title=ladder.title,
        corner=_corner(ladder, inner),
        footer=ladder.footer,
        footer_corner=ladder.footer_corner,
    )


def _corner(ladder: Ladder, width: int) -> Line:
    """Grouping is told beside the state, which nothing crowds out; and briefly, if it would crowd out the symbol."""
    if ladder.ticks_a_row == 1:
        return ladder.state
    badge = f" {ladder.ticks_a_row} ticks "
    if len(badge) + width_of((*ladder.title[:2], *ladder.state)) + 5 > width:
        badge = f"×{ladder.ticks_a_row}"
    return (badge, "badge"), (" " * bool(ladder.state), ""), *ladder.state


class _Columns(NamedTuple):
    mine: int
    side: int
    price: int


def _heading(columns: _Columns, unpriced: Mine | None) -> Line:
    size = columns.side - _ORDERS
    text = (
        f"{'n':<{_ORDERS}}{'bid':>{size}}{'price':^{columns.price}}{'offer':<{size}}{'n':>{_ORDERS}}{'vol':>{_TRADED}}"
    )
    mine = _mine(unpriced, columns.mine, "") if unpriced else ((" mine".ljust(columns.mine), "muted"),)
    return *mine, (text, "muted")


def _row(row: Row, columns: _Columns, scale: int, *, active: bool, stale: bool) -> Line:
    under = "cursor" if row.is_cursor and active else ""
    pointer = ("▸" if active else "›") if row.is_cursor else " "
    price_ink = "last" if row.sign != " " or under else "" if row.bid or row.offer else "muted"
    bid = _level(row.bid, Side.BUY, columns.side, scale, under, implied=Side.BUY in row.implied)
    offer = _level(row.offer, Side.SELL, columns.side, scale, under, implied=Side.SELL in row.implied)
    if row.barred:
        price_ink = "muted leaving" if under else "faint leaving"
    elif row.limit:
        price_ink = "caution strong"
        # A market at its limit has orders only on the side that is stopped, so the word goes on the other.
        if row.limit is Side.BUY and not row.offer:
            offer = (("limit▲".ljust(columns.side), f"{under} caution"),)
        elif row.limit is Side.SELL and not row.bid:
            bid = (("▼limit".rjust(columns.side), f"{under} caution"),)
    whole, _, fraction = row.beyond.partition(".")
    # An exchange rate is known by its last digits.
    pointers = (row.beyond, f"{whole[0]}…{fraction}" if len(fraction) > 2 else whole, row.beyond[:1] * 3)
    beyond = next(text for text in pointers if len(text) <= columns.side)
    if beyond.startswith("▲") and not row.offer:
        offer = ((beyond.ljust(columns.side), "badge"),)
    elif beyond and not row.bid:
        bid = ((beyond.rjust(columns.side), "badge"),)
    market = (
        *bid,
        (pointer, f"{under} {'key' if active else 'muted'}"),
        (row.price.rjust(columns.price - 2), f"{under} {price_ink}"),
        (row.sign, f"{under} active"),
        *offer,
        *(((ALERT, f"{under} caution strong"),) if row.alert else ()),
        (
            (short(row.traded, _TRADED - 1, spaces=False) if row.traded else "").rjust(_TRADED - row.alert),
            f"{under} muted",
        ),
    )
    # The dealer's own orders are the gateway's word, not the feed's, and must stay easy to find and cancel.
    return *_mine(row.mine, columns.mine, under), *(inked(market, "stale") if stale else market)


def _level(level: Depth | None, side: Side, width: int, scale: int, under: str, *, implied: bool) -> Line:
    """The size stands next to the price, and its bar grows away from it."""
    if level is None:
        return ((" " * width, under),)
    ink = _INKS[side]
    count = "" if level.orders is None else str(level.orders) if level.orders < 100 else "++"
    count = f"{count if len(count) < 2 else '+'}i" if implied else count
    # No spaces in a size: beside the count of orders, `6 10 948` could be read two ways.
    room = width - (len(count) or 1) - 1
    size = short(level.quantity, room, spaces=False).rjust(min(room, _SIZE))
    bar = -(-level.quantity * width // scale) if scale else 0
    text = count.ljust(width - len(size)) + size if side is Side.BUY else size + count.rjust(width - len(size))
    return tuple([(text[part], inks) for part, inks in _shading(ink, width, len(size), bar, under)])


@cache
def _shading(ink: str, width: int, size: int, bar: int, under: str) -> list[tuple[slice, str]]:
    """The parts of a level from left to right, where `size` cells hold the size and `bar` cells are shaded."""
    edges = sorted({0, size, min(bar, width), width})
    parts = [
        (start, end, f"{ink if start < size else 'muted'} {f'{ink}-bar' if start < bar else under}")
        for start, end in pairwise(edges)
    ]
    if ink == _INKS[Side.SELL]:
        return [(slice(start, end), inks) for start, end, inks in parts]
    return [(slice(width - end, width - start), inks) for start, end, inks in reversed(parts)]


def _mine(mine: Mine | None, width: int, under: str) -> Line:
    if mine is None:
        return ((" " * width, under),)
    sign = (f"·#{min(mine.rank, 99)}" if mine.rank else mine.standing.value) + "+" * mine.more
    side = "q" * mine.quote + mine.side[0].upper()
    room = width - 1 - len(side)
    if mine.filled and mine.standing is Standing.CONFIRMED:
        sign = f"✓{short(mine.filled, 3, spaces=False)}" + "+" * mine.more
        sign = sign if len(str(mine.quantity)) + len(sign) <= room else "✓" + "+" * mine.more
    elif room - len(sign) < 3:
        sign = sign.replace("·#", "#") if mine.rank else mine.standing.value[:2] + "+" * mine.more
    text = f"{side}{short(mine.quantity, room - len(sign))}{sign}"
    ink = _INKS[mine.side]
    look = {
        Standing.CONFIRMED: f"{ink}-badge",
        Standing.STOP: f"{under} {ink} strong",
        Standing.PARKED: f"{under} {ink} strong",
        Standing.TRAILING: f"{under} {ink} strong",
        Standing.IF_TOUCHED: f"{under} {ink} strong",
        Standing.FX_AUCTION: f"{under} {ink} strong",
        Standing.IMPLIED: f"{under} {ink}",
        Standing.HELD: f"{under} muted strong",
        Standing.FOLLOWING: f"{ink}-badge",
        Standing.ASKED: f"{under} {ink} asked",
        Standing.LEAVING: f"{under} {ink} leaving",
        Standing.STAGED: "badge",
    }[mine.standing]
    return (text, look), (" " * (width - len(text)), under)
