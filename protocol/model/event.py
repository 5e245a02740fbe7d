"""What every event is made from. They are stored as tagged JSON."""

from datetime import datetime

from msgspec import Struct


class Happened(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="event"):
    pass


class Heard(Happened, frozen=True, kw_only=True):
    """Something that a gateway said."""

    gateway: str
    partition: int = 0
    """Zero where the message has no sequence number."""
    sequence: int = 0
    time: datetime | None = None
