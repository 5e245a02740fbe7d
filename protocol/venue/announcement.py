"""A notice from Market Operations, which goes out on both the gateway and the feed."""

from datetime import datetime

from msgspec import Struct


class Announcement(Struct, frozen=True, kw_only=True):
    time: datetime
    headline: str
    text: str
    symbol: str = ""
