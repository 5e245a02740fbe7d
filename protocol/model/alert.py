"""What a dealer has asked to be told of."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from protocol.model.instrument import Phase


class Measure(StrEnum):
    PRICE = "price"
    VOLUME = "volume"
    PHASE = "phase"
    POSITION = "position"
    PNL = "pnl"


class Sense(StrEnum):
    """Reaching a level counts as passing it."""

    ABOVE = "above"
    BELOW = "below"
    IS = "is"
    LEAVES = "leaves"


class Condition(NamedTuple):
    measure: Measure
    sense: Sense
    level: int | Phase
    """A price, an amount, a quantity or a phase, as the measure has it."""
    instrument: str = ""
    """As `gateway:symbol`, which a dealer can read in the file. Empty for the profit in every instrument."""
    account: str = ""
    """Empty for all of them together."""

    @property
    def symbol(self) -> str:
        return self.instrument.rpartition(":")[2]

    def is_met_by(self, value: int | Phase) -> bool:
        if isinstance(value, int) and isinstance(self.level, int) and self.sense is not Sense.IS:
            return value >= self.level if self.sense is Sense.ABOVE else value <= self.level
        is_there = value == self.level or (self.level is Phase.AUCTION and Phase(str(value)).is_auction)
        return is_there if self.sense is Sense.IS else value != self.level


class Alert(NamedTuple):
    number: int
    condition: Condition
    set_at: datetime
    fired_at: datetime | None = None
    cause: str = ""
    """What fired it, in words."""
