"""The model's requests as Enhanced gateway messages."""

from datetime import date
from typing import Any

from protocol.layout import DoesNotFitError, Record
from protocol.model import events as e
from protocol.model.definitions import Sort
from protocol.model.rfq import RfqRequest
from protocol.model.terms import OrderType, Terms, TimeInForce
from protocol.native import codes, enhanced, fields, rfq_translate, translate
from protocol.native.translate import Sender, book_for, security_id

WIRE_TYPES = {
    OrderType.LIMIT: codes.OrderType.LIMIT,
    OrderType.MARKET: codes.OrderType.MARKET,
    OrderType.STOP: codes.OrderType.STOP,
    OrderType.STOP_LIMIT: codes.OrderType.STOP_LIMIT,
    OrderType.MARKET_TO_LIMIT: codes.OrderType.MARKET_TO_LIMIT,
    OrderType.IF_TOUCHED: codes.OrderType.MARKET_IF_TOUCHED,
    OrderType.TRAILING_STOP: codes.OrderType.STOP,
    OrderType.TRAILING_STOP_LIMIT: codes.OrderType.STOP_LIMIT,
}
"""A trailing stop is a stop with an offset (3.2.1)."""

TIMES_IN_FORCE = tuple(each for each in TimeInForce if each not in (TimeInForce.GFX, TimeInForce.GDX))

_SECURITY_TYPES = {
    Sort.FUTURE: codes.SecurityType.FUTURE,
    Sort.CALL: codes.SecurityType.CALL,
    Sort.PUT: codes.SecurityType.PUT,
    Sort.DELTA: codes.SecurityType.DELTA_OPTION,
    Sort.FORWARD: codes.SecurityType.FORWARD_FORWARD,
}


def check_account(account: str) -> None:
    if not (account.isascii() and account.isalnum() and len(account) <= 10):
        raise DoesNotFitError(f"A derivatives account is up to 10 letters and digits, and {account} is not.")


def to_message(request: e.Request, sender: Sender) -> Record:
    """Raises DoesNotFitError for what the gateway cannot be told."""
    if isinstance(request, RfqRequest):
        return rfq_translate.to_message(request, sender.trader, cancel_on_disconnect=sender.cancel_on_disconnect)
    match request:
        case e.NewOrder(terms=terms):
            return enhanced.NewOrder(
                client_order_id=request.client_id,
                capacity=codes.Capacity[terms.capacity.name],
                cancel_on_disconnect=sender.cancel_on_disconnect,
                anonymity=_anonymity(terms),
                trailing_offset=terms.trail or 0,
                **_order_fields(terms, sender),
            )
        case e.AmendOrder():
            return enhanced.OrderCancelReplaceRequest(
                **translate.amended_ids(request), **_order_fields(request.terms, sender)
            )
        case e.CancelOrder():
            return enhanced.OrderCancelRequest(order_book=book_for(request), **translate.cancel_fields(request, sender))
        case e.MassCancel():
            return translate.mass_cancel(request)
        case e.NewQuote():
            return _quote(request, sender)
        case e.CreateInstrument():
            return _definition(request)
    raise DoesNotFitError("The derivatives gateway has no message for that.")


def _anonymity(terms: Terms) -> int:
    return codes.Anonymity.NAMED if terms.named else codes.Anonymity.ANONYMOUS


def _order_fields(terms: Terms, sender: Sender) -> dict[str, Any]:
    check_account(terms.account)
    if terms.type not in WIRE_TYPES:
        raise DoesNotFitError(f"The derivatives gateway takes no {terms.type} orders.")
    if terms.show is not None:
        raise DoesNotFitError("The derivatives gateway has no icebergs, so leave out `show`.")
    return {
        **translate.order_fields(terms, sender),
        "order_type": WIRE_TYPES[terms.type],
        "order_book": book_for(terms),
    }


def _quote(request: e.NewQuote, sender: Sender) -> enhanced.Quote:
    """Its quantities are what is to be left open, so fills so far are not counted in."""
    terms = request.bid.terms
    check_account(terms.account)
    bid, offer = (
        each.leaves if isinstance(each, e.AmendOrder) else each.terms.quantity for each in (request.bid, request.offer)
    )
    return enhanced.Quote(
        client_order_id=request.client_id,
        security_id=security_id(terms.instrument),
        trader_mnemonic=sender.trader,
        account=terms.account,
        bid_price=terms.price or 0,
        bid_quantity=bid,
        offer_price=request.offer.terms.price or 0,
        offer_quantity=offer,
        cancel_on_disconnect=sender.cancel_on_disconnect,
        anonymity=_anonymity(terms),
    )


def _definition(request: e.CreateInstrument) -> enhanced.SecurityDefinitionRequest:
    wanted = request.definition
    return enhanced.SecurityDefinitionRequest(
        security_request_id=request.client_id,
        security_type=_SECURITY_TYPES[wanted.sort],
        strike_price=wanted.strike or 0,
        maturity_date=_day(None if wanted.sort is Sort.DELTA else wanted.expiry),
        reference_instrument_identifier=codes.ReferenceBy.INSTRUMENT_ID,
        reference_instrument=str(security_id(wanted.source)),
        reference_price=wanted.price or 0,
        near_month_type=wanted.months[0],
        far_month_type=wanted.months[1],
        far_maturity_date=_day(wanted.far),
    )


def _day(day: date | None) -> str:
    return fields.expire_date(day) if day else ""
