"""Why the exchange refuses a request that is well formed, and the code that it gives."""

from enum import IntEnum


class Refusal(IntEnum):
    # The Native specification gives these three (3.18, 3.21).
    ABOVE_MAXIMUM_SIZE = 1003
    BAD_DISPLAY_QUANTITY = 1105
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
    PASSWORD_EXPIRED = 2020
    COMP_ID_LOCKED = 2021
    UNSUPPORTED_VERSION = 2022


class RefusedError(Exception):
    """Raised before anything has changed."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.name)
        self.refusal = refusal
