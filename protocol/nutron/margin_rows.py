"""Rows of data sets 70, 111, 112 and 136 as the model's margin figures (9.39, 9.65 to 9.67)."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from typing import Any, TypeVar

from protocol.model.clearing import RAND, Additional, Call, CalledDeal, Statement, Summary
from protocol.model.firm import Firm
from protocol.model.instrument import instrument_key
from protocol.model.price import Price
from protocol.model.text import printable
from protocol.nutron.body import Body
from protocol.nutron.datasets.clearing import AdditionalMargin, DailyAccountSummary
from protocol.nutron.datasets.market import IntradayMarkToMarket
from protocol.nutron.datasets.trading import IntradayMarginDeal
from protocol.nutron.listings import Listings
from protocol.nutron.roster import Roster

STATEMENTS = {
    AdditionalMargin.kind: Statement.ADDITIONAL,
    DailyAccountSummary.kind: Statement.SUMMARY,
    IntradayMarkToMarket.kind: Statement.INTRADAY,
    IntradayMarginDeal.kind: Statement.INTRADAY,
}
"""By data set."""

_KEYS: dict[type[Body], Callable[[Any], object]] = {
    AdditionalMargin: lambda row: row.sequence_number,
    DailyAccountSummary: lambda row: (row.member, row.client_code, row.nightly_run_date, row.currency_code),
    IntradayMarkToMarket: lambda row: (row.date_sequence, row.strike_sequence, row.date),
    IntradayMarginDeal: lambda row: row.sequence_number,
}
_SIGNS = {"B": 1, "S": -1}

_Dated = TypeVar("_Dated", Summary, Additional)


def key_of(row: Body) -> object:
    return row.kind, _KEYS[type(row)](row)


def problem_in(rows: Iterable[Body]) -> str:
    sides = {row.buy_or_sell for row in rows if isinstance(row, IntradayMarginDeal)} - _SIGNS.keys()
    return f"a deal has the side {min(sides)!r}, not B or S" if sides else ""


def summaries(rows: Iterable[Body]) -> list[Summary]:
    return _latest(
        Summary(
            printable(row.client_code).strip() or printable(row.member).strip(),
            row.nightly_run_date,
            int(row.margin),
            int(row.previous_margin),
            int(row.mark_to_market),
            printable(row.currency_code).strip().upper() or RAND,
        )
        for row in rows
        if isinstance(row, DailyAccountSummary)
    )


def additional(rows: Iterable[Body], firm: Firm, roster: Roster, listings: Listings) -> list[Additional]:
    return _latest(
        Additional(
            _account(row, firm, roster), row.trade_date, int(row.additional_margin), int(row.previous_additional_margin)
        )
        for row in rows
        if isinstance(row, AdditionalMargin)
        if not row.market_id or row.market_id in listings.markets
        if firm.clearing.is_clearing_member or roster.is_ours(row.member_id, firm.member)
    )


def call(rows: Iterable[Body], at: datetime, firm: Firm, listings: Listings) -> Call:
    prices, deals = dict[str, Price](), list[CalledDeal]()
    for row in rows:
        if isinstance(row, IntradayMarkToMarket):
            key = listings.outright(row.date_sequence, row.strike_sequence)
            # An option may be worthless, but a future at zero has not been priced.
            is_priced = row.days_close > 0 or (row.days_close == 0 and row.strike_sequence)
            if key and is_priced and row.date in (None, listings.today):
                prices[key] = int(row.days_close)
        elif isinstance(row, IntradayMarginDeal):
            deals += _deal(row, firm, listings)
    return Call(at, prices, tuple(deals))


def _deal(row: IntradayMarginDeal, firm: Firm, listings: Listings) -> Iterator[CalledDeal]:
    """A colleague's is left out, as it is from the positions that the figure stands beside."""
    is_ours = firm.clearing.is_clearing_member or (row.member, row.dealer) == (firm.member, firm.dealer)
    if is_ours and listings.is_ours(row.contract):
        yield CalledDeal(
            printable(row.principal),
            instrument_key(listings.gateway, printable(row.contract)),
            row.quantity * _SIGNS[row.buy_or_sell],
            int(row.dealt_price),
            (row.trade_date or listings.today) < listings.today,
        )


def _account(row: AdditionalMargin, firm: Firm, roster: Roster) -> str:
    if row.client_id:
        return roster.client_codes.get(row.client_id, f"client {row.client_id}")
    if firm.clearing.is_clearing_member and row.member_id:
        return roster.member_code(row.member_id) or f"member {row.member_id}"
    return firm.member


def _latest(figures: Iterable[_Dated]) -> list[_Dated]:
    """Of each account, those of its last day."""
    in_order = sorted(figures, key=lambda each: (each.account, each.day or date.min))
    last = {each.account: each.day for each in in_order}
    return [each for each in in_order if each.day == last[each.account]]
