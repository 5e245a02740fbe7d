"""The model's requests as Basic gateway messages, and the fields that Enhanced ones share with them."""

from typing import Any, NamedTuple

from protocol.layout import DoesNotFitError, Record
from protocol.model.events import (
    AmendOrder,
    CancelOrder,
    MassCancel,
    NewCross,
    NewOrder,
    Reach,
    Request,
    wire_id,
)
from protocol.model.instrument import Instrument
from protocol.model.terms import OrderType, Terms
from protocol.native import basic, codes, fields
from protocol.native.codes import MassCancelType

ORDER_TYPES = (
    OrderType.LIMIT,
    OrderType.MARKET,
    OrderType.STOP,
    OrderType.STOP_LIMIT,
    OrderType.PEGGED,
    OrderType.PEGGED_LIMIT,
    OrderType.CROSS,
)

_SCOPES = {
    None: (MassCancelType.CLIENT, MassCancelType.FIRM),
    Reach.ITSELF: (MassCancelType.CLIENT_INSTRUMENT, MassCancelType.FIRM_INSTRUMENT),
    Reach.SEGMENT: (MassCancelType.CLIENT_SEGMENT, MassCancelType.FIRM_SEGMENT),
    Reach.UNDERLYING: (MassCancelType.CLIENT_UNDERLYING, MassCancelType.FIRM_UNDERLYING),
}
"""For this logon alone, and for the whole firm."""


class Sender(NamedTuple):
    """What every request says about who sends it."""

    trader: str
    cancel_on_disconnect: bool = False


def check_account(account: str) -> None:
    if not (account.isascii() and account.isdigit() and len(account) <= 10):
        raise DoesNotFitError(f"An equities account is up to 10 digits, and {account} is not.")


def to_message(request: Request, sender: Sender) -> Record:
    """Raises DoesNotFitError for what the gateway cannot be told."""
    match request:
        case NewOrder(terms=terms):
            return basic.NewOrder(
                client_order_id=request.client_id,
                capacity=codes.Capacity[terms.capacity.name],
                cancel_on_disconnect=sender.cancel_on_disconnect,
                execution_instruction=codes.IN_VOLUME_AUCTION if terms.volume_auction else 0,
                order_sub_type=codes.Peg[terms.peg.name] if terms.peg else 0,
                **_order_fields(terms, sender),
            )
        case AmendOrder():
            return basic.OrderCancelReplaceRequest(**amended_ids(request), **_order_fields(request.terms, sender))
        case CancelOrder():
            return basic.OrderCancelRequest(**cancel_fields(request, sender))
        case MassCancel():
            return mass_cancel(request)
        case NewCross():
            return _cross(request, sender)
    raise DoesNotFitError("The equities gateway has no message for that.")


def security_id(key: str) -> int:
    return Instrument.unlisted(key).id


def book_for(subject: Terms | CancelOrder | MassCancel) -> int:
    return codes.OrderBook.FX_AUCTION if subject.fx_auction else codes.OrderBook.REGULAR


def amended_ids(request: AmendOrder) -> dict[str, Any]:
    return {
        "client_order_id": request.client_id,
        "original_client_order_id": request.original_id,
        "order_id": request.order_id,
    }


def cancel_fields(request: CancelOrder, sender: Sender) -> dict[str, Any]:
    return {
        "client_order_id": request.client_id,
        "orig_client_order_id": wire_id(request.original_id),
        "order_id": request.order_id,
        "security_id": security_id(request.instrument),
        "trader_mnemonic": sender.trader,
        "side": codes.Side[request.side.name],
    }


def mass_cancel(request: MassCancel) -> basic.OrderMassCancelRequest:
    reach = None if request.reach is Reach.ITSELF and not request.instrument else request.reach
    return basic.OrderMassCancelRequest(
        client_order_id=request.client_id,
        mass_cancel_request_type=_SCOPES[reach][request.firm],
        security_id=security_id(request.instrument) if request.instrument else request.underlying_id,
        segment=request.segment,
        order_sub_type=codes.OrderSubType.QUOTE if request.quotes else codes.OrderSubType.ORDER,
        order_book=book_for(request),
    )


def _order_fields(terms: Terms, sender: Sender) -> dict[str, Any]:
    check_account(terms.account)
    return {**order_fields(terms, sender), "order_type": codes.OrderType[terms.type.name]}


def order_fields(terms: Terms, sender: Sender) -> dict[str, Any]:
    """Those that an order and an amend have on either gateway."""
    expiry = ""
    if terms.good_till_date:
        expiry = fields.expire_date(terms.good_till_date)
    elif terms.good_till_time:
        expiry = fields.expire_time(terms.good_till_time)
    return {
        "security_id": security_id(terms.instrument),
        "trader_mnemonic": sender.trader,
        "account": terms.account,
        "time_in_force": codes.TimeInForce[terms.time_in_force.name],
        "expire_time": expiry,
        "side": codes.Side[terms.side.name],
        "order_quantity": terms.quantity,
        # Zero would hide an ordinary order, so it shows its whole quantity (6.5.4).
        "display_quantity": 0 if terms.hidden else min(terms.show or terms.quantity, terms.quantity),
        "minimum_quantity": terms.minimum or 0,
        # 3.2.1 puts a hard limit in Limit Price and 6.5.1 in Stop Price, so it goes in both.
        "limit_price": terms.price or 0,
        "stop_price": (terms.price if terms.peg else terms.stop) or 0,
    }


def _cross(request: NewCross, sender: Sender) -> basic.NewOrderCross:
    buy, sell = request.buy.terms, request.sell.terms
    check_account(buy.account)
    check_account(sell.account)
    return basic.NewOrderCross(
        cross_id=request.client_id,
        cross_type=codes.CrossType.ADJUSTABLE if request.adjustable else codes.CrossType.FIXED,
        buy_side_client_order_id=request.buy.client_id,
        buy_side_capacity=codes.Capacity[buy.capacity.name],
        buy_side_trader_mnemonic=sender.trader,
        buy_side_account=buy.account,
        sell_side_client_order_id=request.sell.client_id,
        sell_side_capacity=codes.Capacity[sell.capacity.name],
        sell_side_trader_mnemonic=sender.trader,
        sell_side_account=sell.account,
        security_id=security_id(buy.instrument),
        limit_price=buy.price or 0,
        order_quantity=buy.quantity,
    )
