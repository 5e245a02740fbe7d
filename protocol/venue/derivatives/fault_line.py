"""Reads the typed faults that only the derivatives market has."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from protocol.model.price import Price, from_decimal
from protocol.venue.fault_words import SECONDS, MistypedError, take_number, take_side, take_word
from protocol.venue.rfq import fault_line as rfq_line

if TYPE_CHECKING:
    from protocol.venue.derivatives.service import Derivatives

PREFIX = "fx-"


def read(derivatives: "Derivatives", name: str, words: list[str]) -> Callable[[], object] | None:
    """The name is without its prefix. None for a fault that shares have too."""
    faults = derivatives.faults
    match name:
        case "other" | "colleague":
            place = faults.place_for_another_member if name == "other" else faults.place_for_colleague
            side, quantity, symbol = take_side(words), take_number(words), take_word(words).upper()
            return partial(place, symbol, side, quantity, take_price(words))
        case "auction":
            return partial(
                faults.hold_fx_auction, take_word(words).upper(), take_number(words) if words else 3 * SECONDS
            )
        case "refuse-definitions":
            return partial(faults.refuse_definitions, take_number(words) if words else SECONDS)
        case _:
            return rfq_line.read(derivatives.rfqs.controls, name, words, take_price)


def take_price(words: list[str]) -> Price:
    """As the contract is quoted, after an `@` or without one."""
    if words[:1] == ["@"]:
        words.pop(0)
    try:
        return from_decimal(take_word(words))
    except ValueError:
        raise MistypedError from None
