"""What a dealer can ask for, from any screen or from the order line."""

from typing import Any, NamedTuple, TypeAlias

from protocol.model.terms import Side, Terms


class InputError(ValueError):
    """What the dealer gave cannot be read. The message names the cause and the remedy."""


class Place(NamedTuple):
    terms: Terms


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


class CancelAll(NamedTuple):
    instrument: str | None = None
    side: Side | None = None
    gateway: str | None = None


class Kill(NamedTuple):
    pass


class Resume(NamedTuple):
    pass


Wish: TypeAlias = Place | Cross | Amend | Cancel | CancelAll | Kill | Resume


class Show(NamedTuple):
    table: str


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


Command: TypeAlias = Wish | Show | ShowBook | Wait | Reconnect | LoadPositions
