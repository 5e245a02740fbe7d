"""What a client can connect to, and the lines that the derivatives feed is heard on."""

from enum import StrEnum
from typing import TypeAlias

from protocol.venue.feed.lines import Line


class Service(StrEnum):
    GATEWAY = "gateway"
    GATEWAY_RECOVERY = "gateway recovery"
    REPLAY = "replay"
    SNAPSHOTS = "snapshots"
    NUTRON = "nutron"


class FxService(StrEnum):
    """Those of the derivatives market, where an exchange has one."""

    GATEWAY = "fx gateway"
    GATEWAY_RECOVERY = "fx gateway recovery"
    REPLAY = "fx replay"
    SNAPSHOTS = "fx snapshots"


class FxLine(StrEnum):
    A = "fx a"
    B = "fx b"

    @property
    def group(self) -> str:
        """Its Market Data Group."""
        return "3" if self is FxLine.A else "4"


Place: TypeAlias = Service | FxService | Line | FxLine
