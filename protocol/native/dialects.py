"""How the two Native gateways differ. Sessions, sequences and recovery are the same on both."""

from collections.abc import Callable
from typing import NamedTuple

from protocol.layout import Catalogue, Record
from protocol.model.events import Request
from protocol.model.terms import OrderType, TimeInForce
from protocol.native import basic, enhanced, enhanced_translate, translate


class Dialect(NamedTuple):
    catalogue: Catalogue
    to_message: Callable[[Request, translate.Sender], Record]
    check_account: Callable[[str], None]
    order_types: tuple[OrderType, ...]
    times_in_force: tuple[TimeInForce, ...]
    takes_quotes: bool


BASIC = Dialect(
    basic.CATALOGUE,
    translate.to_message,
    translate.check_account,
    translate.ORDER_TYPES,
    tuple(TimeInForce),
    takes_quotes=False,
)
ENHANCED = Dialect(
    enhanced.CATALOGUE,
    enhanced_translate.to_message,
    enhanced_translate.check_account,
    tuple(enhanced_translate.WIRE_TYPES),
    enhanced_translate.TIMES_IN_FORCE,
    takes_quotes=True,
)
