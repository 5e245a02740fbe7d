"""Spot contracts, orders, fills, deals and legs as rows of data sets 120 to 124 (9.51 to 9.55)."""

from typing import Any

from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets import spot
from protocol.venue.nutron.book import Order
from protocol.venue.nutron.clearing import Fill
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Completion, Deal, Tradable
from protocol.venue.nutron.deal_rows import COMPLETED, FEES_APPLY
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER
from protocol.venue.nutron.post_trade.leg import Leg


def basis_fields(contract: Tradable) -> dict[str, Any]:
    assert contract.basis is not None
    product, silo, grade, origin = contract.basis
    return {"instrument_name": product, "location_code": silo, "grade_code": grade, "country_of_origin": origin}


def contract_row(contract: Contract) -> spot.SpotContract:
    return spot.SpotContract(**basis_fields(contract), sequence_number=contract.sequence, contract=contract.name)


def order_row(order: Order) -> spot.ActiveSpotOrder:
    return spot.ActiveSpotOrder(
        **basis_fields(order.contract),
        sequence_number=order.sequence,
        contract=order.contract.name,
        silo_receipt_number=order.certificate,
        quantity=order.leaves,
        buy_or_sell=SIDE_LETTERS[order.terms.side],
        premium=order.price,
        master_member=MEMBER,
        member=MEMBER,
        clearing_member=CLEARING_MEMBER,
        principal=order.terms.account,
        state="A" if order.active else "S",
        principal_agency=CAPACITY_LETTERS[order.terms.capacity],
        user_dealer=order.dealer,
        dealer=order.dealer,
        enter_time=order.entered.time(),
        order_timeout=order.timeout,
        user_reference=order.label,
        additional_user_reference=order.second_reference,
        must_deliver_today=order.must_deliver,
    )


def fill_row(fill: Fill) -> spot.CompletedSpotOrder:
    return _completed(fill.sequence, fill.as_deal(), fill.terms.quantity, fill.terms.price or 0)


def completion_row(completion: Completion) -> spot.CompletedSpotOrder:
    deal = completion.deal
    return _completed(completion.sequence, deal, deal.quantity, deal.price)


def deal_row(deal: Deal) -> spot.SpotDeal:
    return spot.SpotDeal(
        **_particulars(deal),
        sequence_number=deal.sequence,
        exchange_reference=deal.exchange_reference,
        deal_time=deal.time.time(),
        trade_date=deal.time.date(),
        entered_time=deal.time.time(),
        allocation_time=(deal.booked or deal.time).time(),
        reason=deal.reason,
    )


def leg_row(leg: Leg) -> spot.UnmatchedSpotDeal:
    fields = _particulars(leg)
    if not leg.accepted:
        fields["buy_or_sell"] = fields["buy_or_sell"].lower()
    return spot.UnmatchedSpotDeal(
        **fields,
        unmatched_sequence=leg.sequence,
        enter_time=leg.entered.time(),
        user_member=leg.counterparty if leg.theirs else MEMBER,
        user_dealer="" if leg.theirs else leg.dealer,
        premium=leg.price,
        counterparty=leg.counterparty,
        assign_sequence=leg.deal.sequence if leg.deal else 0,
        enter_date=leg.entered.date(),
        trade_date=leg.entered.date(),
        trade_time=leg.entered.time(),
        booking_fee_flag=FEES_APPLY,
        reason=leg.reason,
        price_reference=leg.theirs.price if leg.theirs else 0,
        single_leg=leg.single,
    )


def _completed(sequence: int, deal: Deal, ordered: int, limit: int) -> spot.CompletedSpotOrder:
    return spot.CompletedSpotOrder(
        **_particulars(deal),
        sequence_number=sequence,
        bid_quantity=ordered,
        premium=limit,
        user_member=MEMBER,
        user_dealer=deal.dealer,
        state=COMPLETED,
        enter_time=deal.time.time(),
        trade_date=deal.time.date(),
        trade_time=deal.time.time(),
        match_date=deal.time.date(),
        match_time=deal.time.time(),
        exchange_reference=deal.exchange_reference,
    )


def _particulars(trade: Deal | Leg) -> dict[str, Any]:
    """The fields that data sets 122, 123 and 124 share."""
    return basis_fields(trade.contract) | {
        "contract": trade.contract.name,
        "silo_receipt_number": trade.certificate,
        "quantity": trade.quantity,
        "buy_or_sell": SIDE_LETTERS[trade.side],
        "dealt_premium": trade.price,
        "principal": trade.principal,
        "member": MEMBER,
        "clearing_member": CLEARING_MEMBER,
        "dealer": trade.dealer,
        "sub_account": trade.sub_account,
        "principal_agency": CAPACITY_LETTERS[trade.capacity],
        "user_reference": trade.reference,
        "additional_user_reference": trade.second_reference,
        "origin": trade.origin.value,
    }
