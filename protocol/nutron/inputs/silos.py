"""Loading, editing and deleting silo certificates (7.6)."""

from typing import Annotated

from protocol.layout import Filler, Int32
from protocol.nutron.body import Body
from protocol.nutron.fields import Char, ContractName, Flag, LongDate, Pascal, SubAccount


class CertificateEntry(Body):
    """7.6.1. It has a filler where data set 69 has the delivery notice."""

    certificate_sequence: Int32 = 0
    certificate_number: Int32 = 0
    silo_owner_sequence: Int32 = 0
    silo_location_sequence: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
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


class AddCertificate(CertificateEntry, kind=129):
    """7.6.1. With a status of `V` it verifies the certificate instead (7.6.4)."""


class EditCertificate(CertificateEntry, kind=131):
    """7.6.2"""


class DeleteCertificate(CertificateEntry, kind=136):
    """7.6.3"""
