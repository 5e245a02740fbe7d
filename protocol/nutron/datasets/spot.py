"""The spot market in silo certificates (9.51 to 9.56, 9.59). The width of the country varies as the totals demand."""

from typing import Annotated

from protocol.layout import Filler, Int32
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


class SpotContract(Body, kind=120):
    """9.51"""

    sequence_number: Int32 = 0
    contract: ContractName = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(3)] = ""


class ActiveSpotOrder(Body, kind=121):
    """9.52. Only an offer has a silo receipt."""

    sequence_number: Int32 = 0
    contract: ContractName = ""
    silo_receipt_number: Int32 = 0
    quantity: Int32 = 0
    buy_or_sell: Char = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(3)] = ""
    premium: Price = 0
    master_member: Member = ""
    member: Member = ""
    clearing_member: Member = ""
    sub_account: SubAccount = ""
    principal: Principal = ""
    state: Char = ""
    principal_agency: Char = ""
    user_dealer: Dealer = ""
    dealer: Dealer = ""
    enter_time: Time = None
    order_timeout: Int32 = 0
    user_reference: Reference = ""
    additional_user_reference: Reference = ""
    must_deliver_today: Flag = False
    hold_over_date: LongDate = None


class CompletedSpotOrder(Body, kind=122):
    """9.53"""

    sequence_number: Int32 = 0
    contract: ContractName = ""
    silo_receipt_number: Int32 = 0
    quantity: Int32 = 0
    bid_quantity: Int32 = 0
    buy_or_sell: Char = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(3)] = ""
    premium: Number = 0
    dealt_premium: Price = 0
    principal: Principal = ""
    user_member: Member = ""
    member: Member = ""
    user_dealer: Dealer = ""
    dealer: Dealer = ""
    clearing_member: Member = ""
    sub_account: SubAccount = ""
    state: Char = ""
    principal_agency: Char = ""
    enter_time: Time = None
    trade_date: Date = None
    trade_time: Time = None
    match_date: Date = None
    match_time: Time = None
    user_reference: Reference = ""
    additional_user_reference: Reference = ""
    exchange_reference: Reference = ""
    origin: Char = ""


class SpotDeal(Body, kind=123):
    """9.54"""

    sequence_number: Int32 = 0
    silo_receipt_number: Int32 = 0
    quantity: Int32 = 0
    buy_or_sell: Char = ""
    contract: ContractName = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(4)] = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    partial_fill: Flag = False
    dealt_premium: DealPrice = 0
    principal: Principal = ""
    unused_1: Annotated[None, Filler(1)] = None
    member: Member = ""
    clearing_member: Member = ""
    sub_account: SubAccount = ""
    exchange_reference: Reference = ""
    principal_agency: Char = ""
    dealer: Dealer = ""
    deal_time: Time = None
    trade_date: Date = None
    entered_time: Time = None
    allocation_time: Time = None
    user_reference: Reference = ""
    additional_user_reference: Reference = ""
    reason: Char = ""
    origin: Char = ""


class SpotReport(Body):
    """9.55"""

    unmatched_sequence: Int32 = 0
    silo_receipt_number: Int32 = 0
    contract: ContractName = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(4)] = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    enter_time: Time = None
    user_member: Member = ""
    user_dealer: Dealer = ""
    clearing_member: Member = ""
    member: Member = ""
    dealer: Dealer = ""
    principal: Principal = ""
    buy_or_sell: Char = ""
    quantity: Int32 = 0
    premium: DealPrice = 0
    user_reference: Reference = ""
    sub_account: SubAccount = ""
    counterparty: Principal = ""
    assign_sequence: Int32 = 0
    origin: Char = ""
    enter_date: Date = None
    trade_date: Date = None
    trade_time: Time = None
    booking_fee_flag: Char = ""
    reason: Char = ""
    dealt_premium: DealPrice = 0
    price_reference: Number = 0
    principal_agency: Char = ""
    single_leg: Flag = False
    additional_user_reference: Reference = ""
    prepaid_storage: Date = None


class UnmatchedSpotDeal(SpotReport, kind=124):
    """9.55"""


class SpotPosition(Body, kind=125):
    """9.59"""

    member: Member = ""
    principal: Principal = ""
    instrument_name: Annotated[str, Pascal(20)] = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(4)] = ""
    unused_1: Annotated[None, Filler(4)] = None
    bought: Int32 = 0
    remaining_bids: Int32 = 0
    quantity_remaining: Int32 = 0
    sold: Int32 = 0
    remaining_offers: Int32 = 0


class PostDeliveryDeal(Body, kind=126):
    """9.56. A spot deal with the discounts and fees of the delivery run."""

    deal_sequence: Int32 = 0
    contract: ContractName = ""
    silo_receipt_number: Int32 = 0
    quantity: Int32 = 0
    buy_or_sell: Char = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(5)] = ""
    country_of_origin: Annotated[str, Pascal(3)] = ""
    instrument_name: Annotated[str, Pascal(5)] = ""
    must_deliver_today: Flag = False
    premium: Number = 0
    user_member: Member = ""
    clearing_member: Member = ""
    principal: Principal = ""
    exchange_reference: Reference = ""
    principal_agency: Char = ""
    user_dealer: Dealer = ""
    report_date: Date = None
    trade_date: Date = None
    user_reference: Reference = ""
    reason: Char = ""
    counterparty_member: Member = ""
    origin: Char = ""
    location_discount: Number = 0
    storage_rate: Number = 0
    grade_discount: Number = 0
    origin_discount: Number = 0
    vat: Number = 0
    closing_price: Number = 0
    total_premium: Number = 0
    delivery_notice_reference: Annotated[str, Pascal(20)] = ""
    fee: Number = 0
    market_number: Int32 = 0
    currency_code: Annotated[str, Pascal(4)] = ""
