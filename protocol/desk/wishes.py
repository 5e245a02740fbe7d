"""What a dealer can ask for, from any screen or from the order line."""

from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

from protocol.desk.rfq.wishes import RfqWish
from protocol.model.alert import Condition
from protocol.model.auto_quote import Formula
from protocol.model.certificates import Fault, Written
from protocol.model.definitions import Definition
from protocol.model.events import Deal, Leg, Reach
from protocol.model.shares import Lot, Share
from protocol.model.tasks import Chain
from protocol.model.terms import Side, Terms


class InputError(ValueError):
    """What the dealer gave cannot be read. The message names the cause and the remedy."""


class Place(NamedTuple):
    terms: Terms
    closes: int = 0
    """The position that it is to flatten, as that stood when the dealer asked. Short is negative."""


class Cross(NamedTuple):
    buy: Terms
    sell: Terms
    adjustable: bool = False


class Amend(NamedTuple):
    order: int
    changes: dict[str, Any]
    """New values for fields of the order's terms."""


class Cancel(NamedTuple):
    orders: tuple[int, ...]
    ref: str = ""
    """That of their group, or of the first, where they were asked for by group."""


class CancelAll(NamedTuple):
    instrument: str | None = None
    side: Side | None = None
    gateway: str | None = None
    reach: Reach = Reach.ITSELF
    name: str = ""
    """Of the underlying or the segment."""
    firm: bool = False
    quotes: bool = False
    """Only those."""
    automatic: bool = False
    """Of them, only auto quotes and their orders."""


class Quote(NamedTuple):
    """Each quantity is what is to be left working."""

    bid: Terms
    offer: Terms


class AutoQuote(NamedTuple):
    instrument: str
    sides: tuple[Side, ...]
    account: str
    formula: Formula


class Create(NamedTuple):
    definition: Definition


class Kill(NamedTuple):
    pass


class Resume(NamedTuple):
    pass


class Method(StrEnum):
    """How deals at several prices are shared out."""

    AVERAGE = "average"
    FAIR = "fair"


class Allocate(NamedTuple):
    lots: tuple[Lot, ...]
    method: Method | None = None


class Manage(NamedTuple):
    """Anything else that is asked of the exchange after a trade."""

    gateway: str
    chains: tuple[Chain, ...]
    seen: tuple[Deal | Leg, ...] = ()
    """What it is done to, as that stood when the dealer asked. Another member can change a leg at any moment."""


class Finish(NamedTuple):
    plan: int
    skips: bool = False


class Drop(NamedTuple):
    plan: int


class Import(NamedTuple):
    source: str
    rows: tuple[Written, ...]
    faults: tuple[Fault, ...] = ()
    """The rows that could not be read."""


class Tender(NamedTuple):
    instrument: str
    certificates: tuple[int, ...]


class WithdrawTender(NamedTuple):
    tender: int


Trade: TypeAlias = Place | Cross | Amend | Quote | AutoQuote | Create
OrderWish: TypeAlias = Trade | Cancel | CancelAll | Kill | Resume
Errand: TypeAlias = Allocate | Manage | Finish | Drop | Import | Tender | WithdrawTender
Wish: TypeAlias = OrderWish | Errand | RfqWish


class AllocateFrom(NamedTuple):
    """An allocation whose shares have yet to be read, from a file or else a template."""

    deals: tuple[int, ...]
    method: Method | None
    path: str = ""
    template: str = ""


class ImportFrom(NamedTuple):
    path: str


class Load(NamedTuple):
    """A basket that has yet to be read, from a file or else a paste."""

    path: str = ""
    name: str = ""
    pasted: str = ""


class KeepTemplate(NamedTuple):
    name: str
    shares: tuple[Share, ...]
    """With none, the template is deleted."""


class Show(NamedTuple):
    table: str
    containing: str = ""


class Trace(NamedTuple):
    deal: int


class History(NamedTuple):
    certificate: int


class ShowBook(NamedTuple):
    instrument: str


class Wait(NamedTuple):
    seconds: float


class Reconnect(NamedTuple):
    link: str = ""
    """A name from the settings, or nothing for every link that is in trouble."""
    secondary: bool = False


class LoadPositions(NamedTuple):
    path: str


class SetAlert(NamedTuple):
    condition: Condition


class DeleteAlert(NamedTuple):
    number: int | None
    """With none, all of them."""


class ReadAlerts(NamedTuple):
    """From their file again, before they are shown."""


AlertChore: TypeAlias = SetAlert | DeleteAlert | ReadAlerts
Chore: TypeAlias = Reconnect | LoadPositions | KeepTemplate | AlertChore
Unread: TypeAlias = AllocateFrom | ImportFrom | Load
Look: TypeAlias = Show | ShowBook | Trace | History
Command: TypeAlias = Wish | Unread | Look | Wait | Chore
