"""Contracts for difference: the shares that they are written on, and the base rates that fund them (7.12, 9.60)."""

from datetime import date

from msgspec import Struct

from protocol.model.price import from_decimal
from protocol.venue.listings import SHARES
from protocol.venue.nutron.shard import Shard

_CENTS = 100
CFD_PRICES = {
    share.symbol: share.opens_at // _CENTS for share in SHARES if share.symbol in ("NPN", "SOL", "AGL", "MTN", "SHP")
}
"""In rand."""
BASE_RATES = {"SABOR": from_decimal("7.25"), "JIBAR": from_decimal("7.45"), "PRIME": from_decimal("10.75")}


class Cfd(Struct, frozen=True, kw_only=True):
    """None is listed: each trade states its own terms, and trades on equal terms share an exposure."""

    name: str
    expiry: date
    base_rate: str
    spread: int
    shard: Shard
    """It only gives out numbers, and never fails."""

    @property
    def market(self) -> int:
        """None in particular, so that a header has the connection's own."""
        return 0

    @property
    def basis(self) -> None:
        return None

    @property
    def is_option(self) -> bool:
        return False

    def is_on(self, market: int) -> bool:
        return True
