"""Margins, fees and payments (9.25 to 9.28, 9.39, 9.47, 9.65)."""

from typing import Annotated

from protocol.layout import Filler, Int32
from protocol.nutron.body import Body
from protocol.nutron.fields import Client, Date, Flag, LongDate, Member, Number, Pascal


class DailyAccountSummary(Body, kind=70):
    """9.39. For clearing members only."""

    client_code: Client = ""
    nightly_run_date: Date = None
    fee: Number = 0
    supplementary_fee: Number = 0
    discount: Number = 0
    margin: Number = 0
    previous_margin: Number = 0
    mark_to_market: Number = 0
    rate: Number = 0
    clearing_member: Member = ""
    clearing_member_name: Annotated[str, Pascal(52)] = ""
    clearing_member_second_name: Annotated[str, Pascal(52)] = ""
    member: Member = ""
    member_name: Annotated[str, Pascal(52)] = ""
    client_name: Annotated[str, Pascal(52)] = ""
    vat_registration_number: Annotated[str, Pascal(20)] = ""
    telephone_number: Annotated[str, Pascal(24)] = ""
    fax_number: Annotated[str, Pascal(24)] = ""
    physical_address: Annotated[str, Pascal(50)] = ""
    physical_address_line_2: Annotated[str, Pascal(50)] = ""
    physical_suburb: Annotated[str, Pascal(50)] = ""
    physical_city: Annotated[str, Pascal(50)] = ""
    postal_code: Annotated[str, Pascal(15)] = ""
    client_second_name: Annotated[str, Pascal(52)] = ""
    transfer_margin: Number = 0
    net_payment: Number = 0
    journal_transaction_payment: Number = 0
    currency_code: Annotated[str, Pascal(4)] = ""


class GroupDefinition(Body, kind=78):
    """9.25. One link in a chain of instruments whose margins offset."""

    group_sequence: Int32 = 0
    next_group_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
    group_code: Int32 = 0
    next_margin: Number = 0
    group_description: Annotated[str, Pascal(60)] = ""


class Fee(Body, kind=79):
    """9.26. Each further sequence is that of the fee for one kind of transaction."""

    fee_sequence: Int32 = 0
    fee_calculation_sequence: Int32 = 0
    aggressed_sequence: Int32 = 0
    assigned_sequence: Int32 = 0
    equal_and_opposite_sequence: Int32 = 0
    early_leg_sequence: Int32 = 0
    option_abandon_sequence: Int32 = 0
    option_exercise_sequence: Int32 = 0
    late_leg_sequence: Int32 = 0
    report_only_sequence: Int32 = 0
    roll_forward_sequence: Int32 = 0
    tripartite_sequence: Int32 = 0
    fee_scale_number: Int32 = 0
    nominal: Int32 = 0
    fee: Number = 0
    fee_minimum: Number = 0
    fee_maximum: Number = 0
    fee_description: Annotated[str, Pascal(50)] = ""
    contract_minimum_fee: Number = 0
    is_discount: Flag = False
    contract_maximum_fee: Number = 0


class FeeScale(Body, kind=80):
    """9.27"""

    fee_scale_sequence: Int32 = 0
    fee_scale_number: Int32 = 0
    scale: Int32 = 0
    scale_value: Number = 0


class FeeCalculation(Body, kind=81):
    """9.28"""

    fee_calculation_sequence: Int32 = 0
    fee_calculation_number: Int32 = 0
    description: Annotated[str, Pascal(100)] = ""


class JournalPayment(Body, kind=101):
    """9.47. The fields come to 26 bytes. The stated 25 seems to predate one of them."""

    sequence_number: Int32 = 0
    date_sequence: Int32 = 0
    payment_date: Date = None
    declaration_date: Date = None
    ex_date: Date = None
    amount: Number = 0
    dividend_declared: Flag = False
    effective_date: Date = None
    apply_on_opening_position: Flag = False


class AdditionalMargin(Body, kind=136):
    """9.65. The last four fields are given types that cannot be, and are read by their meaning."""

    sequence_number: Int32 = 0
    trade_date: LongDate = None
    clearing_member_id: Int32 = 0
    member_id: Int32 = 0
    previous_additional_margin: Number = 0
    additional_margin: Number = 0
    market_id: Int32 = 0
    client_id: Int32 = 0
