"""Who is to get how much of a deal, as a dealer gives it: on the order line, in a sheet or in a template."""

from typing import NamedTuple

from protocol.model.price import Price
from protocol.model.terms import Side


class Share(NamedTuple):
    """With neither contracts nor a percentage, it takes whatever the others leave."""

    account: str
    sub_account: str = ""
    contracts: int | None = None
    percent: int | None = None
    """Times `SCALE`."""
    price: Price | None = None
    """Only a principal deal can be given another price (NUTRON 4.14)."""
    place: str = ""
    """Where it was written, such as `row 7 of farms.csv`, for a message that must name it."""
    side: Side | None = None
    contract: str = ""
    """What a sheet says that the deal is, as is the side. It may be part of a name, such as `WMAZ` or `MAR27`."""

    @property
    def name(self) -> str:
        return f"{self.account}/{self.sub_account}" if self.sub_account else self.account


class Lot(NamedTuple):
    """Deals, by short number, that are shared out together."""

    deals: tuple[int, ...]
    shares: tuple[Share, ...]
