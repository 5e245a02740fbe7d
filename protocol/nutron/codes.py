"""NUTRON's coded values, and its errors in words (6.10, 7.3.4, 8.9, 9.1, 12)."""

from enum import IntEnum

from protocol.model.terms import Capacity, Side
from protocol.model.text import printable

MUTUAL_MARKET = 4
GRAIN_MARKET = 2
LONGEST_ACCOUNT = 6
"""What the narrowest field for a principal holds."""

SIDES = {"B": Side.BUY, "S": Side.SELL}
SIDE_LETTERS = {side: letter for letter, side in SIDES.items()}
CAPACITY_LETTERS = {Capacity.AGENCY: "A", Capacity.PRINCIPAL: "P"}
SUSPENDED = "S"
"""The state of a suspended order. The document does not give the letter."""
ORDER_STATES = frozenset({"A", SUSPENDED})
ON_SCREEN = ("O", "0", "")
"""Origins of a trade that an order made. The others are allocations, reported trades and the like."""


class OrderCode(IntEnum):
    NORMAL = 0
    TAKE_OR_KILL = 1
    FILL_OR_KILL = 2
    ICEBERG = 4
    STOP = 8
    AT_BEST = 16
    ALL_OR_NOTHING = 32
    AT_CLOSE = 128


class Action(IntEnum):
    DELETE = 1
    INSERT = 2
    UPDATE = 3


class ShardEvent(IntEnum):
    FAILED = 1
    RECOVERED = 2


class MarketEvent(IntEnum):
    OPEN = 5
    CLOSE = 7
    OFFLINE = 8


class Information(IntEnum):
    PASSWORD_CHANGED = 100
    ANNOUNCEMENT = 102
    PASSWORD_EXPIRING = 120
    NIGHTLY_RUN_READY = 123
    NO_RE_REQUESTS = 126
    CALL_READY = 129
    SHARD_DOWN = 130


AUCTION_NOTICE = 119
"""It is listed among the errors, but nothing has failed."""
NO_SUCH_ORDER = (74, 87)
PASSING = (83, Information.SHARD_DOWN)
"""The order had just been released, or its shard was down."""

_ERRORS = {
    (2, 50): "the quantity is less than one lot",
    (3, 51): "the quantity is not in whole lots",
    (7, 49): "the contract is not trading now",
    (8,): "it needs more margin than the dealer's limit allows",
    (12,): "the message holds too many orders",
    (13, 18, 42, 43, 44, 73): "the exchange does not know the contract",
    (19, 69): "the strike could not be listed",
    (20,): "the side is not understood",
    (21,): "the order type is not understood",
    (22,): "the price is outside the daily limits",
    (24, 27): "the exchange does not know the member",
    (25, 48, 80): "the contract does not take this order type",
    (26, 33, 36, 122): "the account is not the member's or one of its clients'",
    (28, 34, 35): "the clearing member is wrong",
    (29, 30): "`company_code` or `version` is not one that the exchange has approved",
    (31, 39, 67): "the dealer is not one of the member's",
    (32,): "this logon cannot act for that member",
    (37,): "the exchange does not know the counterparty",
    (40,): "the cancel flag is not understood",
    (41,): "the reference is not nine characters",
    (46, 72): "only a master dealer may do that",
    (47,): "there was not enough to trade against",
    (52,): "the spread would put one of its months at a price that is not allowed",
    (53, 64): "the underlying is in auction",
    (54, 118): "the dealer does not have the right",
    (60,): "a limit cannot be below zero",
    (62,): "the capacity is not understood",
    (63, 76, 77, 78): "orders cannot be changed this close to the open",
    (66,): "the contract is suspended",
    (68,): "the price is not on the contract's tick",
    (70, 82): "the price is too low",
    (71, 81): "the quantity must be at least one",
    NO_SUCH_ORDER: "there is no such order",
    (83,): "the order is active, not held",
    (84,): "the range of updates is back to front",
    (101,): "the password or this machine's date is wrong",
    (103,): "the current password is wrong",
    (104, 105, 106): "the limit is above what the dealer may set",
    (109, 110, 112): "the short position is not large enough",
    (111,): "the certificate is for another product",
    (113,): "the number is outside the silo owner's range",
    (114,): "the margin factor is not one that a new client may have",
    (115,): "the client's contact details are not valid",
    (117,): "the market does not take that at this time of day",
    (121,): "the certificate is ready for delivery, or delivered",
    (123, 125): "the margin factor names no client or no member",
    (124,): "the margin factor is above what the clearing member has set",
    (126,): "a margin factor cannot be below 1",
    (1000,): "the exchange met an error of its own",
}
_WORDS = {number: words for numbers, words in _ERRORS.items() for number in numbers}


def in_words(number: int, text: str) -> str:
    """Our reading of an error's number, and then the exchange's own text, which has the particulars."""
    said = printable(text).strip().rstrip(".")
    words = _WORDS.get(number, "an error that the specification does not list")
    return f"{words} ({number}: {said})" if said else f"{words} ({number})"
