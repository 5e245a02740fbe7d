"""What an exchange says about a member firm: its clients, dealers and counterparties, and each deal's past.

A link keeps it current, as it does a book. None of it is journalled, since each logon fetches it again.
"""

from collections import defaultdict
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from protocol.model.clearing import Clearing
from protocol.model.granary import Granary
from protocol.model.margin import Requirement
from protocol.model.price import Amount, Price
from protocol.model.tasks import CfdTerms
from protocol.model.terms import Side


class Part(StrEnum):
    """What the exchange may refuse to give a dealer, with no harm to trading."""

    CLIENTS = "clients"
    MEMBERS = "members"
    COUNTRIES = "countries"
    DEALERS = "dealers' limits and rights"
    MARGINS = "margin factors"
    AGREEMENTS = "tripartite agreements"
    LEGS = "unmatched deals"
    HISTORY = "the history of deals"
    CFDS = "CFDs"
    SPOT = "the spot market"
    AUTO_QUOTES = "shares with an auto quote"


class Client(NamedTuple):
    account: str
    name: str
    verified: bool
    master: str
    """The client whose sub-account it is, if any."""
    factor: int


class DealerLimit(NamedTuple):
    dealer: str
    instrument_type: str
    product: str
    on_screen: Amount
    options: Amount
    reported: Amount


class Exposure(NamedTuple):
    account: str
    terms: CfdTerms
    size: int
    """Times `SCALE`."""


class Version(NamedTuple):
    """One line of a deal's history."""

    place: int
    """In the order that things happened."""
    deal: str
    change: str
    """`booked`, `changed` or `removed`."""
    time: datetime | None
    origin: str
    account: str
    side: Side
    quantity: int
    price: Price
    reference: str
    parent: str
    """The deal that this one came from, where the exchange says."""


class History:
    def __init__(self) -> None:
        self.versions: defaultdict[str, list[Version]] = defaultdict(list)
        self.children: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self.references: set[str] = set()
        self.count = 0

    def add(self, version: Version) -> None:
        self.count += 1
        self.versions[version.deal].append(version)
        self.references.add(version.reference)
        if version.parent not in ("", version.deal):
            self.children[version.parent][version.deal] = None


class Firm:
    def __init__(self, member: str, dealer: str, granary: Granary | None = None) -> None:
        self.member = member
        """Its code, which is also its house account."""
        self.dealer = dealer
        self.is_master = False
        self.cfds_on = ""
        """Another gateway of the same dealer's, if that one answers for CFDs."""
        self.is_known = False
        self.withheld: dict[Part, str] = {}
        """With the reason."""
        self.revision = 0
        self.clients: dict[str, Client] = {}
        self.members: dict[str, str] = {}
        """Names, by code. So are the next two."""
        self.dealers: dict[str, str] = {}
        self.countries: dict[str, str] = {}
        self.agreements: dict[str, str] = {}
        """Other members' clients to whom we may give up a deal, each with its member."""
        self.margins: dict[tuple[str, str], int] = {}
        """Factors times `SCALE`, by client and product."""
        self.requirements: dict[str, Requirement] = {}
        """Of futures, by key."""
        self.clearing = Clearing(member)
        self.limits: dict[tuple[str, str, str], DealerLimit] = {}
        """By dealer, instrument type and product."""
        self.messages: dict[int, str] = {}
        self.rights: dict[tuple[str, int], bool] = {}
        """By dealer and message type."""
        self.base_rates: dict[str, int] = {}
        self.exposures: list[Exposure] = []
        self.auto_quoted: set[str] = set()
        """The shares whose futures the exchange can quote for us."""
        self.history = History()
        self.granary = granary
        """Only on the market that has silos."""
        self.offers: dict[int, tuple[int, str]] = {}
        """Each spot offer that the exchange shows us, by its number: the certificate, and the dealer."""
