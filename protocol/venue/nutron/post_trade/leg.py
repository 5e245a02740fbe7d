"""Our side of a trade or a give-up that has yet to match (9.2, 9.61)."""

from datetime import datetime
from typing import NamedTuple

from msgspec import Struct

from protocol.model.price import Price
from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.deal import GIVEN_UP, Deal, Origin, Position, Tradable
from protocol.venue.nutron.parameters import MEMBER, OTHER_FIRMS


class Theirs(NamedTuple):
    """What the other member entered, which our leg must agree with."""

    quantity: int
    price: Price


class Roll(NamedTuple):
    position: Position
    price: Price
    """At which the later month is opened."""


class Leg(Struct, eq=False, kw_only=True):
    sequence: int = 0
    dealer: str
    principal: str
    counterparty: str
    contract: Tradable
    side: Side
    quantity: int
    price: Price
    capacity: Capacity
    origin: Origin = Origin.REPORTED
    entered: datetime
    accepted: bool = True
    """Until it is, its side is in lower case (7.4.4)."""
    single: bool = False
    rate: int = 0
    future_price: Price = 0
    reference: str = ""
    second_reference: str = ""
    sub_account: str = ""
    reason: str = ""
    certificate: int = 0
    deal: Deal | None = None
    """The one that it gives up or rebooks."""
    earlier_origin: Origin | None = None
    """That of the deal given up, which gets it back if this comes to nothing."""
    roll: Roll | None = None
    theirs: Theirs | None = None
    """Only on a leg that the other member sent."""

    @property
    def is_assignment(self) -> bool:
        return self.origin in (*GIVEN_UP, Origin.ASSIGN_RECEIVE)

    def as_deal(self, now: datetime) -> Deal:
        return Deal(
            dealer=self.dealer,
            principal=self.principal,
            contract=self.contract,
            side=self.side,
            quantity=self.quantity,
            price=self.price,
            capacity=self.capacity,
            origin=self.origin,
            time=now,
            reference=self.reference,
            second_reference=self.second_reference,
            sub_account=self.sub_account,
            volatility=self.rate if self.contract.is_option else 0,
            reason=self.reason,
            certificate=self.certificate,
            counterparty=self.counterparty if self.counterparty in OTHER_FIRMS else MEMBER,
        )
