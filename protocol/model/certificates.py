"""A silo certificate: as a dealer writes it, and as it is sent and stored."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

YEARS = range(1990, 2100)
"""A date on a certificate outside these is a slip."""


class Written(NamedTuple):
    """From a line, a form or a row of a sheet, not yet checked. A silo and the like may be a code or a name."""

    number: int
    contract: str
    silo: str
    grade: str
    issued: date
    paid: date
    quantity: int | None = None
    """Contracts. Either this or the tons is given."""
    tons: int | None = None
    """Times `SCALE`."""
    account: str = ""
    sub_account: str = ""
    owner: str = ""
    origin: str = ""
    valid: date | None = None
    depositor: str = ""
    paper: bool = False
    row: int = 0
    """Where it stood in its sheet."""


class Fault(NamedTuple):
    row: int
    text: str


class Particulars(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Everything is by the exchange's own codes. These names are stored in journals, so they are permanent."""

    number: int
    instrument: str
    """The future that it is loaded against, by key."""
    product: str
    account: str
    owner: str
    silo: str
    grade: str
    origin: str
    quantity: int
    issued: date | None
    paid: date | None
    """The day up to which storage has been paid."""
    sub_account: str = ""
    valid: date | None = None
    depositor: str = ""
    paper: bool = False

    def is_same(self, other: "Particulars") -> bool:
        """The exchange may give the depositor back in capitals."""
        return replace(self, depositor=self.depositor.upper()) == replace(other, depositor=other.depositor.upper())


class Status(StrEnum):
    NOT_VERIFIED = "not verified"
    VERIFIED = "verified"
    READY = "ready"
    """It is on a delivery notice."""
    DELIVERED = "delivered"
    ERROR = "error"
    UNKNOWN = "unknown"
