"""A member's orders, deals and positions in futures and options (9.2, 9.9 to 9.12, 9.22, 9.67)."""

from typing import Annotated

from protocol.layout import Filler, Int16, Int32
from protocol.nutron.body import Body
from protocol.nutron.fields import (
    Char,
    ContractName,
    Date,
    Dealer,
    DealPrice,
    Flag,
    LongDate,
    Member,
    Number,
    Pascal,
    Price,
    Principal,
    Reference,
    SubAccount,
    Time,
)


class ActiveOrder(Body, kind=5):
    """9.9. The rate is the order's price. The state tells an active order from a suspended one."""

    sequence_number: Int32 = 0
    unused_1: Annotated[None, Filler(8)] = None
    enter_time: Time = None
    user_member: Member = ""
    user_dealer: Dealer = ""
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    state: Char = ""
    quantity: Int32 = 0
    contract: ContractName = ""
    rate: Price = 0
    user_reference: Reference = ""
    suffix_code: Int16 = 0
    unused_2: Annotated[None, Filler(8)] = None
    profit_centre: Annotated[str, Pascal(6)] = ""
    sub_account: SubAccount = ""
    unused_3: Annotated[None, Filler(4)] = None
    principal_agency: Char = ""
    hold_over_date: LongDate = None
    additional_user_reference: Reference = ""
    unused_4: Annotated[None, Filler(78)] = None


class CompletedOrder(Body, kind=7):
    """9.10. One fill of an order."""

    sequence_number: Int32 = 0
    unused_1: Annotated[None, Filler(8)] = None
    enter_time: Time = None
    user_member: Member = ""
    user_dealer: Dealer = ""
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    state: Char = ""
    quantity: Int32 = 0
    contract: ContractName = ""
    rate: Number = 0
    user_reference: Reference = ""
    suffix_code: Int16 = 0
    unused_2: Annotated[None, Filler(8)] = None
    profit_centre: Annotated[str, Pascal(6)] = ""
    sub_account: SubAccount = ""
    original_quantity: Int32 = 0
    dealt_rate: Number = 0
    dealt_price: Price = 0
    unused_3: Annotated[None, Filler(8)] = None
    exchange_reference: Reference = ""
    additional_user_reference: Reference = ""
    unused_4: Annotated[None, Filler(2)] = None
    trade_date: Date = None
    trade_time: Time = None
    unused_5: Annotated[None, Filler(46)] = None
    match_date: Date = None
    match_time: Time = None
    unused_6: Annotated[None, Filler(18)] = None
    price: Number = 0
    unused_7: Annotated[None, Filler(90)] = None
    origin: Char = ""
    reason: Char = ""
    principal_agency: Char = ""
    spot_price: Number = 0
    hitter: Flag = False
    booking_fee_flag: Char = ""
    fee: Number = 0
    fee_delta: Number = 0


class DealDetails(Body):
    """9.11. The fields come to a byte less than the total, so the long filler is taken as 78 and not 77."""

    sequence_number: Int32 = 0
    unused_1: Annotated[None, Filler(12)] = None
    deal_time: Time = None
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    origin: Char = ""
    quantity: Int32 = 0
    contract: ContractName = ""
    dealt_rate: Number = 0
    user_reference: Reference = ""
    exchange_suffix: Int16 = 0
    portfolio: Annotated[str, Pascal(8)] = ""
    profit_centre: Annotated[str, Pascal(6)] = ""
    sub_account: SubAccount = ""
    exchange_reference: Reference = ""
    dealt_price: DealPrice = 0
    unused_2: Annotated[None, Filler(8)] = None
    trade_date: Date = None
    booking_fee_flag: Char = ""
    reason: Char = ""
    unused_3: Annotated[None, Filler(78)] = None
    entered_time: Time = None
    allocation_time: Time = None
    additional_user_reference: Reference = ""
    original_quantity: Int32 = 0
    self_traded: Flag = False
    principal_agency: Char = ""
    fee_delta: Number = 0
    maker_quantity: Number = 0
    report_only_quantity: Number = 0


class Deal(DealDetails, kind=8):
    """9.11. The exchange reference and suffix together name one version of a deal."""


class IntradayMarginDeal(DealDetails, kind=111):
    """9.67"""


class Position(Body, kind=9):
    """9.12. The four sizes are doubles, and so have eight implied decimals."""

    sequence_number: Int32 = 0
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    contract: ContractName = ""
    opening_position: Price = 0
    bought: Price = 0
    sold: Price = 0
    close_position: Price = 0
    unused_1: Annotated[None, Filler(120)] = None
    physical_position: Int32 = 0
    physical_deliveries: Int32 = 0
    position_date: Date = None
    physical_buys: Int32 = 0
    physical_sells: Int32 = 0


class UnmatchedDeal(Body, kind=10):
    """9.2. Its first twelve bytes differ from a report's (7.4.5), so it cannot be sent back as it is."""

    unmatched_sequence: Int32 = 0
    message_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
    enter_time: Time = None
    user_member: Member = ""
    user_dealer: Dealer = ""
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    unused_2: Annotated[None, Filler(1)] = None
    quantity: Int32 = 0
    contract: ContractName = ""
    rate: Number = 0
    user_reference: Reference = ""
    suffix_code: Int16 = 0
    portfolio: Annotated[str, Pascal(8)] = ""
    profit_centre: Annotated[str, Pascal(6)] = ""
    sub_account: SubAccount = ""
    counterparty: Principal = ""
    assign_sequence: Int32 = 0
    origin: Char = ""
    enter_date: Date = None
    trade_date: Date = None
    trade_time: Time = None
    booking_fee_flag: Char = ""
    reason: Char = ""
    unused_3: Annotated[None, Filler(4)] = None
    deal_price: DealPrice = 0
    unused_4: Annotated[None, Filler(58)] = None
    price_reference: Number = 0
    unused_5: Annotated[None, Filler(3)] = None
    future_price: Number = 0
    unused_6: Annotated[None, Filler(21)] = None
    position_sequence: Int32 = 0
    roll_forward_price: Number = 0
    unused_7: Annotated[None, Filler(16)] = None
    additional_user_reference: Reference = ""
    principal_agency: Char = ""
    unused_8: Annotated[None, Filler(10)] = None


class TraceDeal(Body, kind=64):
    """9.22. One step in a deal's history: the action is `I`, `U` or `D`."""

    audit_sequence: Int32 = 0
    order_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(8)] = None
    deal_time: Time = None
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    origin: Char = ""
    quantity: Int32 = 0
    contract: ContractName = ""
    dealt_rate: Number = 0
    user_reference: Reference = ""
    exchange_suffix: Int16 = 0
    portfolio: Annotated[str, Pascal(8)] = ""
    profit_centre: Annotated[str, Pascal(6)] = ""
    sub_account: SubAccount = ""
    exchange_reference: Reference = ""
    dealt_price: DealPrice = 0
    deal_consideration: Number = 0
    settlement_date: Date = None
    booking_fee_flag: Char = ""
    reason: Char = ""
    unused_2: Annotated[None, Filler(101)] = None
    trace_action: Char = ""
    action_time: Time = None
    original_sequence: Int32 = 0
    original_reference: Reference = ""
    original_suffix: Int32 = 0
    principal_agency: Char = ""
