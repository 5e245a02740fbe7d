"""The Enhanced gateway's own checks of a request, before the engine sees it (3.18)."""

from protocol.native import codes, enhanced
from protocol.native.codes import OrderBook, OrderType, RejectCode, SecurityType, TimeInForce
from protocol.native.fields import read_time
from protocol.venue.gateway.orders import Checks
from protocol.venue.gateway.validation import (
    PEGGED,
    InvalidError,
    lifetime,
    one_of,
    require,
    scope,
    target,
    text,
    trader,
)

_WITH_ORDERS = (OrderBook.REGULAR, OrderBook.FX_AUCTION)
_ANY_BOOK = (*_WITH_ORDERS, OrderBook.NEGOTIATED)


def _new_order(order: enhanced.NewOrder) -> None:
    _entry(order, RejectCode.BAD_VALUE)
    one_of(order.side, codes.Side, "Side")
    _terms(order)
    one_of(order.capacity, codes.Capacity, "Capacity")
    one_of(order.order_book, _WITH_ORDERS, "Order Book")


def _quote(quote: enhanced.Quote) -> None:
    _entry(quote, RejectCode.BAD_TRADER)
    text(quote.account, "Account")
    require(quote.bid_quantity > 0, "Bid Quantity")
    require(quote.offer_quantity > 0, "Offer Quantity")
    one_of(quote.order_book, (OrderBook.REGULAR, OrderBook.NEGOTIATED), "Order Book")


def _cancel(request: enhanced.OrderCancelRequest) -> None:
    target(request, _ANY_BOOK)
    text(request.rfq_id, "RFQ ID")


def _amend(request: enhanced.OrderCancelReplaceRequest) -> None:
    target(request, _WITH_ORDERS)
    _terms(request)


def _mass_cancel(request: enhanced.OrderMassCancelRequest) -> None:
    scope(request)
    one_of(request.order_sub_type, codes.OrderSubType, "Order Sub Type")
    one_of(request.order_book, (0, *_ANY_BOOK), "Order Book")


def _definition(request: enhanced.SecurityDefinitionRequest) -> None:
    text(request.security_request_id, "Security Request ID")
    one_of(request.security_type, SecurityType, "Security Type")
    one_of(request.reference_instrument_identifier, codes.ReferenceBy, "Reference Instrument Id")
    text(request.reference_instrument, "Reference Instrument", required=True)
    if request.security_type != SecurityType.DELTA_OPTION:
        _date(request.maturity_date, "Maturity Date")
    if request.security_type == SecurityType.FORWARD_FORWARD:
        _date(request.far_maturity_date, "Far Maturity Date")


def _entry(request: enhanced.NewOrder | enhanced.Quote, code_for_bad_trader: RejectCode) -> None:
    text(request.client_order_id, "Client Order ID", required=True)
    require(request.security_id > 0, "Security ID")
    trader(request.trader_mnemonic, code_for_bad_trader)
    one_of(request.cancel_on_disconnect, (0, 1), "Cancel On Disconnect")
    one_of(request.anonymity, codes.Anonymity, "Anonymity")


def _terms(order: enhanced.NewOrder | enhanced.OrderCancelReplaceRequest) -> None:
    text(order.account, "Account")
    one_of(order.order_type, set(OrderType) - set(PEGGED), "Order Type")
    require(order.time_in_force != TimeInForce.GDX, "Time In Force")
    lifetime(order)
    require(order.order_quantity > 0, "Order Quantity")
    require(order.display_quantity == order.order_quantity, "Display Quantity", RejectCode.BAD_DISPLAY_QUANTITY)
    text(order.secondary_trade_report_id, "Secondary Trade Report ID")


def _date(value: str, field: str) -> None:
    text(value, field, required=True)
    try:
        read_time(value)
    except ValueError:
        raise InvalidError(RejectCode.BAD_VALUE, field) from None


CHECKS: Checks = {
    enhanced.NewOrder: _new_order,
    enhanced.Quote: _quote,
    enhanced.OrderCancelRequest: _cancel,
    enhanced.OrderCancelReplaceRequest: _amend,
    enhanced.OrderMassCancelRequest: _mass_cancel,
    enhanced.SecurityDefinitionRequest: _definition,
}
