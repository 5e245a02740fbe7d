"""A silo certificate as the exchange holds it (9.38)."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.silos.places import SILOS, Basis, Silo


class Status(StrEnum):
    NOT_VERIFIED = "N"
    VERIFIED = "V"
    READY = "R"
    DELIVERED = "D"
    ERROR = "E"
    UNKNOWN = " "


class Certificate(Struct, frozen=True, kw_only=True):
    """It is a draft until the register has given it a sequence number."""

    sequence: int = 0
    number: int
    basis: Basis
    future: Contract
    account: str
    quantity: int
    status: Status
    issued: date
    paid: date
    valid: date | None = None
    electronic: bool = True
    depositor: str = ""
    sub_account: str = ""
    must_deliver: bool = False
    sold: int = 0
    """On the spot market, since the last delivery run."""
    notice: int = 0
    lodged_against: Contract | None = None
    """The future in which its delivery will close a short position."""

    @property
    def silo(self) -> Silo:
        return SILOS[self.basis.silo]

    @property
    def remaining(self) -> int:
        return 0 if self.status is Status.DELIVERED else self.quantity - self.sold

    @property
    def for_sale(self) -> int:
        return self.remaining if self.status is Status.VERIFIED else 0

    @property
    def can_be_restored(self) -> bool:
        """Whether a sale that is undone can go back on it."""
        return self.status is Status.VERIFIED
