"""The numbers of the errors and notices that the server sends (12.0, 12.1)."""

from enum import IntEnum


class Refusal(IntEnum):
    BELOW_LOT = 2
    NOT_WHOLE_LOTS = 3
    OVER_MARGIN_LIMIT = 8
    ORDER_COUNT = 12
    UNKNOWN_CONTRACT_IN_ORDER = 13
    SIDE = 20
    UNKNOWN_ORDER_TYPE = 21
    OUTSIDE_LIMITS = 22
    ORDER_TYPE_NOT_ALLOWED = 25
    UNKNOWN_CLIENT = 26
    VERSION = 29
    COMPANY = 30
    WRONG_DEALER = 31
    WRONG_MEMBER = 32
    PRINCIPAL = 33
    NOT_OUR_CLIENT = 36
    COUNTERPARTY = 37
    UNKNOWN_DEALER = 39
    CANCEL_FLAG = 40
    REFERENCE = 41
    UNKNOWN_INSTRUMENT = 42
    UNKNOWN_EXPIRY = 43
    NOT_MASTER = 46
    KILLED = 47
    ALL_OR_NOTHING_NOT_ALLOWED = 48
    CLOSED = 49
    SPREAD_PRICE = 52
    FIXED_RIGHT = 54
    NEGATIVE_LIMIT = 60
    CAPACITY = 62
    LEG_IN_AUCTION = 64
    NO_DEALER = 67
    PRICE_FORMAT = 68
    NEW_QUANTITY = 71
    MASTERS_ONLY = 72
    UNKNOWN_CONTRACT = 73
    NO_ACTIVE_ORDER = 74
    ORDER_TYPE_NOT_ENABLED = 80
    QUANTITY = 81
    PRICE_NOT_POSITIVE = 82
    STILL_ACTIVE = 83
    RANGE = 84
    NO_SUCH_SEQUENCE = 87
    PASSWORD = 101
    OLD_PASSWORD = 103
    ON_SCREEN_LIMIT = 104
    OPTION_LIMIT = 105
    REPORT_LIMIT = 106
    NO_POSITION = 109
    LONG_POSITION = 110
    OTHER_INSTRUMENT = 111
    OVER_POSITION = 112
    CERTIFICATE_NUMBER = 113
    CLIENT_FACTOR = 114
    CONTACT_DETAILS = 115
    NOT_IN_THIS_PERIOD = 117
    NO_RIGHTS = 118
    AUCTION = 119
    """No failure, though it is listed among the errors."""
    CERTIFICATE_TENDERED = 121
    FACTOR_FOR_STRANGER = 122
    FACTOR_WITHOUT_CLIENT = 123
    FACTOR_TOO_HIGH = 124
    FACTOR_WITHOUT_MEMBER = 125
    FACTOR_TOO_LOW = 126
    OTHER = 1000


class Notice(IntEnum):
    PASSWORD_CHANGED = 100
    ANNOUNCEMENT = 102
    PASSWORD_EXPIRING = 120
    NO_RE_REQUESTS = 126
    CALL_READY = 129
    SHARD_DOWN = 130


class RefusedError(Exception):
    """A request that the server turns down, having changed nothing."""

    def __init__(self, code: Refusal | Notice, words: str) -> None:
        super().__init__(words)
        self.code = code
        self.words = words


def shard_down(number: int) -> RefusedError:
    return RefusedError(Notice.SHARD_DOWN, f"Shard {number} is down")
