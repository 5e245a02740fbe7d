"""NUTRON's field types (4.4, 6.3): Pascal strings, characters, flags, times, dates and doubles.

No float leaves this module. A double is read as an integer with eight implied decimals, like every price.
"""

import struct
from datetime import date, time
from enum import IntEnum
from typing import Annotated, Any, ClassVar, Self

from protocol.layout import DoesNotFitError, MalformedError, Wire
from protocol.model.price import SCALE, decimal, divide, from_decimal

_DOUBLE = struct.Struct("<d")
_THREE_INTEGERS = struct.Struct("<3i")
_ANONYMOUS = struct.Struct("<xix")
_DOS_EPOCH = 1980
# From here up, neighbouring doubles are more than one eighth decimal apart.
_COARSE = 2**26


class Pascal(Wire):
    """A length byte and that many characters, in a fixed width. What follows them means nothing.

    The API names no character set. Latin-1 is used, so that whatever is read can be written back.
    """

    def __init__(self, width: int) -> None:
        super().__init__(f"{width}s")

    def read(self, raw: bytes) -> Any:
        if raw[0] >= len(raw):
            raise MalformedError(f"claims {raw[0]} characters where there is room for {len(raw) - 1}")
        return raw[1 : 1 + raw[0]].decode("latin-1")

    def write(self, value: Any) -> bytes:
        if len(value) >= self.size:
            raise DoesNotFitError(f"it has {len(value)} characters, and there is room for {self.size - 1}")
        return bytes([len(value)]) + _latin_1(value)


class _Character(Wire):
    """One character. A zero byte is the empty string."""

    def read(self, raw: bytes) -> str:
        return raw.strip(b"\0").decode("latin-1")

    def write(self, value: str) -> bytes:
        if len(value) > 1:
            raise DoesNotFitError(f"it has {len(value)} characters, and there is room for 1")
        return _latin_1(value)


def _latin_1(text: str) -> bytes:
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        raise DoesNotFitError("it holds a character that is not Latin-1 text") from None


class _Who(Pascal):
    """A member's code; on an anonymous contract, a zero length byte and then the member's number (8.3.2)."""

    def read(self, raw: bytes) -> Any:
        return super().read(raw) if raw[0] else _ANONYMOUS.unpack(raw)[0] or ""

    def write(self, value: str | int) -> bytes:
        return super().write(value) if isinstance(value, str) else _ANONYMOUS.pack(Wire("i").write(value))


class Hidden(bytes):
    """A session key or an encrypted password. Together they lay a password open to guessing, so neither is shown."""

    def __repr__(self) -> str:
        return "***" if any(self) else ""

    __str__ = __repr__


NO_KEY = Hidden()
NO_PASSWORD = Hidden(24)


class _SessionKey(Pascal):
    def read(self, raw: bytes) -> Hidden:
        return Hidden(super().read(raw), "latin-1")

    def write(self, value: Hidden) -> bytes:
        return super().write(value.decode("latin-1"))

    def json(self, value: bytes) -> str:
        return str(Hidden(value))


class _Password(Wire):
    def read(self, raw: bytes) -> Hidden:
        return Hidden(raw)

    def write(self, value: Hidden) -> bytes:
        if len(value) > self.size:
            raise DoesNotFitError(f"it has {len(value)} bytes, and there is room for {self.size}")
        return value

    def json(self, value: bytes) -> str:
        return str(Hidden(value))


class _Flag(Wire):
    def write(self, value: bool) -> bool:
        return value


class _Calendar(Wire):
    """A date or a time. One that is all zeros, or impossible, is None."""

    nullable: ClassVar[bool] = True

    def json(self, value: date | time | None) -> str | None:
        return None if value is None else value.isoformat()


class _Time(_Calendar):
    """Hour, minute, second and a zero. Midnight cannot be told from a blank."""

    def read(self, raw: bytes) -> time | None:
        hour, minute, second, _ = raw
        return time(hour, minute, second) if any(raw[:3]) and hour < 24 and minute < 60 and second < 60 else None

    def write(self, value: time | None) -> bytes:
        return b"" if value is None else bytes([value.hour, value.minute, value.second])


class _DosDate(_Calendar):
    """Seven bits of years since 1980, four of month and five of day. Read unsigned, it lasts until 2107."""

    def read(self, raw: int) -> date | None:
        return _date(_DOS_EPOCH + (raw >> 9), raw >> 5 & 15, raw & 31)

    def write(self, value: date | None) -> int:
        if value is None:
            return 0
        if not 0 <= value.year - _DOS_EPOCH < 128:
            raise DoesNotFitError(f"{value} is out of range")
        return (value.year - _DOS_EPOCH) << 9 | value.month << 5 | value.day


class _LongDate(_Calendar):
    """Year, month and day as three integers: the tables' `3*4`."""

    def read(self, raw: bytes) -> date | None:
        return _date(*_THREE_INTEGERS.unpack(raw))

    def write(self, value: date | None) -> bytes:
        return b"" if value is None else _THREE_INTEGERS.pack(value.year, value.month, value.day)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


class Unreadable(IntEnum):
    """What a `Number` holds in place of NaN, an infinity or an absurd magnitude. It counts as zero."""

    NUMBER = 0


class Exact(int):
    """A deal's price, with the eight bytes that it came in. Written again, it gives those bytes.

    A cumulated deal's price is an average with any number of decimals, and a split must repeat it (4.14).
    Arithmetic, or `int()`, gives a plain integer.
    """

    raw: bytes

    def __new__(cls, value: int, raw: bytes) -> Self:
        exact = super().__new__(cls, value)
        exact.raw = raw
        return exact

    def __reduce__(self) -> tuple[type[Self], tuple[int, bytes]]:
        return type(self), (int(self), self.raw)


class Double(Wire):
    """A figure that only informs. One that is no number must not cost the record around it."""

    limit: ClassVar[int] = 10**15

    def __init__(self) -> None:
        super().__init__("8s")

    def read(self, raw: bytes) -> int:
        (number,) = _DOUBLE.unpack(raw)
        if abs(number) < _COARSE:
            numerator, denominator = number.as_integer_ratio()
            return divide(numerator * SCALE, denominator)
        if abs(number) < self.limit:
            # The last decimals are noise here: the shortest decimal that gives this double is what was meant.
            return from_decimal(repr(number))
        return self._absurd(repr(number))

    def _absurd(self, number: str) -> int:
        return Unreadable.NUMBER

    def write(self, value: int) -> bytes:
        if isinstance(value, Exact):
            return value.raw
        if abs(value) >= self.limit * SCALE:
            raise DoesNotFitError(f"{decimal(value)} is out of range")
        return _DOUBLE.pack(value / SCALE)

    def json(self, value: int) -> str | None:
        return None if value is Unreadable.NUMBER else decimal(value)


class _Price(Double):
    """A figure that is traded on. Zero is a price, so nothing can stand in for one that is no number."""

    # With its eight decimals, a price still fits in 64 bits.
    limit: ClassVar[int] = 10**10

    def _absurd(self, number: str) -> int:
        raise MalformedError(f"is {number}, which is out of range")


class _DealPrice(_Price):
    def read(self, raw: bytes) -> Exact:
        return Exact(super().read(raw), raw)


Char = Annotated[str, _Character("1s")]
Flag = Annotated[bool, _Flag("?")]
Time = Annotated[time | None, _Time("4s")]
Date = Annotated[date | None, _DosDate("H")]
LongDate = Annotated[date | None, _LongDate("12s")]
Number = Annotated[int, Double()]
Price = Annotated[int, _Price()]
DealPrice = Annotated[int, _DealPrice()]
Password = Annotated[Hidden, _Password("24s")]
SessionKey = Annotated[Hidden, _SessionKey(9)]
Who = Annotated[str | int, _Who(6)]

# The usual widths. A layout that differs says so.
Member = Annotated[str, Pascal(6)]
Dealer = Annotated[str, Pascal(4)]
Client = Annotated[str, Pascal(7)]
Principal = Annotated[str, Pascal(8)]
SubAccount = Annotated[str, Pascal(6)]
Reference = Annotated[str, Pascal(10)]
ContractName = Annotated[str, Pascal(20)]
