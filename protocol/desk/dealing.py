"""The one door through which screens and `batch` deal. The workstation implements it."""

from collections.abc import Collection
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple, Protocol

from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.rules import Caution, Concern
from protocol.desk.wishes import Allocate, AllocateFrom, Chore, Import, ImportFrom, KeepTemplate, Load, Wish
from protocol.model.events import Event, Request
from protocol.model.link import LinkStatus
from protocol.model.price import Amount, rand, rounded
from protocol.model.shares import Lot, Share
from protocol.model.terms import Terms

if TYPE_CHECKING:
    from protocol.desk.baskets.basket import Basket
    from protocol.desk.baskets.written import Source


class MarginChange(NamedTuple):
    """An account's estimated initial margin, before and after an order fills."""

    before: Amount
    after: Amount
    uncovered: int = 0
    """The account's positions that both leave out."""

    @property
    def words(self) -> str:
        change, after = rounded(self.after - self.before, 0), rounded(self.after, 0)
        left_out = f" ({self.uncovered} not covered)" * bool(self.uncovered)
        return f"margin about {rand(change, signed=True)} to {rand(after)}{left_out}".replace(".00", "")


class Review(NamedTuple):
    """A wish in words, and whatever stands in its way."""

    headline: str
    particulars: tuple[str, ...] = ()
    value: Amount | None = None
    refusal: str | None = None
    cautions: tuple[Caution, ...] = ()
    margin: MarginChange | None = None

    def allows(self, accepted: Collection[Concern]) -> bool:
        return not self.refusal and all(caution.concern in accepted for caution in self.cautions)

    @property
    def words(self) -> str:
        value = () if self.value is None else (rand(self.value),)
        return " · ".join((self.headline, *self.particulars, *value))


class Release(NamedTuple):
    """An errand's review, and what would carry it out."""

    review: Review
    events: tuple[Event, ...] = ()
    gateway: str = ""
    """The one that must be ready, if anything is to be sent."""


class Outcome(NamedTuple):
    review: Review
    done: bool
    """False where there is a refusal, or a warning that the dealer has not accepted."""
    requests: tuple[Request, ...] = ()
    orders: tuple[int, ...] = ()
    plans: tuple[int, ...] = ()


class Entry(NamedTuple):
    """One line of the journal."""

    number: int
    at: datetime
    event: Event


class Dealing(Protocol):
    @property
    def desk(self) -> Desk: ...

    @property
    def basket(self) -> "Basket | None":
        """The last to be opened."""

    @property
    def practice(self) -> bool: ...

    @property
    def not_recording(self) -> str:
        """Why the journal cannot be written, if it cannot."""

    @property
    def files_problem(self) -> str:
        """Why the daily files in the folder are not the ones in use, if they are not."""

    def now(self) -> datetime: ...

    def links(self) -> list[LinkStatus]: ...

    def can_trade(self, gateway: str) -> bool: ...

    def cancels_on_disconnect(self, gateway: str) -> bool: ...

    def check_account(self, gateway: str, account: str) -> None:
        """Raises InputError for an account that the gateway could not carry."""

    def watch(self, instrument: str) -> None:
        """The dealer is looking at this instrument, so fetch whatever is fetched only on demand."""

    def want_margins(self) -> None:
        """The same for the exchange's own margin figures."""

    def wanted(self, order: Order) -> Terms:
        """An order's terms as the dealer last asked for them, whether or not the exchange has agreed."""

    def review(self, wish: Wish) -> Review: ...

    def submit(self, wish: Wish, accepted: Collection[Concern] = ()) -> Outcome:
        """Check, commit, send."""

    def attend(self, command: Chore) -> str:
        """Do something that is not dealing, and say what was done. Raises InputError."""

    def templates(self) -> dict[str, tuple[Share, ...]]:
        """Raises InputError."""

    def review_template(self, command: KeepTemplate) -> Review:
        """What to ask before it is attended to. Raises InputError."""

    def fill_in(self, command: AllocateFrom) -> Allocate:
        """Read the shares now, so that what is reviewed is what is released. Raises InputError."""

    def read_import(self, command: ImportFrom) -> Import:
        """It touches nothing but the file, so a thread may run it. So may one run `fill_in`. Raises InputError."""

    def read_pasted(self, text: str) -> tuple[Lot, ...]:
        """Cells copied from a spreadsheet. Raises InputError."""

    def read_basket(self, command: Load) -> "Source":
        """A thread may run it. Raises InputError."""

    def open_basket(self, source: "Source") -> "Basket":
        """Starts to check it, and sends nothing. Raises InputError."""

    def see_notices(self, count: int) -> None: ...

    def entries(self, after: int, most: int) -> list[Entry]:
        """Today's journal, from the entry after this number."""
