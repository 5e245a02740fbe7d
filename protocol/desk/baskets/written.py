"""A basket as its file or paste gives it, and the order that each row means."""

from typing import NamedTuple

from msgspec.structs import replace

from protocol.desk import grammar
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError, Place
from protocol.model.instrument import Instrument, Unit
from protocol.model.price import Price, decimal, rand
from protocol.model.terms import Terms

MOST_ROWS = 10_000

_NEW_ORDERS = ("buy", "sell", "bid", "offer")
_ONLY_NEW = "Only new orders may be in a basket. Start the row with buy or sell, or take it out."


class Written(NamedTuple):
    number: int
    """As a spreadsheet or an editor shows it."""
    line: str
    """As the order line would take it."""
    fault: str = ""
    symbol: str = ""
    """The cell that names the instrument, where the row came in cells."""
    unmarked: tuple[Price, ...] = ()
    """Prices in cells, for which neither the cell nor its heading gives a unit."""


class Source(NamedTuple):
    title: str
    name: str
    """The `ref` of each row that has none."""
    rows: tuple[Written, ...]
    warnings: tuple[str, ...] = ()


def read(row: Written, name: str, desk: Desk) -> tuple[Terms, bool]:
    """A row's order, and whether it ends in `!`. Raises InputError."""
    if row.fault:
        raise InputError(row.fault)
    if row.line.split()[0].lower() not in _NEW_ORDERS:
        raise InputError(_ONLY_NEW)
    if row.symbol:
        # Found apart from the line, where a second word in the cell would pass for a qualifier.
        instrument = desk.market.find(row.symbol)
        for price in row.unmarked:
            _refuse_two_units(price, instrument, desk)
    command, insists = grammar.parse(row.line, desk)
    if not isinstance(command, Place):
        raise InputError(_ONLY_NEW)
    return replace(command.terms, reference=command.terms.reference or name), insists


def _refuse_two_units(price: Price, instrument: Instrument, desk: Desk) -> None:
    """A wide price band would let rand through as cents."""
    reference = desk.market.reference(instrument.key)
    if instrument.unit is Unit.CENTS and reference and 0 < 10 * price < reference.price:
        raise InputError(
            f"{decimal(price)} could be cents or {rand(price, exact=True)}: {instrument.symbol} is priced in cents, "
            f"and {reference.source} is {decimal(reference.price)}. Head the column Price (R) or Price (c)."
        )
