"""The coded values of Native fields, and reject codes in words."""

from collections.abc import Mapping
from enum import IntEnum, StrEnum


class Side(IntEnum):
    BUY = 1
    SELL = 2


class OrderType(IntEnum):
    MARKET = 1
    LIMIT = 2
    STOP = 3
    STOP_LIMIT = 4
    MARKET_TO_LIMIT = 5
    MARKET_IF_TOUCHED = 6
    PEGGED = 50
    PEGGED_LIMIT = 51


class Peg(IntEnum):
    """Order Sub Type, which is zero on an order that is not pegged."""

    MID = 50
    BID = 51
    OFFER = 52


class TimeInForce(IntEnum):
    DAY = 0
    GTC = 1
    IOC = 3
    FOK = 4
    OPG = 5
    GTD = 6
    GTT = 8
    GFA = 9
    ATC = 10
    CPX = 12
    GDX = 50
    GFX = 51


class Capacity(IntEnum):
    PRINCIPAL = 2
    AGENCY = 3


class CrossType(IntEnum):
    FIXED = 5
    ADJUSTABLE = 50


class MassCancelType(IntEnum):
    FIRM_INSTRUMENT = 3
    FIRM_SEGMENT = 4
    CLIENT = 7
    FIRM = 8
    CLIENT_INSTRUMENT = 9
    CLIENT_UNDERLYING = 14
    CLIENT_SEGMENT = 15
    FIRM_UNDERLYING = 22


class ExecutionType(StrEnum):
    NEW = "0"
    CANCELLED = "4"
    AMENDED = "5"
    REJECTED = "8"
    SUSPENDED = "9"
    EXPIRED = "C"
    RESTATED = "D"
    TRADE = "F"
    TRADE_CORRECT = "G"
    TRADE_CANCEL = "H"
    TRIGGERED = "L"


class OrderStatus(IntEnum):
    NEW = 0
    PARTLY_FILLED = 1
    FILLED = 2
    CANCELLED = 4
    EXPIRED = 6
    REJECTED = 8
    SUSPENDED = 9


class RecoveryStatus(IntEnum):
    """Of a Missed Message Request Ack, where the limit is the day's, and of a Transmission Complete."""

    OK = 0
    LIMIT_REACHED = 1
    INVALID_PARTITION = 2
    UNAVAILABLE = 3


class PartitionStatus(IntEnum):
    RESUMED = 1
    RECOVERY_UNAVAILABLE = 2
    SUSPENDED = 3


class OrderBook(IntEnum):
    REGULAR = 1
    BULLETIN_BOARD = 9
    NEGOTIATED = 11
    FX_AUCTION = 51


class OrderSubType(IntEnum):
    """What an Enhanced mass cancel reaches."""

    ORDER = 0
    QUOTE = 3


class Anonymity(IntEnum):
    ANONYMOUS = 0
    NAMED = 1


class MultiLeg(IntEnum):
    """Multi Leg Reporting Type, which means something only on a trade."""

    SINGLE = 1
    LEG = 2
    STRATEGY = 3


class SecurityType(IntEnum):
    FUTURE = 1
    CALL = 2
    PUT = 3
    FORWARD_FORWARD = 99
    DELTA_OPTION = 100


class ReferenceBy(IntEnum):
    """Reference Instrument Identifier."""

    SYMBOL = 0
    INSTRUMENT_ID = 1


class SecurityResponse(IntEnum):
    REJECTED = 0
    ACCEPTED = 1


class TradeSubType(IntEnum):
    REGULAR = 1
    EXCHANGE_FOR_PHYSICAL = 2
    REPO = 3
    SHARIAH = 4


class QuoteRequestType(IntEnum):
    MANUAL = 0
    AUTOMATIC = 1
    MANUAL_NAMED = 2
    MANUAL_ANONYMOUS = 3
    AUTOMATIC_NAMED = 4
    AUTOMATIC_ANONYMOUS = 5


class QuoteStatus(IntEnum):
    """Of a Quote Status Report, and of a Quote Ack."""

    ACCEPTED = 1
    REJECTED = 2


class QuoteRespType(IntEnum):
    HIT_LIFT = 1
    EXPIRED = 3
    COVER = 4
    DONE_AWAY = 5
    END_TRADE = 7
    TIMED_OUT = 8
    TIED = 9
    TIED_COVER = 10
    CANCELLED = 11
    CONTRA_SIDE = 12
    DONE = 13
    WITHDRAWN = 14
    REPLACE = 100


PRIVATE_QUOTE = 2

NOT_WORKING = 2
"""The Working Indicator of a parked order."""

IN_VOLUME_AUCTION = 2
"""The Execution Instruction that includes an order in the end-of-day volume auction."""

MASS_CANCEL_ACCEPTED = 7


class RejectCode(IntEnum):
    """The codes that Volume 01 gives (3.18, 3.21, 7). The full list is a volume of its own."""

    BAD_CREDENTIALS = 1
    NEW_PASSWORD_REFUSED = 3
    NO_REAL_TIME_LOGON = 100
    LOGON_IN_PROGRESS = 105
    NOT_LOGGED_ON = 107
    ABOVE_MAXIMUM_SIZE = 1003
    BAD_DISPLAY_QUANTITY = 1105
    BAD_LIMIT_PRICE = 1204
    BAD_STOP_PRICE = 1301
    NO_SEGMENT = 2600
    UNKNOWN_INSTRUMENT = 9000
    BAD_TRADER = 9100
    FIELD_MISSING = 9900
    BAD_VALUE = 9901
    TOO_MANY_LOGONS = 9903
    THROTTLED = 9990
    PARTITION_SUSPENDED = 9998
    SYSTEM_SUSPENDED = 9999
    BELOW_MINIMUM_RESERVE = 134010


_WORDS: dict[int, str] = {
    RejectCode.BAD_CREDENTIALS: "the CompID or the password is wrong",
    RejectCode.NEW_PASSWORD_REFUSED: "the new password does not meet the exchange's policy",
    RejectCode.NO_REAL_TIME_LOGON: "recovery needs a logon on the real-time channel",
    RejectCode.LOGON_IN_PROGRESS: "the logon is still being processed",
    RejectCode.NOT_LOGGED_ON: "not logged on",
    RejectCode.ABOVE_MAXIMUM_SIZE: "the quantity is above the exchange's maximum; split the order",
    RejectCode.BAD_DISPLAY_QUANTITY: "this instrument does not take that shown quantity; leave out `show`",
    RejectCode.BAD_LIMIT_PRICE: "the limit price must be above zero",
    RejectCode.BAD_STOP_PRICE: "the stop price must be above zero",
    RejectCode.NO_SEGMENT: "no segment was named",
    RejectCode.UNKNOWN_INSTRUMENT: "the gateway does not know this instrument; check the feed's `gateway`",
    RejectCode.BAD_TRADER: "the trader is not valid; check `trader` in the settings",
    RejectCode.FIELD_MISSING: "a required field is missing",
    RejectCode.BAD_VALUE: "a field has a value that is not allowed",
    RejectCode.TOO_MANY_LOGONS: "the gateway has too many logons",
    RejectCode.THROTTLED: "too many messages in one second; try again",
    RejectCode.PARTITION_SUSPENDED: "the matching partition is suspended; try again when it resumes",
    RejectCode.SYSTEM_SUSPENDED: "the exchange's system is suspended; try again when it resumes",
    RejectCode.BELOW_MINIMUM_RESERVE: "the minimum quantity is below the minimum reserve size; raise `min`",
}


def in_words(code: int, glossary: Mapping[int, str] | None = None) -> str:
    """The `glossary` is the member's own, for codes that are not known here."""
    words = _WORDS.get(code) or (glossary or {}).get(code)
    return f"{words} (code {code})" if words else f"code {code}, which the exchange's Volume 10 explains"
