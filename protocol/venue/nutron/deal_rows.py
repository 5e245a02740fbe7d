"""Deals in futures and options, and what goes with them, as rows of data sets 7 to 10 and 64 (9.2, 9.10 to 9.22)."""

from datetime import date
from typing import Any

from protocol.model.price import SCALE
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets import trading
from protocol.venue.nutron.deal import Completion, Deal, Origin, Position, Trace
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER
from protocol.venue.nutron.post_trade.leg import Leg

COMPLETED = "C"
FEES_APPLY = " "
_NO_FEE = "Z"
_CORRECTIONS = (Origin.ALLOCATION_ERROR, Origin.ALLOCATION_CORRECTION, Origin.PRINCIPAL_CORRECTION)
_SUFFIXES = 2**15
"""A suffix wraps round where its field ends."""


def deal_row(deal: Deal) -> trading.Deal:
    return trading.Deal(
        **_particulars(deal),
        sequence_number=deal.sequence,
        deal_time=deal.time.time(),
        exchange_suffix=deal.suffix % _SUFFIXES,
        trade_date=deal.time.date(),
        entered_time=deal.time.time(),
        allocation_time=(deal.booked or deal.time).time(),
        additional_user_reference=deal.second_reference,
        original_quantity=deal.original_quantity,
        maker_quantity=deal.quantity * SCALE if deal.maker else 0,
        report_only_quantity=deal.quantity * SCALE if deal.origin is Origin.REPORTED else 0,
    )


def trace_row(trace: Trace) -> trading.TraceDeal:
    deal = trace.deal
    return trading.TraceDeal(
        **_particulars(deal),
        audit_sequence=trace.sequence,
        order_sequence=deal.sequence,
        deal_time=deal.time.time(),
        exchange_suffix=deal.suffix % _SUFFIXES,
        trace_action=trace.action.name[0],
        action_time=trace.time.time(),
        original_sequence=trace.source.sequence,
        original_reference=trace.source.exchange_reference,
        original_suffix=trace.source.suffix % _SUFFIXES,
    )


def completion_row(completion: Completion) -> trading.CompletedOrder:
    deal = completion.deal
    return trading.CompletedOrder(
        **_particulars(deal),
        sequence_number=completion.sequence,
        enter_time=deal.time.time(),
        user_member=MEMBER,
        user_dealer=deal.dealer,
        state=COMPLETED,
        rate=deal.volatility or deal.price,
        suffix_code=deal.suffix % _SUFFIXES,
        original_quantity=deal.quantity,
        additional_user_reference=deal.second_reference,
        trade_date=deal.time.date(),
        trade_time=deal.time.time(),
        match_date=deal.time.date(),
        match_time=deal.time.time(),
        price=deal.price,
    )


def position_row(position: Position, today: date) -> trading.Position:
    return trading.Position(
        sequence_number=position.sequence,
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=position.dealer,
        principal=position.principal,
        contract=position.contract.name,
        opening_position=position.opening * SCALE,
        bought=position.bought * SCALE,
        sold=position.sold * SCALE,
        close_position=position.net * SCALE,
        position_date=today,
    )


def leg_row(leg: Leg) -> trading.UnmatchedDeal:
    side = SIDE_LETTERS[leg.side]
    return trading.UnmatchedDeal(
        unmatched_sequence=leg.sequence,
        enter_time=leg.entered.time(),
        user_member=leg.counterparty if leg.theirs else MEMBER,
        user_dealer="" if leg.theirs else leg.dealer,
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=leg.dealer,
        principal=leg.principal,
        buy_or_sell=side if leg.accepted else side.lower(),
        quantity=leg.quantity,
        contract=leg.contract.name,
        rate=leg.rate,
        user_reference=leg.reference,
        sub_account=leg.sub_account,
        counterparty=leg.counterparty,
        assign_sequence=leg.deal.sequence if leg.deal else 0,
        origin=leg.origin.value,
        enter_date=leg.entered.date(),
        trade_date=leg.entered.date(),
        trade_time=leg.entered.time(),
        booking_fee_flag=FEES_APPLY,
        reason=leg.reason,
        deal_price=leg.price,
        price_reference=leg.theirs.price if leg.theirs else 0,
        future_price=leg.future_price,
        position_sequence=leg.roll.position.sequence if leg.roll else 0,
        roll_forward_price=leg.roll.price if leg.roll else 0,
        additional_user_reference=leg.second_reference,
        principal_agency=CAPACITY_LETTERS[leg.capacity],
    )


def _particulars(deal: Deal) -> dict[str, Any]:
    """The fields that data sets 7, 8 and 64 share."""
    return {
        "clearing_member": CLEARING_MEMBER,
        "member": MEMBER,
        "dealer": deal.dealer,
        "principal": deal.principal,
        "buy_or_sell": SIDE_LETTERS[deal.side],
        "origin": deal.origin.value,
        "quantity": deal.quantity,
        "contract": deal.contract.name,
        "dealt_rate": deal.volatility or deal.price,
        "dealt_price": deal.price,
        "user_reference": deal.reference,
        "sub_account": deal.sub_account,
        "exchange_reference": deal.exchange_reference,
        "booking_fee_flag": _NO_FEE if deal.origin in _CORRECTIONS and deal.reason else FEES_APPLY,
        "reason": deal.reason,
        "principal_agency": CAPACITY_LETTERS[deal.capacity],
    }
