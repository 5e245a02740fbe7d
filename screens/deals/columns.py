"""The columns of the deal and leg tables."""

from collections.abc import Callable, Container
from datetime import datetime, timedelta

from protocol.desk.deals import rows, words
from protocol.desk.deals.register import Booked, Unmatched
from protocol.desk.desk import Desk
from protocol.model import origins
from protocol.model.day import clock_time
from protocol.model.events import Deal, Leg
from protocol.model.price import spaced
from protocol.model.terms import Side
from widgets.lines import Span
from widgets.table import Column

MUST_MATCH_WITHIN = timedelta(minutes=6)
NEARLY_LATE = timedelta(minutes=4)


def side(value: str) -> Span:
    return str(value), "bid" if value == Side.BUY else "offer"


def age(leg: Leg, now: datetime) -> Span:
    if leg.time is None:
        return "", ""
    waited = max(now - leg.time, timedelta())
    minutes, seconds = divmod(int(waited.total_seconds()), 60)
    text = f"{minutes}:{seconds:02}" if minutes < 100 else f"{minutes // 60}h"
    if waited >= MUST_MATCH_WITHIN:
        return f"LATE {text}", "loss strong"
    return (f"! {text}", "caution strong") if waited >= NEARLY_LATE else (text, "")


def standing(desk: Desk, deal: Booked) -> Span:
    state = rows.state_of(desk, deal)
    if state == "unallocated":
        return state, "caution"
    if state == "booked" and deal.is_fill:
        return "to instruct", "caution"
    if state in ("booked", "spent"):
        return origins.name_of(deal.row.origin), "" if deal.stands else "muted"
    return state, "" if deal.stands else "muted"


def _price(desk: Desk, row: Deal | Leg) -> str:
    return words.price(row.price, desk.market[row.instrument])


def for_deals(desk: Desk, marks: Container[int]) -> list[Column[Booked]]:
    def plain(text: Callable[[Deal], str]) -> Callable[[Booked], Span]:
        return lambda deal: (text(deal.row), "strong" if deal.number in marks else "" if deal.stands else "muted")

    def number(deal: Booked) -> Span:
        return (f"✓{deal.number:>4}", "key") if deal.number in marks else (str(deal.number), "muted")

    return [
        Column("deal", 5, number, right=True),
        Column("time", 5, plain(lambda row: clock_time(row.time)[:5] if row.time else ""), need=3),
        Column("side", 4, lambda deal: side(deal.row.side) if deal.stands else (deal.row.side.value, "muted")),
        Column("contract", 10, plain(lambda row: desk.market[row.instrument].symbol)),
        Column("qty", 4, plain(lambda row: spaced(row.quantity)), right=True),
        Column("price", 7, plain(lambda row: _price(desk, row)), right=True),
        Column("for", 6, plain(lambda row: words.holder(row.account, row.sub_account)), need=1),
        Column("state", 11, lambda deal: standing(desk, deal), need=2),
    ]


def for_legs(desk: Desk, now: Callable[[], datetime]) -> list[Column[Unmatched]]:
    def waits_for(leg: Unmatched) -> Span:
        return ("US", "caution strong") if leg.row.waits_for_us else ("them", "muted")

    def what(leg: Unmatched) -> Span:
        row = leg.row
        way = "from" if row.incoming else "to" if row.origin in origins.GIVEN_UP else "with"
        return f"{words.leg_kind(row).removesuffix('ment')} {way} {row.counterparty}", ""

    return [
        Column("leg", 3, lambda leg: (str(leg.number), "muted"), right=True),
        Column("age", 4, lambda leg: age(leg.row, now()), right=True),
        Column("waits", 5, waits_for),
        Column("kind", 10, what),
        Column("side", 4, lambda leg: side(leg.row.side), need=1),
        Column("contract", 10, lambda leg: (desk.market[leg.row.instrument].symbol, ""), need=1),
        Column("qty", 3, lambda leg: (spaced(leg.row.quantity), ""), right=True, need=1),
        Column("price", 7, lambda leg: (_price(desk, leg.row) if leg.row.price else "", ""), right=True, need=2),
    ]
