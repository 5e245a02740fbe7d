"""The order messages of the Basic gateway, which carries equities (6.5, 6.6)."""

from typing import Annotated

from protocol.layout import Catalogue, Int8, Int32, Price, UInt8
from protocol.native import admin
from protocol.native.admin import Sequenced
from protocol.native.fields import Account, Byte, ClientOrderId, ExpireTime, OrderId, Trader, TransactTime
from protocol.native.framing import Message, alpha

REGULAR_BOOK = 1


class NewOrder(Message, kind=b"D"):
    """6.5.1. The stop price is also a pegged order's hard limit."""

    client_order_id: ClientOrderId
    security_id: Int32
    trader_mnemonic: Trader
    account: Account
    order_type: UInt8
    time_in_force: UInt8 = 0
    expire_time: ExpireTime = ""
    side: UInt8
    order_quantity: Int32
    display_quantity: Int32
    minimum_quantity: Int32 = 0
    limit_price: Price = 0
    stop_price: Price = 0
    capacity: UInt8
    cancel_on_disconnect: UInt8 = 0
    order_book: UInt8 = REGULAR_BOOK
    execution_instruction: Int8 = 0
    order_sub_type: UInt8 = 0
    self_trade_prevention_key: Annotated[str, alpha(12)] | None = None


class OrderCancelRequest(Message, kind=b"F"):
    """6.5.2"""

    client_order_id: ClientOrderId
    orig_client_order_id: ClientOrderId = ""
    order_id: OrderId = ""
    security_id: Int32
    trader_mnemonic: Trader
    side: UInt8
    order_book: UInt8 = REGULAR_BOOK


class OrderMassCancelRequest(Message, kind=b"q"):
    """6.5.3"""

    client_order_id: ClientOrderId
    mass_cancel_request_type: UInt8
    security_id: Int32 = 0
    segment: Annotated[str, alpha(6)] = ""
    order_sub_type: UInt8 = 0
    order_book: UInt8 = REGULAR_BOOK


class OrderCancelReplaceRequest(Message, kind=b"G"):
    """6.5.4. It repeats every field, and its quantity is the total, fills included."""

    client_order_id: ClientOrderId
    original_client_order_id: ClientOrderId = ""
    order_id: OrderId = ""
    security_id: Int32
    trader_mnemonic: Trader
    account: Account
    order_type: UInt8
    time_in_force: UInt8 = 0
    expire_time: ExpireTime = ""
    side: UInt8
    order_quantity: Int32
    display_quantity: Int32
    minimum_quantity: Int32 = 0
    limit_price: Price = 0
    stop_price: Price = 0
    order_book: UInt8 = REGULAR_BOOK


class NewOrderCross(Message, kind=b"C"):
    """6.5.5"""

    cross_id: Annotated[str, alpha(20)]
    cross_type: UInt8
    buy_side_client_order_id: ClientOrderId
    buy_side_capacity: UInt8
    buy_side_trader_mnemonic: Trader
    buy_side_account: Account
    sell_side_client_order_id: ClientOrderId
    sell_side_capacity: UInt8
    sell_side_trader_mnemonic: Trader
    sell_side_account: Account
    security_id: Int32
    order_type: UInt8 = 2
    time_in_force: UInt8 = 0
    limit_price: Price
    order_quantity: Int32


class ExecutionReport(Sequenced, kind=b"8"):
    """6.6.1. Protocol version 1 ends after the liquidity indicator."""

    execution_id: Annotated[str, alpha(21)]
    client_order_id: ClientOrderId
    order_id: OrderId
    execution_type: Byte
    order_status: UInt8
    reject_code: Int32 = 0
    executed_price: Price = 0
    executed_quantity: Int32 = 0
    leaves_quantity: Int32
    working_indicator: UInt8 = 0
    security_id: Int32
    side: UInt8
    trader_mnemonic: Trader
    account: Account
    is_market_ops_request: UInt8 = 0
    transact_time: TransactTime
    order_book: UInt8 = REGULAR_BOOK
    execution_instruction: Int8 = 0
    cross_id: Annotated[str, alpha(20)] = ""
    cross_type: UInt8 = 0
    display_quantity: Int32 = 0
    public_order_id: OrderId = ""
    indicator_flags: UInt8 = 0
    liquidity_indicator: UInt8 = 0
    type_of_trade: UInt8 | None = None
    self_trade_prevention_key: Annotated[str, alpha(12)] | None = None


class OrderCancelReject(Sequenced, kind=b"9"):
    """6.6.2. Refuses a cancel or an amend."""

    client_order_id: ClientOrderId
    order_id: OrderId = ""
    transact_time: TransactTime
    reject_code: Int32
    order_book: UInt8 = REGULAR_BOOK


class OrderMassCancelReport(Sequenced, kind=b"r"):
    """6.6.3. Each partition sends its own."""

    client_order_id: ClientOrderId
    status: UInt8
    reject_code: Int32 = 0
    transact_time: TransactTime
    order_book: UInt8 = REGULAR_BOOK


CATALOGUE = Catalogue(
    [
        *admin.RECORDS,
        NewOrder,
        OrderCancelRequest,
        OrderMassCancelRequest,
        OrderCancelReplaceRequest,
        NewOrderCross,
        ExecutionReport,
        OrderCancelReject,
        OrderMassCancelReport,
    ]
)
