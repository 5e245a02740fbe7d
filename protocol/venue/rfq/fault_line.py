"""Reads the typed words that move an RFQ on."""

from collections.abc import Callable
from functools import partial

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.venue.fault_words import MistypedError, take_number, take_side, take_word
from protocol.venue.rfq.controls import Controls
from protocol.venue.rfq.counterparties import RFQ_SECONDS, Manner


def read(
    controls: Controls, name: str, words: list[str], take_price: Callable[[list[str]], Price]
) -> Callable[[], object] | None:
    """The name is without its prefix. None for a fault that is not about RFQs."""
    match name:
        case "rfq":
            side = take_side(words) if words and words[0] in tuple(Side) else None
            quantity, symbol = take_number(words), take_word(words).upper()
            return partial(controls.ask, symbol, side, quantity, take_number(words, 2) if words else RFQ_SECONDS)
        case "rfq-accept":
            side = take_side(words) if words and words[0] in tuple(Side) else None
            return partial(controls.accept, side, take_word(words).upper() if words else "")
        case "rfq-cancel":
            return controls.cancel
        case "rfq-answer":
            if (manner := take_word(words)) not in tuple(Manner):
                raise MistypedError
            return partial(controls.banks_will, Manner(manner))
        case "rfq-quote":
            firm, which = take_word(words).upper(), take_word(words)
            if which not in ("bid", "offer"):
                raise MistypedError
            price = take_price(words)
            return partial(controls.quote, firm, *((price, None) if which == "bid" else (None, price)))
        case "rfq-withdraw":
            return partial(controls.withdraw, take_word(words).upper())
        case "rfq-bust":
            return controls.bust
        case "rfq-correct":
            return partial(controls.correct, take_price(words))
        case _:
            return None
