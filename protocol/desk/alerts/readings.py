"""The present value of whatever an alert watches. A value that cannot be believed is None."""

from collections.abc import Iterable

from protocol.desk.desk import Desk
from protocol.desk.market import Market
from protocol.desk.positions import Position
from protocol.desk.wishes import InputError
from protocol.model.alert import Condition, Measure
from protocol.model.book import Book
from protocol.model.instrument import Instrument, Phase, gateway_of
from protocol.model.price import Amount, Price


def listed(market: Market, condition: Condition) -> Instrument | None:
    try:
        # `find` is slow to fail, as it looks for something to suggest.
        return market.find(condition.instrument) if market.knows(condition.instrument) else None
    except InputError:
        return None


def reading(desk: Desk, condition: Condition) -> int | Phase | None:
    instrument = listed(desk.market, condition)
    if condition.instrument and instrument is None:
        return None
    key = instrument.key if instrument else ""
    if condition.measure in (Measure.POSITION, Measure.PNL):
        every = desk.blotter.positions.values()
        return of_positions(desk, condition, key, (each for each in every if key in ("", each.instrument)))
    book = desk.market.books.get(key)
    return None if book is None or book.stale else of_book(book, condition.measure)


def of_book(book: Book, measure: Measure) -> int | Phase | None:
    if measure is Measure.PHASE:
        return book.phase
    if measure is Measure.VOLUME:
        # The exchange's figure comes only now and then, and the tape may lack the morning.
        return max(book.statistics.volume or 0, sum(book.tape.traded.values()))
    return book.last.price if book.last else None


def of_positions(desk: Desk, condition: Condition, key: str, positions: Iterable[Position]) -> int | None:
    """`positions` are those in the condition's instrument, whose key this is, or else all."""
    held = [each for each in positions if condition.account in ("", each.account)]
    # Half way through a recovery, a position may be one that the dealer never had.
    if any(gateway_of(each) in desk.unsettled for each in {key, *(position.instrument for position in held)}):
        return None
    return sum(each.quantity for each in held) if condition.measure is Measure.POSITION else _profit(desk, held)


def _profit(desk: Desk, positions: list[Position]) -> Amount | None:
    """The day's, as the status bar counts it."""
    market, total = desk.market, 0
    marks: dict[str, Price | None] = {}
    for position in positions:
        key = position.instrument
        if position.quantity and key not in marks:
            book = market.books.get(key)
            if book.stale if book else market.filling or gateway_of(key) in desk.unpriced:
                return None
            marks[key] = market.mark(key)
        instrument, unrealised = market[key], position.unrealised(marks.get(key)) or 0
        total += instrument.as_profit(position.realised + unrealised - position.brought_in(instrument))
    return total


def price_levels(desk: Desk, instrument: Instrument) -> list[Price]:
    """Of the price alerts that wait in this instrument."""
    names = (f"{instrument.gateway}:{instrument.symbol}".upper(), instrument.symbol.upper())
    waiting = (each.condition for each in desk.alerts if not each.fired_at and each.condition.measure is Measure.PRICE)
    return [int(each.level) for each in waiting if each.instrument.upper() in names]
