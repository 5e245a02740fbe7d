"""What an exchange says about silos and deliveries, apart from the certificates themselves.

A link keeps it current. None of it is journalled, since each logon fetches it again.
"""

from datetime import date
from typing import NamedTuple

from protocol.model.basis import Basis
from protocol.model.price import Amount, Price
from protocol.model.terms import Side


class Owner(NamedTuple):
    code: str
    name: str
    first: int
    last: int
    """The range of its certificates' numbers."""


class Silo(NamedTuple):
    code: str
    name: str
    owner: str


class Accreditation(NamedTuple):
    start: date | None
    end: date | None
    discount: Price

    def holds_on(self, day: date) -> bool:
        return (self.start or day) <= day <= (self.end or day)


class Division(NamedTuple):
    """The exchange's split of a certificate."""

    certificate: int
    quantity: int
    new_certificate: int
    new_quantity: int


class Discounts(NamedTuple):
    storage: Amount
    location: Amount
    grade: Amount
    origin: Amount
    vat: Amount


class DeliveryNotice(NamedTuple):
    """One certificate on a notice: delivered by one of our accounts, or allocated to one."""

    is_allocation: bool
    reference: str
    account: str
    noticed: date | None
    delivery: date | None
    product: str
    expiry: date | None
    nominal: int
    quantity: int
    certificate: int
    certificate_quantity: int
    owner: str
    silo_name: str
    paid: date | None
    discounts: Discounts
    total_discount: Amount
    closing_price: Price
    premium: Price


class Makeup(NamedTuple):
    """One account's part of a notice."""

    day: date | None
    reference: str
    account: str
    sub_account: str
    quantity: int


class ExchangeForPhysical(NamedTuple):
    day: date | None
    instrument: str
    account: str
    sub_account: str
    quantity: int


class Delivery(NamedTuple):
    """A spot deal, as the delivery run settled it."""

    day: date | None
    basis: Basis
    certificate: int
    account: str
    side: Side | None
    quantity: int
    premium: Price
    counterparty: str
    discounts: Discounts
    closing_price: Price
    total_premium: Amount
    fee: Amount
    reference: str


class SiloPosition(NamedTuple):
    account: str
    basis: Basis
    bought: int
    sold: int
    bids: int
    offers: int
    remaining: int


class Granary:
    def __init__(self) -> None:
        self.is_known = False
        """Since this logon, the lists and the certificates have been fetched whole."""
        self.problem = ""
        """Why they cannot be."""
        self.outage = ""
        """While the link is not ready: `The commodities gateway is disconnected`."""
        self.withheld: dict[int, str] = {}
        """Reports that the exchange did not give, by data set, each with the reason."""
        self.search_wanted = False
        self.searched_from = float("-inf")
        self.revision = 0
        self.owners: dict[str, Owner] = {}
        self.silos: dict[str, Silo] = {}
        self.grades: dict[str, dict[str, str]] = {}
        """By product, each code with its description. So are the origins."""
        self.origins: dict[str, dict[str, str]] = {}
        self.accreditations: dict[tuple[str, str], list[Accreditation]] = {}
        """By silo and product."""
        self.divisions: list[Division] = []
        self.notices: list[DeliveryNotice] = []
        self.makeups: list[Makeup] = []
        self.exchanges: list[ExchangeForPhysical] = []
        self.deliveries: list[Delivery] = []
        self.positions: list[SiloPosition] = []

    def accreditation(self, silo: str, product: str, day: date) -> Accreditation | None:
        return next((each for each in self.accreditations.get((silo, product), ()) if each.holds_on(day)), None)
