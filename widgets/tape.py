"""Draws time and sales, newest first."""

from collections.abc import Iterable

from protocol.model.price import decimal
from protocol.model.terms import Side
from protocol.model.trades import Print, TradeKind
from widgets.lines import Line, boxed, inked, short, spread

_SIGNS = {Side.BUY: ("▲", "bid"), Side.SELL: ("▼", "offer"), None: (" ", "")}
_KINDS = {
    TradeKind.HIDDEN: "h",
    TradeKind.AUCTION: "A",
    TradeKind.CROSS: "X",
    TradeKind.LEG: "L",
    TradeKind.NEGOTIATED: "N",
    TradeKind.OFF_BOOK: "†",
}


def time_of(trade: Print) -> str:
    minutes, seconds = divmod(trade.seconds, 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"


def draw(symbol: str, decimals: int, trades: Iterable[Print], width: int, height: int, *, stale: bool) -> list[Line]:
    rows = []
    for trade in trades:
        sign, ink = _SIGNS[trade.aggressor]
        row = spread(
            ((f" {time_of(trade)} ", "muted"), (decimal(trade.price, decimals), ink)),
            ((f"{short(trade.quantity, 6)} {_KINDS.get(trade.kind, sign)} ", ink),),
            width - 2,
        )
        rows.append(inked(row, "stale") if stale else row)
    return boxed(rows, width, height, title=(("Trades ", "muted"), (symbol, "")))
