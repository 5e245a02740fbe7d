"""Whether the equity files make the sense that trading relies on, each within itself and all together.

Only what would price or size an order wrongly is a problem. A table that is named and has no entries is otherwise
ordinary: a calendar may have no holidays, and an instrument no corporate actions.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice, pairwise
from operator import attrgetter

from protocol.daily.day_set import DaySet, Numbered, Problem, R
from protocol.daily.equity import (
    EquityInstrument,
    PostTradeParameters,
    TickStructure,
    TickStructureEntry,
    TradingParameters,
    WarrantDetail,
)
from protocol.daily.fields import Row
from protocol.model.price import SCALE
from protocol.model.text import plural, printable

MOST_PROBLEMS = 20
"""That are listed for one file."""

_NEVER_NEGATIVE: dict[type[Row], tuple[str, ...]] = {
    EquityInstrument: ("instrument_id", "reference_price", "bt_op_min_value", "min_reserve_size", "shares_in_issue"),
    PostTradeParameters: ("off_book_max_qty", "off_book_min_qty", "off_book_min_value"),
    TickStructure: ("decimals",),
    TradingParameters: ("max_order_duration", "minimum_auction_volume", "lot_size", "max_qty", "minimum_size"),
    WarrantDetail: ("instrument_id", "strike_price"),
}
_REMEDY = "Correct it, or fetch the file again."

_Fault = tuple[int, str, str]
"""A row's index, its field, and what is wrong."""


def capped(problems: list[Problem]) -> list[Problem]:
    """Of one file."""
    if len(problems) <= MOST_PROBLEMS:
        return problems
    more = Problem(problems[0].file, 0, "", "", f"There are more problems than these {MOST_PROBLEMS}. Fetch it again.")
    return [*problems[:MOST_PROBLEMS], more]


def problems_in_rows(layout: type[R], rows: Numbered[R]) -> list[Problem]:
    faults = list(_negatives(layout, rows))
    if layout is TickStructureEntry:
        faults += _tick_faults([row for row in rows if isinstance(row, TickStructureEntry)])
    elif layout is TradingParameters:
        faults += _size_faults([row for row in rows if isinstance(row, TradingParameters)])
    return [
        Problem(rows.file, rows.lines[index], field, _figure(getattr(rows[index], field)), f"{reason} {_REMEDY}")
        for index, field, reason in faults
    ]


def problems_in(day_set: DaySet) -> list[Problem]:
    """Across files. One that is absent, or that lost rows to problems of its own, proves nothing missing."""
    problems = []
    parameters = day_set[TradingParameters]
    if _is_whole(day_set, TradingParameters):
        known = {row.object_id for row in parameters}
        problems += _unknown(day_set, EquityInstrument, "trading_parameters", known, TradingParameters)
    if _is_whole(day_set, TickStructureEntry):
        known = {row.table_id for row in day_set[TickStructureEntry]}
        if day_set[EquityInstrument]:
            # Parameters that no instrument uses can do no harm.
            used = {row.trading_parameters for row in day_set[EquityInstrument]}
            needed = {row.tick_structure_id for row in parameters if row.object_id in used}
            known |= {row.tick_structure_id for row in parameters} - needed
        problems += _unknown(day_set, TradingParameters, "tick_structure_id", known, TickStructureEntry)
    return problems


def _figure(number: Decimal | int) -> str:
    return f"{Decimal(number):f}"


def _negatives(layout: type[Row], rows: Sequence[Row]) -> Iterator[_Fault]:
    for field in _NEVER_NEGATIVE.get(layout, ()):
        if min(filter(None, map(attrgetter(field), rows)), default=0) < 0:
            yield from ((i, field, "It is below zero.") for i, row in enumerate(rows) if (getattr(row, field) or 0) < 0)


def _size_faults(rows: Iterable[TradingParameters]) -> Iterator[_Fault]:
    for index, row in enumerate(rows):
        if row.lot_size == 0:
            yield index, "lot_size", "A lot cannot be zero."
        # A maximum of zero is how the exchange stops orders (5.2.17).
        if row.max_qty and row.minimum_size and 0 < row.max_qty < row.minimum_size:
            yield index, "max_qty", f"It is below the minimum size, {row.minimum_size:f}."


def _tick_faults(rows: Sequence[TickStructureEntry]) -> Iterator[_Fault]:
    for index, row in enumerate(rows):
        if row.tick_value <= 0:
            yield index, "tick_value", "A tick must be above zero."
        for field in ("min_value", "tick_value"):
            if SCALE % getattr(row, field).as_integer_ratio()[1]:
                yield index, field, "It has more than the 8 decimals of a price."
        if row.max_value is not None and row.max_value < row.min_value:
            yield index, "max_value", f"It is below the band's minimum, {row.min_value:f}."
    in_order = sorted(range(len(rows)), key=lambda index: (rows[index].table_id, rows[index].min_value))
    for lower, upper in pairwise(in_order):
        below, above = rows[lower], rows[upper]
        if below.table_id == above.table_id and (below.max_value is None or above.min_value < below.max_value):
            end = "has no end" if below.max_value is None else f"runs to {below.max_value:f}"
            yield upper, "min_value", f"It overlaps the band that starts at {below.min_value:f} and {end}."


def _is_whole(day_set: DaySet, layout: type[Row]) -> bool:
    origin = day_set[layout].origin
    return layout in day_set.tables and (origin is None or origin.is_whole)


def _unknown(day_set: DaySet, layout: type[Row], field: str, known: Container[str], home: type[Row]) -> list[Problem]:
    """Each name once, where it first stands."""
    origin = day_set[layout].origin
    names = list(map(attrgetter(field), day_set[layout]))
    counts = Counter(name for name in names if name and name not in known)
    problems = []
    for name, count in islice(counts.items(), MOST_PROBLEMS + 1):
        file, line = (origin.file, origin.lines[names.index(name)]) if origin else (f"{layout.title}.csv", 0)
        reason = f"{home.title}.csv has no row for this name, which is used in {plural(count, 'row')}."
        problems.append(Problem(file, line, field, printable(name), f"{reason} Fetch the whole set again."))
    return capped(problems)
