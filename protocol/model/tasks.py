"""What one message can ask of the exchange after a trade. These names are stored in journals, so they are permanent.

A task says what to do. The deal or leg that it is done to belongs to its chain, and is read afresh for each step.
"""

from datetime import date
from enum import StrEnum
from typing import TypeAlias

from msgspec import Struct

from protocol.model.certificates import Particulars
from protocol.model.instrument import instrument_key
from protocol.model.price import Amount, Price
from protocol.model.terms import Terms

MOST_CUMULATED = 100
LONGEST_SUB_ACCOUNT = 5
PLAIN_MARGIN = 100


class CfdTerms(Struct, frozen=True):
    name: str
    expiry: date | None
    base_rate: str
    spread: int
    """Percentage points over the base rate, times `SCALE`."""

    def key(self, gateway: str) -> str:
        """No data set lists CFDs, so each is known by its name and expiry."""
        return instrument_key(gateway, f"{self.name} CFD" + (f" {self.expiry:%d%b%y}".upper() if self.expiry else ""))


class _Task(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="task"):
    pass


# Done to a deal. With no price, the deal keeps its own.


class Split(_Task, frozen=True, tag="split"):
    account: str
    quantity: int
    sub_account: str = ""
    price: Price | None = None


class Cumulate(_Task, frozen=True, tag="cumulate"):
    others: tuple[int, ...]
    """The deals that join the chain's own, by short number."""


class GiveUp(_Task, frozen=True, tag="give up"):
    counterparty: str
    """Another member or, in a tripartite give-up, its client."""
    tripartite: bool = False
    price: Price | None = None


class Correct(_Task, frozen=True, tag="correct"):
    account: str


class Void(_Task, frozen=True, tag="void"):
    pass


# Done to an unmatched leg.


class Accept(_Task, frozen=True, tag="accept"):
    pass


class Decline(_Task, frozen=True, tag="decline"):
    pass


class Edit(_Task, frozen=True, kw_only=True, tag="edit"):
    """What is left out stays as it is."""

    price: Price | None = None
    quantity: int | None = None
    account: str | None = None
    volatility: int | None = None
    future_price: Price | None = None


# New trades, and positions.


class Roll(Struct, frozen=True):
    instrument: str
    """The later expiry."""
    price: Price


class Report(_Task, frozen=True, kw_only=True, tag="report"):
    """A trade agreed off screen. In a chain that has a deal, it books that deal anew."""

    terms: Terms
    counterparty: str
    single_leg: bool = False
    unconfirmed: bool = False
    volatility: int | None = None
    future_price: Price | None = None
    cfd: CfdTerms | None = None
    roll: Roll | None = None
    sub_account: str = ""


class Exercise(_Task, frozen=True, tag="exercise"):
    instrument: str
    account: str
    quantity: int
    abandons: bool = False


# The firm's clients and dealers.


class AddClient(_Task, frozen=True, kw_only=True, tag="add client"):
    name: str
    phone: str
    email: str
    address: str
    city: str
    postcode: str
    country: str
    postal_address: str = ""
    postal_city: str = ""
    postal_postcode: str = ""
    id_number: str = ""
    passport: str = ""
    born: date | None = None
    registration: str = ""
    vat: str = ""
    tax: str = ""
    master: str = ""
    """The client whose sub-account this is to be."""
    factor: int = PLAIN_MARGIN
    proofs: bool = False
    """Proof of residence, and of registration where there is one, has been supplied."""
    discretionary: bool = False
    staff: bool = False

    @property
    def is_person(self) -> bool:
        return bool(self.id_number or self.passport)


class VerifyClient(_Task, frozen=True, tag="verify client"):
    account: str
    verified: bool = True


class SetMargin(_Task, frozen=True, tag="margin factor"):
    account: str
    product: str
    factor: int
    """A percentage, times `SCALE`."""


class SetLimits(_Task, frozen=True, tag="dealer limits"):
    dealer: str
    instrument_type: str
    product: str
    """Blank for every product of the type."""
    on_screen: Amount
    options: Amount
    reported: Amount


class SetRight(_Task, frozen=True, tag="dealer right"):
    dealer: str
    message: int
    allowed: bool


# Silo certificates.


class Action(StrEnum):
    ADD = "add"
    EDIT = "edit"
    VERIFY = "verify"
    DELETE = "delete"


class Certify(_Task, frozen=True, tag="certificate"):
    action: Action
    particulars: Particulars
    """As they are to be or, to verify or delete it, as the dealer saw them."""
    id: str = ""


OnDeal: TypeAlias = Split | Cumulate | GiveUp | Correct | Void
OnLeg: TypeAlias = Accept | Decline | Edit
OnFirm: TypeAlias = AddClient | VerifyClient | SetMargin | SetLimits | SetRight
Task: TypeAlias = OnDeal | OnLeg | Report | Exercise | OnFirm | Certify


class Chain(Struct, frozen=True, omit_defaults=True):
    """Tasks that go one at a time, each once the exchange has shown the last to stand."""

    tasks: tuple[Task, ...]
    subject: int = 0
    """The short number of the deal or leg that it starts from, if any."""
