"""Who may log on to the NUTRON server, and how it behaves where the specification leaves a choice."""

from typing import NamedTuple

from msgspec import Struct

from protocol.model.secret import Secret

EQUITY_MARKET, GRAIN_MARKET, MUTUAL_MARKET = 1, 2, 4

MEMBER = "PRAC"
"""Its code is also its house account."""
CLEARING_MEMBER = "PRACC"
COMPANY_CODE = "HIGHVELD"
VERSION = "1.0.0.1"
DOMAIN = "PRACTICE"

OTHER_MEMBERS = ("VAAL", "KORN", "SAAI", "OESM", "STRO")
MEMBER_NUMBERS = {member: 2141 + 37 * place for place, member in enumerate((MEMBER, *OTHER_MEMBERS))}
"""What stands for each member on an anonymous contract (4.16)."""
COUNTERPARTY = "XYZM"
"""The one other member that deals with ours off the screen."""
TRIPARTITE_CLIENT = "XYZ201"
"""A client of that member's, to whom ours may give deals up."""
OTHER_FIRMS = (COUNTERPARTY, *OTHER_MEMBERS)
OUTSIDERS = (*OTHER_FIRMS, TRIPARTITE_CLIENT)


class Login(Struct, frozen=True):
    dealer: str
    user: str
    password: Secret
    master: bool = False
    """Only a master dealer may view the others' records (7.1.2)."""
    member: str = MEMBER


DEALER = Login("JAN", "PRACJAN", Secret("Practice4"), master=True)
COLLEAGUE = Login("ANN", "PRACANN", Secret("Practice5"))
CLEARER = Login("CLR", "PRACCLR", Secret("Practice6"), master=True, member=CLEARING_MEMBER)
"""The clearing member's. It sees all that the member's dealers do, and changes nothing."""


class OpeningPosition(NamedTuple):
    """The first dealer's, in a product's nearest future. It is left out if that is not listed."""

    principal: str
    product: str
    quantity: int


class NutronParameters(Struct, frozen=True, kw_only=True):
    """Times are in seconds."""

    logins: tuple[Login, ...] = (DEALER, COLLEAGUE)
    """All of one member. Faults befall the first."""
    clients: tuple[str, ...] = tuple(f"ABC{number}" for number in range(101, 113))
    """Verified from the start."""
    positions: tuple[OpeningPosition, ...] = (
        OpeningPosition(MEMBER, "YMAZ", 12),
        OpeningPosition("ABC101", "SOYA", -8),
    )
    stocked: bool = False
    """Whether the day starts with deals to allocate, an option to exercise and an assignment to accept."""
    silos_stocked: bool = False
    """Whether it starts with certificates, positions to deliver against, notices and spot books."""
    margin_called: bool = False
    """Whether it starts with an intraday margin call."""
    password_days: int = 30
    password_notice_days: int = 10
    largest_order: int = 10_000
    """It binds whatever a dealer's margin limit is."""
    smallest_report: int = 5  # 9.4

    heartbeat: float = 45  # 5.4
    missed_heartbeats: int = 3
    piece_size: int = 5000  # 4.7
    records_in_a_set: int = 100
    stored_updates: int = 2000
    """How far back a re-request reaches, on each shard."""
    close_out_interval: float = 60  # 11.0

    echoes_user_number: bool = True
    """Whether a 123 carries the User Number of the message that caused it. A 125 or a 126 always does."""
    market_maker: bool = False  # 4.18
    shuffles_updates: bool = False
    """Whether the 123s of one event come in any order (4.5). Those for one record keep theirs."""
    splits_in_place: bool = False
    """Whether a split only takes its quantity off the deal. Otherwise the remainder is a new deal (6.10, 7.4.1)."""

    @property
    def masters(self) -> frozenset[str]:
        return frozenset(login.dealer for login in self.logins if login.master)


STOCKED = NutronParameters(stocked=True)
FULLY_STOCKED = NutronParameters(stocked=True, silos_stocked=True)
FOR_PRACTICE = NutronParameters(stocked=True, silos_stocked=True, margin_called=True)
