"""Administering a firm's dealers and clients (7.5, 7.10)."""

from typing import Annotated

from protocol.layout import Filler, Int32
from protocol.nutron.body import Body
from protocol.nutron.datasets.accounts import ClientParticulars, MarginFactor, MessageRight, RiskLimits
from protocol.nutron.fields import Flag, LongDate, Member, Pascal, Principal


class ChangeLimits(RiskLimits, kind=6):
    """7.5.2. A limit for a whole instrument type removes those for its instruments."""


class ChangeMessageSubscription(MessageRight, kind=7):
    """7.5.1"""


class CreateClient(ClientParticulars, kind=102):
    """7.5.3. It also updates a client."""

    email_address: Annotated[str, Pascal(51)] = ""
    compliance_officer_name: Annotated[str, Pascal(51)] = ""
    discretionary_managed: Flag = False
    date_of_birth: LongDate = None
    bank_account_number: Annotated[str, Pascal(19)] = ""
    multiplication_factor: Int32 = 0
    swift_code: Annotated[str, Pascal(13)] = ""
    registration_number: Annotated[str, Pascal(21)] = ""
    income_tax_number: Annotated[str, Pascal(21)] = ""
    is_an_update: Flag = False
    is_an_individual: Flag = False
    electronic_account_number: Annotated[str, Pascal(30)] = ""
    is_electronic: Flag = False
    proof_of_residence_supplied: Flag = False
    proof_of_registration_supplied: Flag = False
    unused_2: Annotated[None, Filler(24)] = None
    is_staff_account: Flag = False
    clearing_member_can_change_margin_multiplier: Flag = False
    is_beneficial_interest_account: Flag = False


class VerifyClient(Body, kind=124):
    """7.5.4"""

    client_sequence: Int32 = 0
    principal: Principal = ""
    client_status: Flag = False
    member: Member = ""


class SetMarginMultiplier(MarginFactor, kind=150):
    """7.10. A factor of 100 deletes the entry."""
