"""Field types that several Native messages use, and what their values mean."""

import string
from datetime import UTC, date, datetime, timedelta
from typing import Annotated

from protocol.layout import DoesNotFitError, Wire
from protocol.model.day import SAST
from protocol.native.framing import alpha

_BASE_62 = string.digits + string.ascii_uppercase + string.ascii_lowercase
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class _Timestamp(Wire):
    """Unix seconds, then microseconds. A million or more can only be nanoseconds (3.11)."""

    def read(self, raw: int) -> datetime:
        fraction, seconds = divmod(raw, 1 << 32)
        microseconds = fraction if fraction < 1_000_000 else fraction // 1000
        return (_EPOCH + timedelta(seconds=seconds, microseconds=microseconds)).astimezone(SAST)

    def write(self, value: datetime) -> int:
        seconds = (value - _EPOCH) // timedelta(seconds=1)
        if not 0 <= seconds < 1 << 32:
            raise DoesNotFitError(f"{value:%Y-%m-%d} is out of range")
        return seconds | value.microsecond << 32

    def json(self, value: datetime) -> str:
        return value.isoformat(timespec="microseconds")


Byte = Annotated[str, alpha(1)]
ClientOrderId = Annotated[str, alpha(20)]
OrderId = Annotated[str, alpha(12)]
Trader = Annotated[str, alpha(17)]
Account = Annotated[str, alpha(10)]
ExpireTime = Annotated[str, alpha(17)]
TransactTime = Annotated[datetime, _Timestamp("Q")]


def feed_id(order_id: str) -> int | None:
    """The number by which the feed knows an order (3.13), or None for what is not an Order ID."""
    if len(order_id) < 2 or not (order_id.isascii() and order_id.isalnum()):
        return None
    number = 0
    for character in order_id[1:]:
        number = number * 62 + _BASE_62.index(character)
    return number


def order_id(feed_id: int) -> str:
    """The Order ID of the order that the feed knows by this number."""
    return "O" + "".join(_BASE_62[feed_id // 62**place % 62] for place in reversed(range(11)))


def expire_date(day: date) -> str:
    return f"{day:%Y%m%d}"


def expire_time(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%d-%H:%M:%S}"


def read_time(text: str) -> datetime:
    """Read an Expire Time or a News time, which are UTC. Raises ValueError for any other form."""
    formats = {8: "%Y%m%d", 17: "%Y%m%d-%H:%M:%S", 24: "%Y%m%d-%H:%M:%S.%f"}
    moment = datetime.strptime(text, formats.get(len(text), "%Y%m%d-%H:%M:%S.%f")).replace(tzinfo=UTC)
    if not 1970 <= moment.year <= 2100:
        raise ValueError(f"{text} is out of range")
    return moment
