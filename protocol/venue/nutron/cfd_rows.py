"""CFD legs, deals, exposures and their history as rows of data sets 131 to 134 (9.61 to 9.64)."""

from datetime import date
from typing import Any

from protocol.model.price import SCALE
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets import cfds
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.deal import Deal, Position, Trace
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER
from protocol.venue.nutron.post_trade.leg import Leg

_SUFFIXES = 2**8
"""A suffix wraps round where its field ends."""


def leg_row(leg: Leg, cfd: Cfd) -> cfds.UnmatchedCfdTrade:
    return cfds.UnmatchedCfdTrade(
        **_terms(leg.dealer, cfd),
        unmatched_sequence=leg.sequence,
        enter_time=leg.entered.time(),
        enter_date=leg.entered.date(),
        principal=leg.principal,
        buy_or_sell=SIDE_LETTERS[leg.side],
        quantity=leg.quantity,
        price=leg.price,
        user_reference=leg.reference,
        sub_account=leg.sub_account,
        counterparty=leg.counterparty,
        assign_sequence=leg.deal.sequence if leg.deal else 0,
        origin=leg.origin.value,
        trade_date=leg.entered.date(),
        trade_time=leg.entered.time(),
        reason=leg.reason,
        price_reference=leg.theirs.price if leg.theirs else 0,
        additional_user_reference=leg.second_reference,
        principal_agency=CAPACITY_LETTERS[leg.capacity],
        is_accepted=leg.accepted,
    )


def deal_row(deal: Deal, cfd: Cfd) -> cfds.CfdTrade:
    entered = deal.booked or deal.time
    return cfds.CfdTrade(**_particulars(deal, cfd), enter_time=entered.time(), trade_time=deal.time.time())


def trace_row(trace: Trace, cfd: Cfd) -> cfds.CfdAuditDeal:
    """It has no field for the deal that this one came from: only the exchange reference ties the two."""
    return cfds.CfdAuditDeal(
        **_particulars(trace.deal, cfd),
        action_taken=trace.action.name[0],
        action_date=trace.time.date(),
        action_time=trace.time.time(),
    )


def exposure_row(position: Position, cfd: Cfd, today: date) -> cfds.CfdExposure:
    return cfds.CfdExposure(
        **_terms(position.dealer, cfd),
        sequence_number=position.sequence,
        report_date=today,
        current_exposure=position.net * SCALE,
        master_member=MEMBER,
        trade_date=today,
        client_code=_client(position.principal),
    )


def _particulars(deal: Deal, cfd: Cfd) -> dict[str, Any]:
    return _terms(deal.dealer, cfd) | {
        "deal_sequence": deal.sequence,
        "buy_or_sell": SIDE_LETTERS[deal.side],
        "origin": deal.origin.value,
        "principal_agency": CAPACITY_LETTERS[deal.capacity],
        "reason": deal.reason,
        "report_date": deal.time.date(),
        "exchange_suffix": deal.suffix % _SUFFIXES,
        "quantity": deal.quantity,
        "original_quantity": deal.original_quantity,
        "master_member": MEMBER,
        "enter_date": deal.time.date(),
        "trade_date": deal.time.date(),
        "user_reference": deal.reference,
        "exchange_reference": deal.exchange_reference,
        "price": deal.price,
        "sub_account": deal.sub_account,
        "client_code": _client(deal.principal),
        "additional_user_reference": deal.second_reference,
    }


def _terms(dealer: str, cfd: Cfd) -> dict[str, Any]:
    return {
        "clearing_member": CLEARING_MEMBER,
        "member": MEMBER,
        "dealer": dealer,
        "cfd_name": cfd.name,
        "expiry_date": cfd.expiry,
        "base_rate_code": cfd.base_rate,
        "interest_spread": cfd.spread,
    }


def _client(principal: str) -> str:
    return "" if principal == MEMBER else principal
