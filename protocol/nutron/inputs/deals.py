"""Managing deals and positions after the trade, and reporting trades done off screen (7.4)."""

from collections.abc import Sequence
from typing import Annotated, Self

from protocol.layout import Filler, Int16, Int32, Wire
from protocol.nutron.body import Body, Slots
from protocol.nutron.fields import (
    Char,
    ContractName,
    Date,
    Dealer,
    DealPrice,
    Flag,
    Member,
    Number,
    Pascal,
    Price,
    Principal,
    Reference,
    SubAccount,
    Time,
)

MOST_DEALS = 100


class Split(Body):
    """7.4.1, 7.11.10. An agency deal's price must be repeated exactly (4.14)."""

    deal_sequence: Int32 = 0
    quantity: Int32 = 0
    principal: Principal = ""
    dealer: Dealer = ""
    price: DealPrice = 0
    sub_account: SubAccount = ""
    user_reference: Reference = ""
    contract: ContractName = ""
    additional_user_reference: Reference = ""


class SplitDeal(Split, kind=22):
    """7.4.1. Allocates part of a deal to a client or a sub-account."""


class CumulateDeals(Body, kind=24):
    """7.4.2"""

    number_of_deals: Int16 = 0
    contract: ContractName = ""
    deal_sequences: Annotated[tuple[int, ...], Slots(Wire("i"), MOST_DEALS)] = ()

    @classmethod
    def of(cls, contract: str, deal_sequences: Sequence[int]) -> Self:
        return cls(number_of_deals=len(deal_sequences), contract=contract, deal_sequences=tuple(deal_sequences))


class Report(Body):
    """7.4.5. For an option, the rate is the volatility and the deal price is the premium."""

    unmatched_sequence: Int32 = 0
    single_leg: Flag = False
    unused_1: Annotated[None, Filler(7)] = None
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
    roll_forward_price: Price = 0
    unused_7: Annotated[None, Filler(16)] = None
    additional_user_reference: Reference = ""
    principal_agency: Char = ""
    unused_8: Annotated[None, Filler(10)] = None


class EditReportedDeal(Report, kind=26):
    """7.4.3"""


class ReportDeal(Report, kind=28):
    """7.4.4"""


class ReportOtherDeal(Report, kind=29):
    """7.4.5. An allocation correction, a roll, or a trade's cancellation or correction."""


class TripartiteDeal(Report, kind=62):
    """7.4.10. Gives a deal to another member's client."""


class AssignDeal(Report, kind=64):
    """7.4.11. Gives a deal to another member."""


class RollPosition(Report, kind=115):
    """7.4.12. The contract is the later expiry, but the side is that of the trade in the current one."""


class UnmatchedLeg(Body):
    """7.4.6, 7.4.9, 7.11.13, 7.11.15"""

    unmatched_sequence: Int32 = 0
    contract: ContractName = ""


class DeleteUnmatchedDeal(UnmatchedLeg, kind=30):
    """7.4.6"""


class AcceptUnmatchedDeal(UnmatchedLeg, kind=40):
    """7.4.9"""


class ExerciseOption(Body, kind=31):
    """7.4.7"""

    closing_position: Price = 0
    dealer: Dealer = ""
    user_reference: Reference = ""
    principal: Principal = ""
    contract: ContractName = ""
    action: Int16 = 0
    additional_user_reference: Reference = ""


class AbandonOption(Body, kind=33):
    """7.4.8. Its example has an action of 0, which would exercise: the comment beside it has 2."""

    closing_position: Price = 0
    dealer: Dealer = ""
    user_reference: Reference = ""
    principal: Principal = ""
    contract: ContractName = ""
    action: Int16 = 2
    additional_user_reference: Reference = ""
