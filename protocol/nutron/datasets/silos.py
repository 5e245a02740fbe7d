"""Silos, their certificates, and physical deliveries (9.33 to 9.38, 9.42, 9.43, 9.45, 9.58)."""

from typing import Annotated

from protocol.layout import Int32
from protocol.nutron.body import Body
from protocol.nutron.fields import Char, Client, ContractName, Flag, LongDate, Member, Number, Pascal, SubAccount


class SiloCertificate(Body, kind=69):
    """9.38"""

    certificate_sequence: Int32 = 0
    certificate_number: Int32 = 0
    silo_owner_sequence: Int32 = 0
    silo_location_sequence: Int32 = 0
    delivery_notice_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    grade_sequence: Int32 = 0
    origin_sequence: Int32 = 0
    member_sequence: Int32 = 0
    client_sequence: Int32 = 0
    status: Char = ""
    quantity: Int32 = 0
    storage_paid_date: LongDate = None
    electronic: Flag = False
    issued_date: LongDate = None
    original_depositor: Annotated[str, Pascal(50)] = ""
    contract: ContractName = ""
    must_deliver_today: Flag = False
    quantity_remaining: Int32 = 0
    date_valid_until: LongDate = None
    sub_account: SubAccount = ""


class SiloLocation(Body, kind=71):
    """9.35"""

    silo_location_sequence: Int32 = 0
    silo_owner_sequence: Int32 = 0
    location_code: Annotated[str, Pascal(11)] = ""
    location_name: Annotated[str, Pascal(52)] = ""


class SiloOwner(Body, kind=72):
    """9.34"""

    silo_owner_sequence: Int32 = 0
    certificate_start_range: Int32 = 0
    certificate_end_range: Int32 = 0
    owner_code: Annotated[str, Pascal(10)] = ""
    owner_name: Annotated[str, Pascal(52)] = ""


class PhysicalGrade(Body, kind=73):
    """9.33"""

    grade_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    grade_code: Annotated[str, Pascal(5)] = ""
    grade_description: Annotated[str, Pascal(100)] = ""


class CertificateOrigin(Body, kind=75):
    """9.37"""

    origin_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    country_name: Annotated[str, Pascal(50)] = ""
    country_code: Annotated[str, Pascal(4)] = ""


class NoticeReport(Body):
    """9.36"""

    delivery_notice_reference: Annotated[str, Pascal(20)] = ""
    client_code: Client = ""
    member: Member = ""
    clearing_member: Member = ""
    delivery_date: LongDate = None
    notice_date: LongDate = None
    instrument_name: Annotated[str, Pascal(5)] = ""
    expiry_date: LongDate = None
    nominal: Int32 = 0
    quantity: Int32 = 0
    certificate_number: Int32 = 0
    electronic: Flag = False
    certificate_quantity: Int32 = 0
    owner_code: Annotated[str, Pascal(11)] = ""
    location_name: Annotated[str, Pascal(53)] = ""
    storage_paid_date: LongDate = None
    storage_discount: Number = 0
    location_discount: Number = 0
    grade_discount: Number = 0
    origin_discount: Number = 0
    vat: Number = 0
    total_discount: Number = 0
    closing_price: Number = 0
    basis_premium: Number = 0


class AllocationNotice(NoticeReport, kind=86):
    """9.36. Asked for by notice date."""


class DeliveryNotice(NoticeReport, kind=87):
    """9.36. Asked for by delivery date."""


class ExchangeForPhysical(Body, kind=90):
    """9.43"""

    sequence_number: Int32 = 0
    client_sequence: Int32 = 0
    member_sequence: Int32 = 0
    date_sequence: Int32 = 0
    position_quantity: Int32 = 0
    sub_account: SubAccount = ""
    trade_date: LongDate = None


class DeliveryAllocation(Body, kind=91):
    """9.42. The stated total of 26 leaves out the last field."""

    delivery_notice_sequence: Int32 = 0
    allocation_sequence: Int32 = 0
    member_sequence: Int32 = 0
    client_sequence: Int32 = 0
    position_quantity: Int32 = 0
    sub_account: SubAccount = ""
    delivery_notice_reference: Annotated[str, Pascal(20)] = ""


class SiloAccreditation(Body, kind=95):
    """9.45. The fields come to 44 bytes. The stated 55 repeats the total of the table before."""

    sequence_number: Int32 = 0
    silo_location_sequence: Int32 = 0
    instrument_sequence: Int32 = 0
    application_date: LongDate = None
    expiry_date: LongDate = None
    discount: Number = 0


class CertificateSplit(Body, kind=127):
    """9.58"""

    sequence_number: Int32 = 0
    original_receipt_number: Int32 = 0
    original_quantity: Int32 = 0
    new_receipt_number: Int32 = 0
    new_quantity: Int32 = 0
