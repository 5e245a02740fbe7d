"""What the clearing house asks for one contract."""

from datetime import date
from typing import NamedTuple

from protocol.model.price import SCALE, Amount


class Requirement(NamedTuple):
    group: str
    """Contracts of one group offset each other across expiries."""
    expiry: date | None
    fixed: Amount | None = None
    """The initial margin of one future that stands alone."""
    spread: Amount | None = None
    """What one leg of a calendar spread costs instead. With none, there is no offset."""
    delta: int = SCALE
    """Times `SCALE`."""
    scenarios: tuple[Amount, ...] = ()
    """The risk array: what one long contract gains in each scenario."""
    size: int = SCALE
    """Times `SCALE`. A group may hold contracts of several sizes, and one large offsets many small."""
