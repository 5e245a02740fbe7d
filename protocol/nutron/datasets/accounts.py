"""Members, dealers and clients: who they are, what they may do, and their moves between firms."""

from typing import Annotated

from protocol.layout import Filler, Int32
from protocol.nutron.body import Body
from protocol.nutron.fields import Client, Date, Dealer, Flag, LongDate, Member, Number, Pascal


class ClientAccount(Body, kind=12):
    """9.14. Only a verified client can trade."""

    client_sequence: Int32 = 0
    master_client_sequence: Int32 = 0
    member_sequence: Int32 = 0
    client_code: Client = ""
    name: Annotated[str, Pascal(50)] = ""
    verified: Flag = False
    country_sequence: Int32 = 0
    multiplication_factor: Int32 = 0
    can_trade_african_commodity: Flag = False


class DealerAccount(Body, kind=14):
    """9.13"""

    dealer_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
    member_sequence: Int32 = 0
    dealer_code: Dealer = ""
    full_name: Annotated[str, Pascal(32)] = ""
    position: Annotated[str, Pascal(50)] = ""
    telephone_number: Annotated[str, Pascal(24)] = ""
    fax_number: Annotated[str, Pascal(24)] = ""
    email: Annotated[str, Pascal(50)] = ""
    unused_2: Annotated[None, Filler(77)] = None


class MemberFirm(Body, kind=15):
    """9.15. The code is a byte narrower than usual."""

    member_sequence: Int32 = 0
    master_member_sequence: Int32 = 0
    clearing_member_sequence: Int32 = 0
    member_code: Annotated[str, Pascal(5)] = ""
    description: Annotated[str, Pascal(50)] = ""
    mutual_market_settlement: Int32 = 0


class Country(Body, kind=22):
    """9.57"""

    country_sequence: Int32 = 0
    country_code: Annotated[str, Pascal(4)] = ""
    country_name: Annotated[str, Pascal(51)] = ""
    vat_amount: Number = 0


class RiskLimits(Body):
    """7.5.2, 9.17"""

    sequence_number: Int32 = 0
    member: Member = ""
    dealer: Dealer = ""
    instrument_type_code: Annotated[str, Pascal(10)] = ""
    instrument_name: Annotated[str, Pascal(5)] = ""
    limit_on_screen: Number = 0
    limit_options: Number = 0
    limit_report_only: Number = 0


class DealerLimits(RiskLimits, kind=24):
    """9.17"""


class MessageType(Body, kind=38):
    """9.19"""

    sequence_number: Int32 = 0
    message_type_number: Int32 = 0
    message_type_code: Annotated[str, Pascal(10)] = ""
    message_type_name: Annotated[str, Pascal(25)] = ""


class TripartiteSetup(Body, kind=61):
    """9.20"""

    clients_member: Member = ""
    client_code: Annotated[str, Pascal(8)] = ""
    clearing_member: Member = ""
    tripartite_member: Member = ""
    unused_1: Annotated[None, Filler(128)] = None


class ClearingMember(Body, kind=65):
    """9.23"""

    clearing_member_sequence: Int32 = 0
    clearing_member_code: Member = ""
    description: Annotated[str, Pascal(50)] = ""


class ClientParticulars(Body):
    """What 7.5.3 and 9.40 have in common, up to where they part."""

    client_sequence: Int32 = 0
    master_client_sequence: Int32 = 0
    member_sequence: Int32 = 0
    member_code: Member = ""
    country_sequence: Int32 = 0
    client_code: Client = ""
    unused_1: Annotated[None, Filler(8)] = None
    id_number: Annotated[str, Pascal(15)] = ""
    passport_number: Annotated[str, Pascal(15)] = ""
    vat_registration_number: Annotated[str, Pascal(51)] = ""
    client_name: Annotated[str, Pascal(51)] = ""
    client_second_name: Annotated[str, Pascal(53)] = ""
    postal_address_postal_code: Annotated[str, Pascal(11)] = ""
    physical_address_postal_code: Annotated[str, Pascal(11)] = ""
    telephone_number: Annotated[str, Pascal(25)] = ""
    alternate_telephone_number: Annotated[str, Pascal(25)] = ""
    fax_number: Annotated[str, Pascal(25)] = ""
    physical_address: Annotated[str, Pascal(51)] = ""
    physical_address_line_2: Annotated[str, Pascal(51)] = ""
    physical_address_suburb: Annotated[str, Pascal(21)] = ""
    physical_address_city: Annotated[str, Pascal(31)] = ""
    postal_address: Annotated[str, Pascal(51)] = ""
    postal_address_line_2: Annotated[str, Pascal(51)] = ""
    postal_address_suburb: Annotated[str, Pascal(21)] = ""
    postal_address_city: Annotated[str, Pascal(31)] = ""


class ClientDetail(ClientParticulars, kind=66):
    """9.40"""

    global_market_id: Int32 = 0
    email_address: Annotated[str, Pascal(47)] = ""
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
    date_loaded: LongDate = None
    date_verified: LongDate = None
    is_staff_account: Flag = False
    clearing_member_can_change_margin_multiplier: Flag = False
    is_beneficial_interest_account: Flag = False


class MessageRight(Body):
    """7.5.1, 9.24. Whether a dealer may send one type of message."""

    sequence_number: Int32 = 0
    member: Member = ""
    dealer: Dealer = ""
    message_number: Int32 = 0
    is_subscribed: Flag = False
    can_change: Flag = False
    group_rights: Flag = False


class MessageSubscription(MessageRight, kind=67):
    """9.24"""


class ClientTransfer(Body, kind=82):
    """9.30"""

    sequence_number: Int32 = 0
    new_client_sequence: Int32 = 0
    original_client_sequence: Int32 = 0
    transfer_client: Int32 = 0
    transfer_date: Date = None


class ClientMemberTransfer(Body, kind=83):
    """9.29. The member codes are a byte narrower than usual."""

    sequence_number: Int32 = 0
    client_code: Client = ""
    responsible_dealer: Dealer = ""
    original_member: Annotated[str, Pascal(5)] = ""
    new_member: Annotated[str, Pascal(5)] = ""
    processed: Flag = False
    transfer_date: Date = None
    transfer_margin: Number = 0


class MemberTransfer(Body, kind=84):
    """9.31"""

    sequence_number: Int32 = 0
    new_member_sequence: Int32 = 0
    original_member_sequence: Int32 = 0
    transfer_member: Int32 = 0
    transfer_date: Date = None


class ClearingMemberTransfer(Body, kind=85):
    """9.32. The stated width is too narrow for a member's code, but the total agrees with it."""

    sequence_number: Int32 = 0
    member: Annotated[str, Pascal(4)] = ""
    original_clearing_member: Member = ""
    new_clearing_member: Member = ""
    processed: Flag = False
    transfer_date: Date = None
    transfer_margin: Number = 0


class MarginFactor(Body):
    """7.10, 9.48. A percentage. With a client sequence of zero it holds for all of a member's clients."""

    member_sequence: Int32 = 0
    client_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    multiplication_factor: Number = 0


class MarginMultiplier(MarginFactor, kind=102):
    """9.48"""
