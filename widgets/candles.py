"""Draws a day's prices as candles over their volumes, with the dealer's own fills among them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from protocol.model.bars import Bar
from protocol.model.price import Price, decimal, divide
from protocol.model.terms import Side
from widgets.lines import Line, Span, fitted, short

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_FILLS = {
    frozenset({Side.BUY}): ("B", "bid-badge"),
    frozenset({Side.SELL}): ("S", "offer-badge"),
    frozenset(Side): ("×", "badge"),
}
_BLANK: Span = (" ", "")


class Candle(NamedTuple):
    label: str
    """Its time."""
    bar: Bar | None
    fills: Sequence[tuple[Side, Price]] = ()


def margin_for(prices: Sequence[Price], decimals: int) -> int:
    """The width of the scale on the left, with its line."""
    return max(6, *(len(decimal(price, decimals)) for price in prices)) + 2


def draw(candles: Sequence[Candle], cursor: int, decimals: int, margin: int, size: tuple[int, int]) -> list[Line]:
    """At least one candle must have a bar or a fill. A rise is solid and a fall is shaded, whatever their colours."""
    width, height = size
    volume_rows = max(height // 5, 1)
    rows = max(height - volume_rows - 1, 2)
    bars = [candle.bar for candle in candles if candle.bar]
    prices = [
        *(price for bar in bars for price in (bar.low, bar.high)),
        *(at for each in candles for _, at in each.fills),
    ]
    low, high, most = min(prices), max(prices), max((bar.volume for bar in bars), default=0)

    def row_of(price: Price) -> int:
        return divide((high - price) * (rows - 1), high - low) if high > low else rows // 2

    columns = [
        [*_prices(candle, {at: row_of(at) for at in _prices_in(candle)}, rows), *_volume(candle, most, volume_rows)]
        for candle in candles
    ]
    columns[cursor] = [(text, ink if "badge" in ink else f"{ink} cursor") for text, ink in columns[cursor]]
    closes = [bar.close for bar in bars[-1:]]
    scale = {row_of(price): decimal(price, decimals) for price in (*closes, low, high)}
    scale[rows] = short(most, margin - 2)
    lines = [
        ((scale.get(y, "").rjust(margin - 1), "muted"), ("┤" if y in scale else "│", "edge"), *cells)
        for y, cells in enumerate(zip(*columns, strict=True))
    ]
    return [*lines, fitted(((" " * margin + _times(candles, width - margin), "muted"),), width)]


def _prices_in(candle: Candle) -> list[Price]:
    bar = candle.bar
    return [*((bar.open, bar.high, bar.low, bar.close) if bar else ()), *(price for _, price in candle.fills)]


def _prices(candle: Candle, row_of: Mapping[Price, int], rows: int) -> list[Span]:
    cells = [_BLANK] * rows
    if bar := candle.bar:
        body = ("█", "gain") if bar.close > bar.open else ("▒", "loss") if bar.close < bar.open else ("━", "")
        top, bottom = sorted((row_of[bar.open], row_of[bar.close]))
        for y in range(row_of[bar.high], row_of[bar.low] + 1):
            cells[y] = body if top <= y <= bottom else ("│", body[1])
    for y in {row_of[price] for _, price in candle.fills}:
        cells[y] = _FILLS[frozenset(side for side, price in candle.fills if row_of[price] == y)]
    return cells


def _volume(candle: Candle, most: int, rows: int) -> list[Span]:
    """Any volume at all shows."""
    eighths = -(-candle.bar.volume * 8 * rows // most) if candle.bar and most else 0
    return [(_EIGHTHS[max(min(eighths - 8 * below, 8), 0)], "muted") for below in reversed(range(rows))]


def _times(candles: Sequence[Candle], width: int) -> str:
    text = ""
    for x, candle in enumerate(candles):
        if (not text or x > len(text) + 6) and x + len(candle.label) < width:
            text = text.ljust(x) + f"╵{candle.label}"
    return text
