"""Deals, legs and tasks spelt out as a dealer would say them."""

from collections.abc import Sequence
from typing import assert_never

from protocol.desk.market import Market
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import Price, decimal, rand, rounded, spaced
from protocol.model.shares import Share
from protocol.model.terms import Side

_MOST_LISTED = 8
_AVERAGE_DECIMALS = 4
_LEG_KINDS = {"F": "assignment", "Q": "assignment", "T": "tripartite", "W": "tripartite", "R": "roll", "U": "rebooking"}


def price(value: Price, instrument: Instrument) -> str:
    """An average may have any number of decimals, of which a few are enough to read."""
    places = instrument.decimals or (0 if instrument.kind is Kind.SHARE or instrument.id else 2)
    return decimal(rounded(value, max(places, _AVERAGE_DECIMALS)), places)


def dealt(side: Side) -> str:
    return "bought" if side is Side.BUY else "sold"


def numbers(deals: Sequence[int]) -> str:
    """`deal 41`, `deals 41, 45` or `200 deals`"""
    if len(deals) > _MOST_LISTED:
        return f"{len(deals)} deals"
    return f"deal{'s' * (len(deals) > 1)} {', '.join(map(str, deals))}"


def deal(row: e.Deal, market: Market) -> str:
    """`100 WMAZ MAR27 bought @ 3593.00`"""
    instrument = market[row.instrument]
    return f"{spaced(row.quantity)} {instrument.symbol} {dealt(row.side)} @ {price(row.price, instrument)}"


def holder(account: str, sub_account: str) -> str:
    return f"{account}/{sub_account}" if sub_account else account


def amount(share: Share) -> str:
    if share.percent is not None:
        return f"{decimal(share.percent)}%"
    return "rest" if share.contracts is None else str(share.contracts)


def shares(shares: Sequence[Share]) -> str:
    """As they are typed: `ABC101=60% ABC102=rest`"""
    return " ".join(f"{share.name}={amount(share)}" for share in shares)


def leg_kind(row: e.Leg) -> str:
    return _LEG_KINDS.get(row.origin, "report")


def leg(row: e.Leg, market: Market) -> str:
    """`assignment from XYZM, sell 20 SOYA MAY27 @ 6200.00`"""
    instrument = market[row.instrument]
    way = "from" if row.incoming else "to" if row.origin in origins.GIVEN_UP else "with"
    at = f" @ {price(row.price, instrument)}" if not row.is_unpriced else ", not yet priced"
    if row.roll_price:
        later = f"{row.side.other} {instrument.symbol} @ {price(row.roll_price, instrument)}"
        return f"roll {way} {row.counterparty}, {row.side} {spaced(row.quantity)} of the near month{at} and {later}"
    at += f", certificate {row.certificate}" * bool(row.certificate)
    return f"{leg_kind(row)} {way} {row.counterparty}, {row.side} {spaced(row.quantity)} {instrument.symbol}{at}"


def arrival(number: int, row: e.Leg, market: Market) -> str:
    answer = f"edit {number} @ PRICE" if row.is_unpriced else f"accept {number}"
    return f"Waiting for us: leg {number}, {leg(row, market)}. See F4, or enter {answer} or decline {number}."


def funding(terms: t.CfdTerms) -> str:
    return f"{terms.base_rate} {'-' if terms.spread < 0 else '+'} {decimal(abs(terms.spread))}%"


def task(task: t.Task, subject: int, market: Market) -> str:
    """It starts with the verb."""

    def at(value: Price | None) -> str:
        return "" if value is None else f" @ {decimal(value)}"

    match task:
        case t.Split():
            to = holder(task.account, task.sub_account)
            whole = f"deal {subject}" if subject else "the cumulated deal"
            return f"allocate {spaced(task.quantity)} of {whole} to {to}{at(task.price)}"
        case t.Cumulate():
            return f"cumulate {numbers((subject, *task.others))}"
        case t.GiveUp():
            verb = "give up" if task.tripartite else "assign"
            return f"{verb} deal {subject} to {task.counterparty}{at(task.price)}"
        case t.Correct():
            return f"correct deal {subject} to {task.account}"
        case t.Void():
            return f"void deal {subject}"
        case t.Accept() | t.Decline():
            return f"{task.__struct_config__.tag} leg {subject}"
        case t.Edit():
            quantity = f" to {spaced(task.quantity)}" if task.quantity else ""
            return f"edit leg {subject}{quantity}{at(task.price)}" + (f" for {task.account}" if task.account else "")
        case t.Report():
            return _report(task, subject, market)
        case t.Exercise():
            verb = "abandon" if task.abandons else "exercise"
            return f"{verb} {spaced(task.quantity)} {market[task.instrument].symbol} for {task.account}"
        case t.Certify():
            return f"{task.action} certificate {task.particulars.number}"
        case t.AddClient() | t.VerifyClient() | t.SetMargin() | t.SetLimits() | t.SetRight():
            return _on_firm(task)
        case _:
            assert_never(task)


def _report(task: t.Report, subject: int, market: Market) -> str:
    terms, instrument = task.terms, market[task.terms.instrument]
    trade = f"{terms.side} {spaced(terms.quantity)} {instrument.symbol} @ {price(terms.price or 0, instrument)}"
    parties = f"for {holder(terms.account, task.sub_account)} with {task.counterparty}"
    if task.roll:
        later = market[task.roll.instrument]
        return f"roll: {trade} and {terms.side.other} {later.symbol} @ {price(task.roll.price, later)} {parties}"
    return f"rebook deal {subject} as {trade} {parties}" if subject else f"report {trade} {parties}"


def _on_firm(task: t.OnFirm) -> str:
    match task:
        case t.AddClient():
            return f"add client {task.name}" + (f" under {task.master}" if task.master else "")
        case t.VerifyClient():
            return f"{'verify' if task.verified else 'unverify'} client {task.account}"
        case t.SetMargin():
            return f"set the margin factor of {task.account} in {task.product} to {decimal(task.factor)}%"
        case t.SetLimits():
            amounts = f"{rand(task.on_screen)} on screen, {rand(task.options)} options, {rand(task.reported)} reported"
            return f"limit {task.dealer} in {task.product or task.instrument_type} to {amounts}"
        case t.SetRight():
            return f"{'allow' if task.allowed else 'deny'} {task.dealer} message {task.message}"
        case _:
            assert_never(task)
