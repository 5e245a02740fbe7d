"""What the settings may say. Each field's description is what an error tells the dealer to write."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, TypeAlias

from msgspec import Meta, Struct

from protocol.desk.limits import LimitBook
from protocol.desk.silos.store import Calendar
from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.model.terms import Capacity

if TYPE_CHECKING:
    from screens.keymap import Keymap

Trader = Annotated[
    str, Meta(pattern=r"^(?=.{3,17}\Z)[!-~]+_[!-~]+\Z", description='group and trader id, such as "GR1_001215"')
]
Account = Annotated[str, Meta(pattern=r"^[0-9A-Za-z]{1,10}\Z", description='an account in quotes, such as "1001"')]
CompId = Annotated[str, Meta(pattern=r"^[!-~]{1,6}\Z", description='up to 6 characters, such as "ABCN01"')]
Variable = Annotated[
    str, Meta(pattern=r"^[A-Za-z_]\w*\Z", description="the name of an environment variable, not the password")
]
Endpoint = Annotated[Address, Meta(description='a host and a port, such as "192.0.2.10:9001"')]
Password = Annotated[Secret, Meta(description="text in quotes")]
Flag = Annotated[bool, Meta(description="true or false, without quotes")]
DealingAs = Annotated[Capacity, Meta(description='"agency" or "principal"')]
OnHangup = Annotated[Literal["leave", "cancel"], Meta(description='"leave" or "cancel"')]
Glossary = Annotated[
    dict[Annotated[str, Meta(pattern=r"^[0-9]{1,9}\Z")], str],
    Meta(description='a section with one code on each line, such as 1234 = "what it means"'),
]
Count = Annotated[int, Meta(ge=0, lt=2**31, description="a whole number without quotes, such as 1_000")]
Number = Annotated[Decimal, Meta(description="a number without quotes, such as 10_000_000 or 2.5")]
Days = Annotated[int, Meta(ge=0, le=366, description="a number of days from 0 to 366, without quotes")]
Day = Annotated[date, Meta(description="a date as year-month-day, such as 2027-02-26")]


class _Section(Struct, frozen=True, kw_only=True):
    pass


class DealerSection(_Section, frozen=True, kw_only=True):
    trader: Trader | None = None
    account: Account | None = None
    capacity: DealingAs | None = None
    on_hangup: OnHangup | None = None


class StorageSection(_Section, frozen=True, kw_only=True):
    directory: Annotated[str, Meta(min_length=1, description='a folder in quotes, such as "records"')] | None = None
    capture: Flag = False
    capture_megabytes: Annotated[
        int, Meta(ge=10, le=10**8, description="a whole number from 10 up, without quotes, such as 4_000")
    ] = 4_000


class _AnyGateway(DealerSection, frozen=True, kw_only=True):
    protocol: Annotated[
        Literal["native-basic", "native-enhanced", "nutron"],
        Meta(description='"native-basic", "native-enhanced" or "nutron"'),
    ]
    address: Endpoint
    secondary: Endpoint | None = None
    password_env: Variable | None = None
    password: Password | None = None
    cancel_on_disconnect: Flag = False


class NativeSection(_AnyGateway, frozen=True, kw_only=True):
    recovery: Endpoint
    secondary_recovery: Endpoint | None = None
    comp_id: CompId
    partitions: Annotated[
        tuple[Annotated[int, Meta(ge=1, le=255)], ...],
        Meta(min_length=1, description="a list of partition numbers, such as [1, 2, 3]"),
    ] = (1,)
    reject_codes: Glossary | None = None

    @property
    def is_enhanced(self) -> bool:
        return self.protocol == "native-enhanced"

    @property
    def logon(self) -> str:
        """Tells this logon from every other. The journal and the keyring know it by this."""
        return self.comp_id


class NutronSection(_AnyGateway, frozen=True, kw_only=True):
    market: Annotated[Literal[1, 2], Meta(description="1 for equity derivatives, or 2 for commodities, without quotes")]
    member: Annotated[str, Meta(pattern=r"^[0-9A-Z]{4,5}\Z", description='the member\'s code, such as "ABCD"')]
    dealer: Annotated[str, Meta(pattern=r"^[0-9A-Z]{1,3}\Z", description='the dealer\'s code, such as "JAN"')]
    company_code: Annotated[str, Meta(pattern=r"^[ -~]{1,19}\Z", description="the code that the exchange issued")]
    version: Annotated[str, Meta(pattern=r"^[ -~]{1,9}\Z", description='the approved version, such as "1.0.0.1"')] = ""
    user: Annotated[str, Meta(pattern=r"^[ -~]{1,254}\Z", description="the user name that the exchange issued")] = ""
    domain: Annotated[str, Meta(pattern=r"^[ -~]{1,254}\Z", description='the user\'s domain, such as "JSE"')] = ""
    view_all: Flag = False
    mutual: Flag | None = None

    @property
    def logon(self) -> str:
        return f"{self.member} {self.dealer} market {self.market}"


GatewaySection: TypeAlias = NativeSection | NutronSection


class LineSection(_Section, frozen=True, kw_only=True):
    address: Endpoint
    group: Annotated[str, Meta(pattern=r"^[!-~]\Z", description='one character in quotes, such as "1"')]
    replay: Endpoint | None = None
    recovery: Endpoint | None = None


class FeedSection(_Section, frozen=True, kw_only=True):
    gateway: Annotated[str, Meta(description="the name of a [gateways.NAME] section")] | None = None
    interface: (
        Annotated[
            str, Meta(pattern=r"^([0-9]{1,3}\.){3}[0-9]{1,3}\Z", description='a local address, such as "192.0.2.77"')
        ]
        | None
    ) = None
    comp_id: CompId | None = None
    password_env: Variable | None = None
    password: Password | None = None
    a: LineSection
    b: LineSection | None = None

    @property
    def lines(self) -> dict[str, LineSection]:
        return {"A": self.a, "B": self.b} if self.b else {"A": self.a}

    @property
    def logs_in(self) -> bool:
        return any(line.replay or line.recovery for line in self.lines.values())


class LimitsSection(_Section, frozen=True, kw_only=True):
    max_order_value: Number | None = None
    max_order_quantity: Count | None = None
    max_orders_a_minute: Count | None = None
    price_band_percent: Number | None = None
    price_band_ticks: Count | None = None
    max_position: Count | None = None
    max_daily_loss: Number | None = None
    max_basket_value: Number | None = None


class NoticesSection(_Section, frozen=True, kw_only=True):
    fills: Flag = True
    refusals: Flag = True
    links: Flag = True


class BellSection(NoticesSection, frozen=True, kw_only=True):
    alerts: Flag = True


class DeliverySection(_Section, frozen=True, kw_only=True):
    warn_days: Days = Calendar().warn_days
    storage_days: Days = Calendar().storage_days


class NoticeSection(_Section, frozen=True, kw_only=True):
    first_notice: Day | None = None
    last_notice: Day | None = None


class FilesSection(_Section, frozen=True, kw_only=True):
    directory: Annotated[str, Meta(min_length=1, description='a folder in quotes, such as "daily"')] | None = None
    address: Annotated[Address, Meta(description='a host, and a port unless it is 21, as in "192.0.2.40"')] | None = (
        None
    )
    protocol: Annotated[Literal["ftps", "ftp"], Meta(description='"ftps", or "ftp" for no encryption')] = "ftps"
    user: Annotated[str, Meta(pattern=r"^[ -~]{1,254}\Z", description="the user name, in quotes")] | None = None
    password_env: Variable | None = None
    password: Password | None = None
    ca_file: Annotated[str, Meta(min_length=1, description='a file in quotes, such as "exchange.pem"')] | None = None
    remote: Annotated[
        tuple[Annotated[str, Meta(pattern=r"^[ -~]{1,254}\Z")], ...],
        Meta(min_length=1, description='a list of folders on the server, such as ["/equities", "/currencies"]'),
    ] = (".",)


class Files(NamedTuple):
    """Where the daily files are kept, and where `files fetch` gets them."""

    directory: Path
    source: FilesSection = FilesSection()
    ca_file: Path | None = None


class Captures(NamedTuple):
    folder: Path
    megabytes: int


class Settings(NamedTuple):
    path: Path
    practice: bool
    records: Path
    gateways: dict[str, GatewaySection]
    """Each with the [dealer] keys filled in."""
    feeds: dict[str, FeedSection]
    limits: LimitBook
    delivery: Calendar
    files: Files | None = None
    bell: BellSection = BellSection()
    notices: NoticesSection = NoticesSection()
    keys: "Keymap | None" = None
    captures: Captures | None = None
