"""Orders and deals in silo certificates, priced as a premium a ton (7.11)."""

from typing import Annotated

from protocol.layout import Int32, UInt8
from protocol.nutron.body import Body
from protocol.nutron.datasets.spot import SpotReport
from protocol.nutron.fields import (
    Char,
    ContractName,
    Dealer,
    Flag,
    LongDate,
    Member,
    Pascal,
    Price,
    Principal,
    Reference,
    Time,
)
from protocol.nutron.inputs.deals import Split, UnmatchedLeg
from protocol.nutron.inputs.orders import (
    EditByReference,
    EditBySequence,
    Reduction,
    SuspendedEdit,
    SuspendedOrder,
    Withdrawal,
)


class InsertSpotOrder(Body, kind=57):
    """7.11.2. The grade is a byte wider than anywhere else."""

    contract: ContractName = ""
    silo_receipt_number: Int32 = 0
    instrument_name: Annotated[str, Pascal(20)] = ""
    location_code: Annotated[str, Pascal(11)] = ""
    grade_code: Annotated[str, Pascal(6)] = ""
    country_of_origin: Annotated[str, Pascal(4)] = ""
    must_deliver_today: Flag = False
    buy_or_sell: Char = ""
    premium: Price = 0
    quantity: Int32 = 0
    principal: Principal = ""
    order_type: UInt8 = 0
    user_reference: Reference = ""
    dealer: Dealer = ""
    order_timeout: Int32 = 0
    member: Member = ""
    cancel_flag: Int32 = 0
    hold_over_date: LongDate = None
    hold_over_time: Time = None
    principal_agency: Char = ""
    additional_user_reference: Reference = ""


class WithdrawSpotOrder(Withdrawal, kind=11):
    """7.11.3"""


class ResubmitSpotOrder(SuspendedOrder, kind=32):
    """7.11.4"""


class ReduceSpotOrder(Reduction, kind=105):
    """7.11.5"""


class EditSuspendedSpotOrder(SuspendedEdit, kind=119):
    """7.11.6"""


class DeleteSuspendedSpotOrder(SuspendedOrder, kind=139):
    """7.11.7"""


class EditSpotOrder(EditBySequence, kind=163):
    """7.11.8. The order value is the premium."""

    must_deliver_today: Flag = False
    hold_over_date: LongDate = None


class EditSpotOrderByReference(EditByReference, kind=164):
    """7.11.9. The order value is the premium."""

    must_deliver_today: Flag = False
    hold_over_date: LongDate = None


class SplitSpotDeal(Split, kind=23):
    """7.11.10"""


class ReportSpotDeal(SpotReport, kind=166):
    """7.11.11"""


class EditReportedSpotDeal(SpotReport, kind=167):
    """7.11.12"""


class AcceptUnmatchedSpotDeal(UnmatchedLeg, kind=168):
    """7.11.13"""


class AssignSpotDeal(SpotReport, kind=169):
    """7.11.14"""


class DeleteUnmatchedSpotDeal(UnmatchedLeg, kind=170):
    """7.11.15"""
