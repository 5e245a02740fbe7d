"""The gateway's own checks of a message, before the engine sees it (3.18)."""

from collections.abc import Iterable
from typing import TypeAlias

from protocol.layout import Record, layout_of
from protocol.model.secret import Secret
from protocol.native import admin, basic, codes, enhanced
from protocol.native.codes import OrderType, RejectCode, TimeInForce
from protocol.native.fields import read_time
from protocol.native.framing import kind_of

WITH_LIMIT = (OrderType.LIMIT, OrderType.STOP_LIMIT)
WITH_STOP = (OrderType.STOP, OrderType.STOP_LIMIT)
PEGGED = (OrderType.PEGGED, OrderType.PEGGED_LIMIT)
BY_INSTRUMENT = (codes.MassCancelType.FIRM_INSTRUMENT, codes.MassCancelType.CLIENT_INSTRUMENT)
BY_SEGMENT = (codes.MassCancelType.FIRM_SEGMENT, codes.MassCancelType.CLIENT_SEGMENT)
BY_UNDERLYING = (codes.MassCancelType.FIRM_UNDERLYING, codes.MassCancelType.CLIENT_UNDERLYING)

Cancel: TypeAlias = basic.OrderCancelRequest | enhanced.OrderCancelRequest
Amend: TypeAlias = basic.OrderCancelReplaceRequest | enhanced.OrderCancelReplaceRequest
WithTerms: TypeAlias = basic.NewOrder | enhanced.NewOrder | Amend

_REGULAR = (basic.REGULAR_BOOK,)


class InvalidError(Exception):
    """Earns a Reject, which names the field."""

    def __init__(self, code: RejectCode, field: str) -> None:
        super().__init__(field)
        self.code = code
        self.field = field


def is_text(text: str) -> bool:
    """3.19"""
    return text.isascii() and text.isprintable()


def decode(frame: bytes, expected: Iterable[type[Record]]) -> Record:
    for record in expected:
        if record.kind == kind_of(frame):
            layout = layout_of(record)
            require(len(frame) in (layout.shortest, layout.longest), "Message Length")
            return record.decode(frame)
    raise InvalidError(RejectCode.BAD_VALUE, "Message Type")


def check(message: Record) -> None:
    match message:
        case admin.Logon():
            text(message.comp_id, "CompID", required=True)
            _password(message.password, "Password", required=True)
            _password(message.new_password, "New Password", required=False)
        case admin.Logout():
            text(message.reason, "Reason")
        case admin.MissedMessageRequest():
            require(message.partition_id > 0, "Partition ID")
            require(message.sequence_number > 0, "Sequence Number")
        case basic.NewOrder():
            _new_order(message)
        case basic.OrderCancelRequest():
            target(message, _REGULAR)
        case basic.OrderCancelReplaceRequest():
            target(message, _REGULAR)
            _terms(message)
        case basic.OrderMassCancelRequest():
            _mass_cancel(message)
        case basic.NewOrderCross():
            _cross(message)


def _new_order(order: basic.NewOrder) -> None:
    text(order.client_order_id, "Client Order ID", required=True)
    require(order.security_id > 0, "Security ID")
    trader(order.trader_mnemonic, RejectCode.BAD_VALUE)
    one_of(order.side, codes.Side, "Side")
    _terms(order)
    one_of(order.capacity, codes.Capacity, "Capacity")
    one_of(order.cancel_on_disconnect, (0, 1), "Cancel On Disconnect")
    one_of(order.order_book, _REGULAR, "Order Book")
    one_of(order.execution_instruction, (0, 1, 2), "Execution Instruction")
    one_of(order.order_sub_type, (0, *codes.Peg), "Order Sub Type")
    if order.order_type in PEGGED:
        require(order.order_sub_type != 0, "Order Sub Type", RejectCode.FIELD_MISSING)


def original_id_of(request: Cancel | Amend) -> str:
    if isinstance(request, basic.OrderCancelRequest | enhanced.OrderCancelRequest):
        return request.orig_client_order_id
    return request.original_client_order_id


def target(request: Cancel | Amend, books: Iterable[int]) -> None:
    original_id = original_id_of(request)
    text(request.client_order_id, "Client Order ID")
    text(original_id, "Original Client Order ID")
    text(request.order_id, "Order ID")
    require(bool(original_id or request.order_id), "Order ID", RejectCode.FIELD_MISSING)
    require(request.security_id > 0, "Security ID")
    trader(request.trader_mnemonic, RejectCode.BAD_TRADER)
    one_of(request.side, codes.Side, "Side")
    one_of(request.order_book, books, "Order Book")


def _terms(order: basic.NewOrder | basic.OrderCancelReplaceRequest) -> None:
    _account(order.account)
    one_of(order.order_type, (OrderType.MARKET, *WITH_LIMIT, *WITH_STOP, *PEGGED), "Order Type")
    lifetime(order)
    require(order.order_quantity > 0, "Order Quantity")
    require(_may_display(order), "Display Quantity", RejectCode.BAD_DISPLAY_QUANTITY)
    if order.order_type in WITH_LIMIT:
        require(order.limit_price > 0, "Limit Price", RejectCode.BAD_LIMIT_PRICE)
    if order.order_type in (*WITH_STOP, OrderType.PEGGED_LIMIT):
        require(order.stop_price > 0, "Stop Price", RejectCode.BAD_STOP_PRICE)


def lifetime(order: WithTerms) -> None:
    one_of(order.time_in_force, TimeInForce, "Time In Force")
    if order.time_in_force in (TimeInForce.GTD, TimeInForce.GTT):
        expiry(order.expire_time, with_time=order.time_in_force == TimeInForce.GTT)


def _may_display(order: basic.NewOrder | basic.OrderCancelReplaceRequest) -> bool:
    """Pegged and GDX orders show nothing (6.5.4), and no other order with a limit may hide."""
    if order.order_type in PEGGED or order.time_in_force == TimeInForce.GDX:
        return order.display_quantity == 0
    least = 1 if order.order_type in WITH_LIMIT else 0
    return least <= order.display_quantity <= order.order_quantity


def scope(request: basic.OrderMassCancelRequest) -> None:
    text(request.client_order_id, "Client Order ID")
    one_of(request.mass_cancel_request_type, codes.MassCancelType, "Mass Cancel Request Type")
    if request.mass_cancel_request_type in (*BY_INSTRUMENT, *BY_UNDERLYING):
        require(request.security_id > 0, "Security ID", RejectCode.FIELD_MISSING)
    if request.mass_cancel_request_type in BY_SEGMENT:
        require(bool(request.segment), "Segment", RejectCode.NO_SEGMENT)
    text(request.segment, "Segment")


def _mass_cancel(request: basic.OrderMassCancelRequest) -> None:
    require(request.mass_cancel_request_type not in BY_UNDERLYING, "Mass Cancel Request Type")
    scope(request)
    one_of(request.order_sub_type, (0,), "Order Sub Type")
    one_of(request.order_book, _REGULAR, "Order Book")


def _cross(cross: basic.NewOrderCross) -> None:
    text(cross.cross_id, "Cross ID", required=True)
    require(cross.cross_id.isalnum(), "Cross ID")
    one_of(cross.cross_type, codes.CrossType, "Cross Type")
    text(cross.buy_side_client_order_id, "Buy Side Client Order ID", required=True)
    one_of(cross.buy_side_capacity, codes.Capacity, "Buy Side Capacity")
    trader(cross.buy_side_trader_mnemonic, RejectCode.BAD_VALUE)
    _account(cross.buy_side_account)
    text(cross.sell_side_client_order_id, "Sell Side Client Order ID", required=True)
    one_of(cross.sell_side_capacity, codes.Capacity, "Sell Side Capacity")
    trader(cross.sell_side_trader_mnemonic, RejectCode.BAD_VALUE)
    _account(cross.sell_side_account)
    require(cross.security_id > 0, "Security ID")
    one_of(cross.order_type, (OrderType.LIMIT,), "Order Type")
    one_of(cross.time_in_force, (TimeInForce.DAY,), "Time In Force")
    require(cross.limit_price > 0, "Limit Price", RejectCode.BAD_LIMIT_PRICE)
    require(cross.order_quantity > 0, "Order Quantity")


def trader(mnemonic: str, code_for_bad_text: RejectCode) -> None:
    """A trader group and a trader id, joined by an underscore (3.17)."""
    require(bool(mnemonic), "Trader Mnemonic", RejectCode.FIELD_MISSING)
    require(is_text(mnemonic), "Trader Mnemonic", code_for_bad_text)
    group, _, id = mnemonic.partition("_")
    require(bool(group and id), "Trader Mnemonic", RejectCode.BAD_TRADER)


def _account(account: str) -> None:
    require(not account or (account.isascii() and account.isdigit()), "Account")


def expiry(value: str, *, with_time: bool) -> None:
    text(value, "Expire Time", required=True)
    require(len(value) == 17 or (len(value) == 8 and not with_time), "Expire Time")
    try:
        read_time(value)
    except ValueError:
        raise InvalidError(RejectCode.BAD_VALUE, "Expire Time") from None


def _password(password: Secret, field: str, *, required: bool) -> None:
    text(password.reveal(), field, required=required)


def text(value: str, field: str, *, required: bool = False) -> None:
    require(bool(value) or not required, field, RejectCode.FIELD_MISSING)
    require(is_text(value), field)


def one_of(value: int, allowed: Iterable[int], field: str) -> None:
    require(value in tuple(allowed), field)


def require(condition: bool, field: str, code: RejectCode = RejectCode.BAD_VALUE) -> None:
    if not condition:
        raise InvalidError(code, field)
