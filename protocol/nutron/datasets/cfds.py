"""Contracts for difference (9.60 to 9.64)."""

from typing import Annotated

from protocol.layout import Int32, UInt8
from protocol.nutron.body import Body
from protocol.nutron.fields import (
    Char,
    Client,
    Dealer,
    DealPrice,
    Flag,
    LongDate,
    Member,
    Number,
    Pascal,
    Principal,
    Reference,
    SubAccount,
    Time,
)


class BaseRate(Body, kind=130):
    """9.60"""

    sequence_number: Int32 = 0
    base_rate_name: Annotated[str, Pascal(50)] = ""
    base_rate_value: Number = 0


class CfdReport(Body):
    """7.12.1, 9.61"""

    unmatched_sequence: Int32 = 0
    enter_time: Time = None
    enter_date: LongDate = None
    expiry_date: LongDate = None
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    quantity: Int32 = 0
    cfd_name: Annotated[str, Pascal(30)] = ""
    base_rate_code: Annotated[str, Pascal(30)] = ""
    interest_spread: Number = 0
    price: DealPrice = 0
    user_reference: Reference = ""
    sub_account: SubAccount = ""
    counterparty: Principal = ""
    assign_sequence: Int32 = 0
    origin: Char = ""
    trade_date: LongDate = None
    trade_time: Time = None
    reason: Char = ""
    price_reference: Number = 0
    additional_user_reference: Reference = ""
    principal_agency: Char = ""
    is_accepted: Flag = False


class UnmatchedCfdTrade(CfdReport, kind=131):
    """9.61"""


class CfdTrade(Body, kind=132):
    """9.62"""

    deal_sequence: Int32 = 0
    buy_or_sell: Char = ""
    origin: Char = ""
    identifier_prefix: Char = ""
    booking_fee_flag: Flag = False
    principal_agency: Char = ""
    reason: Char = ""
    dealer: Dealer = ""
    report_date: LongDate = None
    exchange_suffix: UInt8 = 0
    quantity: Int32 = 0
    original_quantity: Int32 = 0
    cfd_name: Annotated[str, Pascal(30)] = ""
    master_member: Member = ""
    member: Member = ""
    clearing_member: Member = ""
    enter_date: LongDate = None
    enter_time: Time = None
    trade_date: LongDate = None
    trade_time: Time = None
    expiry_date: LongDate = None
    user_reference: Reference = ""
    exchange_reference: Reference = ""
    price: DealPrice = 0
    base_rate_code: Annotated[str, Pascal(30)] = ""
    interest_spread: Number = 0
    sub_account: SubAccount = ""
    master_client_code: Client = ""
    client_code: Client = ""
    additional_user_reference: Reference = ""


class CfdExposure(Body, kind=133):
    """9.63"""

    sequence_number: Int32 = 0
    identifier_prefix: Char = ""
    dealer: Dealer = ""
    report_date: LongDate = None
    expiry_date: LongDate = None
    cfd_name: Annotated[str, Pascal(30)] = ""
    base_rate_code: Annotated[str, Pascal(30)] = ""
    interest_spread: Number = 0
    current_exposure: Number = 0
    master_member: Member = ""
    member: Member = ""
    clearing_member: Member = ""
    trade_date: LongDate = None
    sub_account: SubAccount = ""
    client_code: Client = ""
    master_client_code: Client = ""


class CfdAuditDeal(Body, kind=134):
    """9.64. One step in a trade's history: the action is `I`, `U` or `D`."""

    deal_sequence: Int32 = 0
    action_taken: Char = ""
    action_date: LongDate = None
    action_time: Time = None
    buy_or_sell: Char = ""
    origin: Char = ""
    identifier_prefix: Char = ""
    booking_fee_flag: Flag = False
    principal_agency: Char = ""
    reason: Char = ""
    dealer: Dealer = ""
    report_date: LongDate = None
    exchange_suffix: UInt8 = 0
    quantity: Int32 = 0
    original_quantity: Int32 = 0
    cfd_name: Annotated[str, Pascal(30)] = ""
    master_member: Member = ""
    member: Member = ""
    clearing_member: Member = ""
    enter_date: LongDate = None
    trade_date: LongDate = None
    expiry_date: LongDate = None
    user_reference: Reference = ""
    exchange_reference: Reference = ""
    price: DealPrice = 0
    base_rate_code: Annotated[str, Pascal(30)] = ""
    interest_spread: Number = 0
    sub_account: SubAccount = ""
    master_client_code: Client = ""
    client_code: Client = ""
    additional_user_reference: Reference = ""
