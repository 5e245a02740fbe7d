"""The order, quote and instrument messages of the Enhanced gateway, which carries derivatives (6.7, 6.8).

News and Business Reject (6.10) are laid out as on the Basic gateway.
"""

from typing import Annotated

from protocol.layout import Catalogue, Int8, Int32, Price, UInt8
from protocol.native import admin, basic, rfq
from protocol.native.admin import Sequenced
from protocol.native.basic import REGULAR_BOOK
from protocol.native.fields import Account, Byte, ClientOrderId, ExpireTime, OrderId, Trader, TransactTime
from protocol.native.framing import Message, alpha
from protocol.native.rfq import Date, RfqId

ClearingNote = Annotated[str, alpha(10)]
"""Free text for the clearing member (3.16.6)."""

OrderMassCancelRequest = basic.OrderMassCancelRequest
"""6.7.4. For types 14 and 22 the Security ID is the underlying's."""

OrderMassCancelReport = basic.OrderMassCancelReport
"""6.8.3"""


class NewOrder(Message, kind=b"D"):
    """6.7.1. The stop price is also the trigger of a market-if-touched order."""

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
    anonymity: UInt8 = 0
    trailing_offset: Price = 0
    secondary_trade_report_id: ClearingNote = ""


class Quote(Message, kind=b"S"):
    """6.7.2. It replaces the client's quote in the instrument, if there is one."""

    client_order_id: ClientOrderId
    security_id: Int32
    trader_mnemonic: Trader
    account: Account
    bid_price: Price
    bid_quantity: Int32
    offer_price: Price
    offer_quantity: Int32
    cancel_on_disconnect: UInt8 = 0
    anonymity: UInt8 = 0
    order_book: UInt8 = REGULAR_BOOK


class OrderCancelRequest(Message, kind=b"F"):
    """6.7.3. With an RFQ ID it withdraws a quote from a private negotiation."""

    client_order_id: ClientOrderId
    orig_client_order_id: ClientOrderId = ""
    order_id: OrderId = ""
    security_id: Int32
    trader_mnemonic: Trader
    side: UInt8
    order_book: UInt8 = REGULAR_BOOK
    rfq_id: RfqId = ""


class OrderCancelReplaceRequest(Message, kind=b"G"):
    """6.7.5. It repeats every field but the anonymity and the trailing offset, and its quantity includes fills."""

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
    secondary_trade_report_id: ClearingNote = ""


class SecurityDefinitionRequest(Message, kind=b"O"):
    """6.7.10. The reference instrument is a symbol, or an instrument id in digits."""

    security_request_id: Annotated[str, alpha(10)]
    security_type: UInt8
    strike_price: Price = 0
    maturity_date: Date = ""
    reference_instrument_identifier: UInt8 = 0
    reference_instrument: Annotated[str, alpha(25)]
    reference_price: Price = 0
    near_month_type: Int32 = 0
    far_month_type: Int32 = 0
    far_maturity_date: Date = ""


class ExecutionReport(Sequenced, kind=b"8"):
    """6.8.1. An option's fill gives both its premium and its volatility, whichever it is priced in."""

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
    multi_leg_reporting_type: UInt8 = 0
    last_opt_px: Price = 0
    volatility: Price = 0
    secondary_trade_report_id: ClearingNote = ""
    indicator_flags: UInt8 = 0


class OrderCancelReject(basic.OrderCancelReject, kind=b"9"):
    """6.8.2. Refuses a cancel or an amend."""

    rfq_id: RfqId = ""


class SecurityDefinitionResponse(Message, kind=b"R"):
    """6.8.11. It has no sequence number, so it cannot be recovered."""

    security_request_id: Annotated[str, alpha(10)]
    security_response_type: UInt8
    reject_code: Int32 = 0
    security_id: Int32 = 0
    security_type: UInt8


FROM_CLIENT = (
    NewOrder,
    Quote,
    OrderCancelRequest,
    OrderMassCancelRequest,
    OrderCancelReplaceRequest,
    SecurityDefinitionRequest,
    *rfq.FROM_CLIENT,
)
FROM_SERVER = (ExecutionReport, OrderCancelReject, OrderMassCancelReport, SecurityDefinitionResponse, *rfq.RECORDS)

CATALOGUE = Catalogue(dict.fromkeys([*admin.RECORDS, *FROM_CLIENT, *FROM_SERVER]))
