"""The events of what follows a trade: deals, plans, certificates and tenders. They are stored as the rest are."""

from datetime import datetime
from typing import TypeAlias

from msgspec import Struct

from protocol.model.basis import is_spot
from protocol.model.certificates import Particulars, Status
from protocol.model.event import Happened
from protocol.model.price import Amount, Price
from protocol.model.tasks import CfdTerms, Chain
from protocol.model.terms import Capacity, Side


class Deal(Happened, frozen=True, kw_only=True, tag="deal"):
    """A row of the exchange's deals, from which positions follow. It replaces any with the same id."""

    id: str
    instrument: str
    account: str
    side: Side
    quantity: int
    """Zero once the row has gone."""
    price: Price
    time: datetime | None = None
    capacity: Capacity = Capacity.AGENCY
    origin: str = ""
    sub_account: str = ""
    reference: str = ""
    exchange_reference: str = ""
    suffix: int = 0
    cfd: CfdTerms | None = None
    certificate: int = 0

    @property
    def signed(self) -> int:
        return self.quantity * self.side.sign

    @property
    def paid(self) -> Price:
        return self.price


class Leg(Happened, frozen=True, kw_only=True, tag="leg"):
    """Our side of a trade that waits for the other's. It replaces any with the same id."""

    id: str
    instrument: str
    account: str
    side: Side
    quantity: int
    """Zero once the row has gone."""
    price: Price
    counterparty: str
    time: datetime | None = None
    capacity: Capacity = Capacity.AGENCY
    origin: str = ""
    incoming: bool = False
    """Another member entered it."""
    confirmed: bool = True
    reference: str = ""
    their_price: Price = 0
    roll_price: Price = 0
    """Of a roll, whose instrument is the later month and whose side and price are the earlier one's."""
    cfd: CfdTerms | None = None
    certificate: int = 0
    future_price: Price = 0
    """Of an option. The deal that the leg becomes has no field for it."""

    @property
    def is_unpriced(self) -> bool:
        """Another member's report comes with no price. Zero is a premium, so on spot only the rest can tell."""
        return not self.price and (not is_spot(self.instrument) or (self.incoming and self.confirmed))

    @property
    def waits_for_us(self) -> bool:
        return not self.confirmed or self.is_unpriced


class Certificate(Happened, frozen=True, kw_only=True, tag="certificate"):
    """A row of the exchange's silo certificates. It replaces any with the same id."""

    id: str
    particulars: Particulars
    status: Status
    remaining: int
    """Contracts that are left to sell on the spot market."""
    contract_size: int = 0
    """Tons, times `SCALE`."""
    on_notice: bool = False
    gone: bool = False

    @property
    def is_lodged(self) -> bool:
        return self.on_notice or self.status in (Status.READY, Status.DELIVERED)

    @property
    def is_whole(self) -> bool:
        return self.remaining == self.particulars.quantity


class Voided(Happened, frozen=True, tag="voided"):
    """A deal has been cancelled by an opposite one. Both stay in the exchange's table."""

    deal: str


class Planned(Happened, frozen=True, tag="plan"):
    """Messages that the dealer has released together. The exchange knows of no such whole."""

    plan: int
    gateway: str
    title: str
    chains: tuple[Chain, ...]


class StepDone(Happened, frozen=True, tag="step done"):
    """The exchange's tables show that a step stands."""

    client_id: str
    result: int = 0
    """The short number of the deal or leg that shows it, if there is one."""


class StepFailed(Happened, frozen=True, tag="step failed"):
    """The exchange's tables show that a step does not stand, though it was not refused."""

    client_id: str
    reason: str


class PlanHalted(Happened, frozen=True, tag="plan halted"):
    plan: int
    reason: str


class PlanResumed(Happened, frozen=True, tag="plan resumed"):
    plan: int
    skips: bool = False
    """Steps that failed are left out, and not tried afresh."""


class PlanDropped(Happened, frozen=True, tag="plan dropped"):
    """The rest of a plan is given up, or an instruction is withdrawn."""

    plan: int


class LegEnded(Happened, frozen=True, tag="leg ended"):
    leg: int
    deal: int = 0
    """What it was booked as, or nothing if it went unmatched."""


class Portion(Struct, frozen=True, omit_defaults=True):
    account: str
    quantity: int
    value: Amount
    sub_account: str = ""


class Instructed(Happened, frozen=True, tag="instruction"):
    """Fills shared out at their average, for the back office. Nothing is sent."""

    plan: int
    title: str
    deals: tuple[int, ...]
    price: Price
    portions: tuple[Portion, ...]


Progress: TypeAlias = Planned | StepDone | StepFailed | PlanHalted | PlanResumed | PlanDropped | Instructed


class Tendered(Happened, frozen=True, kw_only=True, tag="tender"):
    """Certificates chosen for a delivery. The notice has no layout in the specification, so nothing is sent."""

    tender: int
    instrument: str
    certificates: tuple[Particulars, ...]
    price: Price | None
    discounts: tuple[Price, ...]
    """Each certificate's silo's."""
    file: str


class TenderFlagged(Happened, frozen=True, tag="tender flagged"):
    """A tender is for more than is left of its short. With no flag, it fits again."""

    tender: int
    flag: str = ""


class TenderWithdrawn(Happened, frozen=True, tag="tender withdrawn"):
    tender: int
