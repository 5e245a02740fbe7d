"""The rows of `show rfqs` and `show rfq-quotes`."""

import math
from datetime import datetime
from typing import Any

from protocol.desk.desk import Desk
from protocol.desk.rfq.negotiation import Quote, Rfq, Standing, Status
from protocol.desk.rfq.requests import is_inverse, size_of
from protocol.desk.rfq.words import SIDES
from protocol.model.day import iso
from protocol.model.price import Price, decimal, to_cents
from protocol.model.terms import Side

RFQ_COLUMNS = (
    "rfq time role symbol side quantity state pending seconds_left quotes bid offer traded price "
    "counterparty account reason expires makers gateway unit rfq_id"
)
QUOTE_COLUMNS = (
    "rfq quote rank time symbol side quantity price state seconds_left "
    "maker minimum value expires gateway unit quote_id"
)


def rfqs(desk: Desk, now: datetime) -> list[dict[str, Any]]:
    return [rfq_row(desk, rfq, now) for rfq in desk.rfqs.rfqs.values()]


def quotes(desk: Desk, now: datetime) -> list[dict[str, Any]]:
    return [row for rfq in desk.rfqs.rfqs.values() for row in quote_rows(desk, rfq, now)]


def rfq_row(desk: Desk, rfq: Rfq, now: datetime) -> dict[str, Any]:
    instrument, status = desk.market[rfq.instrument], rfq.status_at(now)
    bids, offers = (rfq.ranked(side, now, inverse=is_inverse(desk, rfq.instrument)) for side in Side)
    trades = [trade for id, trade in rfq.trades.items() if id not in rfq.busted]
    return {
        "rfq": rfq.number,
        "time": iso(rfq.time),
        "role": rfq.role,
        "symbol": instrument.symbol,
        "side": rfq.side or "both",
        "quantity": rfq.quantity or None,
        "state": status,
        "pending": rfq.pending,
        "seconds_left": _left(rfq.expires, now) if status is Status.OPEN else None,
        "quotes": len({each.number for each in (*bids, *offers)}),
        "bid": _price(bids[0].price if bids else None),
        "offer": _price(offers[0].price if offers else None),
        "traded": rfq.traded,
        "price": _price(trades[-1].price if trades else None),
        "counterparty": rfq.counterparty or None,
        "account": rfq.account or None,
        "reason": rfq.reason or None,
        "expires": rfq.expires and iso(rfq.expires),
        "makers": ",".join(rfq.makers) or None,
        "gateway": rfq.gateway,
        "unit": instrument.unit,
        "rfq_id": rfq.rfq_id or None,
    }


def quote_rows(desk: Desk, rfq: Rfq, now: datetime) -> list[dict[str, Any]]:
    """The live bids and then the live offers, best first, and after them the rest."""
    ranks = {
        quote: rank
        for side in Side
        for rank, quote in enumerate(rfq.ranked(side, now, inverse=is_inverse(desk, rfq.instrument)), 1)
    }
    rest = [quote for quote in rfq.quotes if quote not in ranks]
    return [_quote_row(desk, rfq, quote, ranks.get(quote), now) for quote in (*ranks, *rest)]


def _quote_row(desk: Desk, rfq: Rfq, quote: Quote, rank: int | None, now: datetime) -> dict[str, Any]:
    instrument, standing, end = desk.market[rfq.instrument], rfq.standing_at(quote, now), rfq.end_of(quote)
    return {
        "rfq": rfq.number,
        "quote": quote.number,
        "rank": rank,
        "time": iso(quote.time),
        "symbol": instrument.symbol,
        "side": SIDES[quote.side],
        "quantity": quote.quantity,
        "price": _price(quote.price),
        "state": standing,
        "seconds_left": _left(end, now) if standing is Standing.LIVE else None,
        "maker": quote.maker or None,
        "minimum": quote.minimum or None,
        "value": None if quote.price is None else to_cents(instrument.in_rand(quote.price * size_of(rfq, quote))),
        "expires": end and iso(end),
        "gateway": rfq.gateway,
        "unit": instrument.unit,
        "quote_id": quote.id or None,
    }


def _left(end: datetime | None, now: datetime) -> int | None:
    return math.ceil((end - now).total_seconds()) if end else None


def _price(price: Price | None) -> str | None:
    return None if price is None else decimal(price)
