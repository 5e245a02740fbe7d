"""The gateway's own checks of a message, before the engine sees it (3.18)."""

from collections.abc import Iterable

from protocol.layout import Record, layout_of
from protocol.model.secret import Secret
from protocol.native import admin, basic, codes
from protocol.native.codes import OrderType, RejectCode, TimeInForce
from protocol.native.fields import read_time
from protocol.native.framing import kind_of

WITH_LIMIT = (OrderType.LIMIT, OrderType.STOP_LIMIT)
WITH_STOP = (OrderType.STOP, OrderType.STOP_LIMIT)
PEGGED = (OrderType.PEGGED, OrderType.PEGGED_LIMIT)
BY_INSTRUMENT = (codes.MassCancelType.FIRM_INSTRUMENT, codes.MassCancelType.CLIENT_INSTRUMENT)
BY_SEGMENT = (codes.MassCancelType.FIRM_SEGMENT, codes.MassCancelType.CLIENT_SEGMENT)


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
            _require(len(frame) in (layout.shortest, layout.longest), "Message Length")
            return record.decode(frame)
    raise InvalidError(RejectCode.BAD_VALUE, "Message Type")


def check(message: Record) -> None:
    match message:
        case admin.Logon():
            _text(message.comp_id, "CompID", required=True)
            _password(message.password, "Password", required=True)
            _password(message.new_password, "New Password", required=False)
        case admin.Logout():
            _text(message.reason, "Reason")
        case admin.MissedMessageRequest():
            _require(message.partition_id > 0, "Partition ID")
            _require(message.sequence_number > 0, "Sequence Number")
        case basic.NewOrder():
            _new_order(message)
        case basic.OrderCancelRequest():
            _target(message, message.orig_client_order_id)
        case basic.OrderCancelReplaceRequest():
            _target(message, message.original_client_order_id)
            _terms(message)
        case basic.OrderMassCancelRequest():
            _mass_cancel(message)
        case basic.NewOrderCross():
            _cross(message)


def _new_order(order: basic.NewOrder) -> None:
    _text(order.client_order_id, "Client Order ID", required=True)
    _require(order.security_id > 0, "Security ID")
    _trader(order.trader_mnemonic, RejectCode.BAD_VALUE)
    _one_of(order.side, codes.Side, "Side")
    _terms(order)
    _one_of(order.capacity, codes.Capacity, "Capacity")
    _one_of(order.cancel_on_disconnect, (0, 1), "Cancel On Disconnect")
    _one_of(order.order_book, (basic.REGULAR_BOOK,), "Order Book")
    _one_of(order.execution_instruction, (0, 1, 2), "Execution Instruction")
    _one_of(order.order_sub_type, (0, *codes.Peg), "Order Sub Type")
    if order.order_type in PEGGED:
        _require(order.order_sub_type != 0, "Order Sub Type", RejectCode.FIELD_MISSING)


def _target(request: basic.OrderCancelRequest | basic.OrderCancelReplaceRequest, original_id: str) -> None:
    _text(request.client_order_id, "Client Order ID")
    _text(original_id, "Original Client Order ID")
    _text(request.order_id, "Order ID")
    _require(bool(original_id or request.order_id), "Order ID", RejectCode.FIELD_MISSING)
    _require(request.security_id > 0, "Security ID")
    _trader(request.trader_mnemonic, RejectCode.BAD_TRADER)
    _one_of(request.side, codes.Side, "Side")
    _one_of(request.order_book, (basic.REGULAR_BOOK,), "Order Book")


def _terms(order: basic.NewOrder | basic.OrderCancelReplaceRequest) -> None:
    _account(order.account)
    _one_of(order.order_type, OrderType, "Order Type")
    _one_of(order.time_in_force, TimeInForce, "Time In Force")
    if order.time_in_force in (TimeInForce.GTD, TimeInForce.GTT):
        _expiry(order.expire_time, with_time=order.time_in_force == TimeInForce.GTT)
    _require(order.order_quantity > 0, "Order Quantity")
    _require(_may_display(order), "Display Quantity", RejectCode.BAD_DISPLAY_QUANTITY)
    if order.order_type in WITH_LIMIT:
        _require(order.limit_price > 0, "Limit Price", RejectCode.BAD_LIMIT_PRICE)
    if order.order_type in (*WITH_STOP, OrderType.PEGGED_LIMIT):
        _require(order.stop_price > 0, "Stop Price", RejectCode.BAD_STOP_PRICE)


def _may_display(order: basic.NewOrder | basic.OrderCancelReplaceRequest) -> bool:
    """Pegged and GDX orders show nothing (6.5.4), and no other order with a limit may hide."""
    if order.order_type in PEGGED or order.time_in_force == TimeInForce.GDX:
        return order.display_quantity == 0
    least = 1 if order.order_type in WITH_LIMIT else 0
    return least <= order.display_quantity <= order.order_quantity


def _mass_cancel(request: basic.OrderMassCancelRequest) -> None:
    _text(request.client_order_id, "Client Order ID")
    _one_of(request.mass_cancel_request_type, codes.MassCancelType, "Mass Cancel Request Type")
    if request.mass_cancel_request_type in BY_INSTRUMENT:
        _require(request.security_id > 0, "Security ID", RejectCode.FIELD_MISSING)
    if request.mass_cancel_request_type in BY_SEGMENT:
        _require(bool(request.segment), "Segment", RejectCode.NO_SEGMENT)
    _text(request.segment, "Segment")
    _one_of(request.order_sub_type, (0,), "Order Sub Type")
    _one_of(request.order_book, (basic.REGULAR_BOOK,), "Order Book")


def _cross(cross: basic.NewOrderCross) -> None:
    _text(cross.cross_id, "Cross ID", required=True)
    _require(cross.cross_id.isalnum(), "Cross ID")
    _one_of(cross.cross_type, codes.CrossType, "Cross Type")
    _text(cross.buy_side_client_order_id, "Buy Side Client Order ID", required=True)
    _one_of(cross.buy_side_capacity, codes.Capacity, "Buy Side Capacity")
    _trader(cross.buy_side_trader_mnemonic, RejectCode.BAD_VALUE)
    _account(cross.buy_side_account)
    _text(cross.sell_side_client_order_id, "Sell Side Client Order ID", required=True)
    _one_of(cross.sell_side_capacity, codes.Capacity, "Sell Side Capacity")
    _trader(cross.sell_side_trader_mnemonic, RejectCode.BAD_VALUE)
    _account(cross.sell_side_account)
    _require(cross.security_id > 0, "Security ID")
    _one_of(cross.order_type, (OrderType.LIMIT,), "Order Type")
    _one_of(cross.time_in_force, (TimeInForce.DAY,), "Time In Force")
    _require(cross.limit_price > 0, "Limit Price", RejectCode.BAD_LIMIT_PRICE)
    _require(cross.order_quantity > 0, "Order Quantity")


def _trader(trader: str, code_for_bad_text: RejectCode) -> None:
    """A trader group and a trader id, joined by an underscore (3.17)."""
    _require(bool(trader), "Trader Mnemonic", RejectCode.FIELD_MISSING)
    _require(is_text(trader), "Trader Mnemonic", code_for_bad_text)
    group, _, id = trader.partition("_")
    _require(bool(group and id), "Trader Mnemonic", RejectCode.BAD_TRADER)


def _account(account: str) -> None:
    _require(not account or (account.isascii() and account.isdigit()), "Account")


def _expiry(text: str, *, with_time: bool) -> None:
    _text(text, "Expire Time", required=True)
    _require(len(text) == 17 or (len(text) == 8 and not with_time), "Expire Time")
    try:
        read_time(text)
    except ValueError:
        raise InvalidError(RejectCode.BAD_VALUE, "Expire Time") from None


def _password(password: Secret, field: str, *, required: bool) -> None:
    _text(password.reveal(), field, required=required)


def _text(text: str, field: str, *, required: bool = False) -> None:
    _require(bool(text) or not required, field, RejectCode.FIELD_MISSING)
    _require(is_text(text), field)


def _one_of(value: int, allowed: Iterable[int], field: str) -> None:
    _require(value in tuple(allowed), field)


def _require(condition: bool, field: str, code: RejectCode = RejectCode.BAD_VALUE) -> None:
    if not condition:
        raise InvalidError(code, field)
