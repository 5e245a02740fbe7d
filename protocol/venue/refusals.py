"""Why the exchange refuses a request that is well formed, and the code that it gives."""

from enum import IntEnum


class Refusal(IntEnum):
    # The Native specification gives these five (3.18, 3.21).
    ABOVE_MAXIMUM_SIZE = 1003
    BAD_DISPLAY_QUANTITY = 1105
    BAD_LIMIT_PRICE = 1204
    BAD_STOP_PRICE = 1301
    BELOW_MINIMUM_RESERVE = 134010

    # It leaves the rest to another volume, so these numbers are our own.
    UNKNOWN_ORDER = 2000
    ORDER_IS_CLOSED = 2001
    NOT_AMENDABLE = 2002
    NOTHING_WOULD_REMAIN = 2003
    WRONG_SIDE_OR_INSTRUMENT = 2004
    NOT_IN_THIS_PHASE = 2005
    OFF_TICK = 2006
    BAD_EXPIRY = 2007
    TIME_IN_FORCE_DOES_NOT_SUIT = 2008
    PEGGED_TO_THE_FAR_SIDE = 2009
    BELOW_OWN_MINIMUM = 2010
    CROSS_OUTSIDE_THE_SPREAD = 2011
    REPEATED_CROSS_ID = 2012
    UNKNOWN_SEGMENT = 2013
    CANCEL_SINGLY = 2014
    ON_DEMAND = 2015
    NOT_IN_LOTS = 2016
    BELOW_MINIMUM_SIZE = 2017
    TYPE_NOT_IN_SEGMENT = 2018
    TIME_IN_FORCE_NOT_IN_SEGMENT = 2019
    PASSWORD_EXPIRED = 2020
    COMP_ID_LOCKED = 2021
    UNSUPPORTED_VERSION = 2022
    PRICE_OUT_OF_RANGE = 2030
    BAD_TRAILING_OFFSET = 2031
    CROSSED_QUOTE = 2032
    IMPLIED_ORDER = 2033
    NO_FX_AUCTION = 2034
    NOT_FOR_THE_FX_AUCTION = 2035
    UNKNOWN_UNDERLYING = 2036
    INSTRUMENT_EXISTS = 2040
    WRONG_REFERENCE = 2041
    BAD_MATURITY = 2042
    BAD_STRIKE = 2043
    BAD_REFERENCE_PRICE = 2044
    BAD_MONTH_TYPES = 2045
    DEFINITIONS_CLOSED = 2046
    BAD_RFQ = 2100
    NO_SUCH_MARKET_MAKER = 2101
    NO_LIVE_RFQ = 2102
    NO_LIVE_QUOTE = 2103
    QUOTE_HAS_CHANGED = 2104
    WRONG_RFQ_SIDE = 2105
    NO_LEG_PRICE = 2106
    RFQ_MARKET_SHUT = 2107
    RFQ_DECLINED = 2108


class RefusedError(Exception):
    """Raised before anything has changed."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.name)
        self.refusal = refusal


def require(condition: bool, refusal: Refusal) -> None:
    if not condition:
        raise RefusedError(refusal)


GLOSSARY = {
    Refusal.UNKNOWN_ORDER: "the exchange has no such order",
    Refusal.ORDER_IS_CLOSED: "the order has already ended",
    Refusal.NOT_AMENDABLE: "an amend cannot change that; cancel the order and send another",
    Refusal.NOTHING_WOULD_REMAIN: "the new total is no more than what is filled",
    Refusal.WRONG_SIDE_OR_INSTRUMENT: "the order has another side or instrument",
    Refusal.NOT_IN_THIS_PHASE: "the trading phase does not allow it; opg needs an opening auction",
    Refusal.OFF_TICK: "the price is off the tick",
    Refusal.BAD_EXPIRY: "the expiry has passed, or is further off than an order in this instrument may last",
    Refusal.TIME_IN_FORCE_DOES_NOT_SUIT: "that time in force does not suit this type of order",
    Refusal.PEGGED_TO_THE_FAR_SIDE: "a buy cannot peg to the offer, nor a sell to the bid",
    Refusal.BELOW_OWN_MINIMUM: "the quantity is below the order's own minimum",
    Refusal.CROSS_OUTSIDE_THE_SPREAD: "a cross must be priced inside the spread; add `adjust` to let it move",
    Refusal.REPEATED_CROSS_ID: "that Cross ID has been used today",
    Refusal.UNKNOWN_SEGMENT: "there is no such segment",
    Refusal.CANCEL_SINGLY: "these orders can only be cancelled one by one",
    Refusal.ON_DEMAND: "this refusal was asked for, as a rehearsal",
    Refusal.NOT_IN_LOTS: "the quantity is not a whole number of lots",
    Refusal.BELOW_MINIMUM_SIZE: "the quantity is below the segment's minimum",
    Refusal.TYPE_NOT_IN_SEGMENT: "this segment does not take that type of order",
    Refusal.TIME_IN_FORCE_NOT_IN_SEGMENT: "this segment does not take that time in force",
    Refusal.PASSWORD_EXPIRED: "the password has expired",
    Refusal.COMP_ID_LOCKED: "the CompID is locked",
    Refusal.UNSUPPORTED_VERSION: "that protocol version is not supported",
    Refusal.PRICE_OUT_OF_RANGE: "the price is beyond any that the exchange takes",
    Refusal.BAD_TRAILING_OFFSET: "a trailing offset must be above zero and on the tick",
    Refusal.CROSSED_QUOTE: "the quote's bid would trade with its own offer",
    Refusal.IMPLIED_ORDER: "that order is implied; change the orders in its legs instead",
    Refusal.NO_FX_AUCTION: "no FX auction is open in this instrument",
    Refusal.NOT_FOR_THE_FX_AUCTION: "the FX auction takes only market and limit orders for the day",
    Refusal.UNKNOWN_UNDERLYING: "this partition has no such underlying",
    Refusal.INSTRUMENT_EXISTS: "that instrument is listed already",
    Refusal.WRONG_REFERENCE: "that kind of instrument cannot be made from the one named",
    Refusal.BAD_MATURITY: "the date must be a weekday in the next two years, and no later than an option's future",
    Refusal.BAD_STRIKE: "the strike must be above zero and on the future's tick",
    Refusal.BAD_REFERENCE_PRICE: "the reference price must be above zero and on the tick",
    Refusal.BAD_MONTH_TYPES: "the near and far months must be from 1 to 25, the near first",
    Refusal.DEFINITIONS_CLOSED: "the exchange is not creating instruments just now",
    Refusal.BAD_RFQ: "an RFQ must be manual, carry no RFQ ID, and name no market maker if it is anonymous",
    Refusal.NO_SUCH_MARKET_MAKER: "a firm that was named makes no market in this instrument",
    Refusal.NO_LIVE_RFQ: "the RFQ is no longer live",
    Refusal.NO_LIVE_QUOTE: "the quote is no longer live",
    Refusal.QUOTE_HAS_CHANGED: "the quote is not for that price or quantity; it may have been revised",
    Refusal.WRONG_RFQ_SIDE: "that is not a side that the RFQ asks for",
    Refusal.NO_LEG_PRICE: "a quote on a strategy needs a price for its first leg",
    Refusal.RFQ_MARKET_SHUT: "RFQs need continuous trading",
    Refusal.RFQ_DECLINED: "the market maker declined",
}
"""Our own codes in words, for the settings that lead a workstation here."""
