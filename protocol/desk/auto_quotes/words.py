"""An auto quote in words, and as a row."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import asdict

from protocol.desk.auto_quotes.register import AutoQuotes
from protocol.desk.market import Market
from protocol.model.auto_quote import AutoQuoteRequest, AutoQuoteTaken, Formula, StartAutoQuote
from protocol.model.price import decimal
from protocol.model.terms import Side

SIDES = {"bid": (Side.BUY,), "offer": (Side.SELL,), "both": tuple(Side)}
COUNTS = ("total", "most", "least", "step", "rebids")
"""The parts of a formula that are whole numbers."""
COLUMNS = f"symbol state sides account {' '.join(Formula.__struct_fields__)} gateway"


def name_of(sides: tuple[Side, ...]) -> str:
    return next(name for name, each in SIDES.items() if each == sides)


def parts(formula: Formula) -> dict[str, int | str]:
    return {name: value if name in COUNTS else decimal(value) for name, value in asdict(formula).items()}


def particulars(formula: Formula) -> list[str]:
    return [f"{name.replace('_', ' ')} {value}" for name, value in parts(formula).items() if value not in (0, "0")]


def in_words(event: AutoQuoteRequest | AutoQuoteTaken, market: Market) -> str:
    if isinstance(event, AutoQuoteTaken):
        return "Taken: the exchange has gone on, with no refusal"
    symbol = market[event.instrument].symbol
    if isinstance(event, StartAutoQuote):
        head = f"Auto quote {symbol}, {name_of(event.sides)}"
        return " · ".join([head, *particulars(event.formula), f"account {event.account}"])
    return f"Stop the auto quote in {symbol}"


def summary(quotes: AutoQuotes, market: Market) -> str:
    running = (f"{in_words(each.start, market)}: {each.state}." for each in quotes.running.values())
    return " ".join(running) or "No auto quote is running."


def rows(quotes: AutoQuotes, market: Market) -> Iterator[dict[str, Any]]:
    for key, quote in quotes.running.items():
        start = quote.start
        yield parts(start.formula) | {
            "symbol": market[key].symbol,
            "state": quote.state,
            "sides": name_of(start.sides),
            "account": start.account,
            "gateway": start.gateway,
        }
