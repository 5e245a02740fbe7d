"""The report with which `close` ends the day."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

from protocol.desk.tables import Row
from protocol.model.price import from_decimal, rand, spaced
from protocol.model.text import plural, printable
from workstation.store.exports import Sheet

_MOST_NOTICES = 10


def report(
    day: date,
    folder: Path,
    sheets: Mapping[str, Sheet],
    notes: Sequence[str],
    unsettled: Sequence[str],
    *,
    practice: bool,
) -> str:
    counts = ", ".join(f"{name} {len(sheet.rows)}" for name, sheet in sheets.items() if name != "totals")
    verdict = (
        f"NOT CLEAN: {plural(len(unsettled), 'thing')} to settle. Then run `highveld close` again."
        if unsettled
        else "Clean: every link was recovered, and nothing is in doubt, unallocated or unmatched."
    )
    parts = [
        [f"Close of {day}{' (practice)' * practice}, written to {folder}", f"Rows: {counts}"],
        *_totals(sheets["totals"].rows),
        notes,
        unsettled,
        [verdict],
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in parts if lines) + "\n"


def notices(unseen: Sequence[str]) -> list[str]:
    """They stay unseen, for the screen to show: a close may run with nobody watching."""
    earlier = len(unseen) - _MOST_NOTICES
    lines = [f"Notice: {text}" for text in unseen[-_MOST_NOTICES:]]
    return lines + [f"The audit trail has {plural(earlier, 'earlier notice')}."] * (earlier > 0)


def _totals(rows: Sequence[Row]) -> Iterator[list[str]]:
    """The finest totals, and those over everything. The file has the ones in between too."""
    shown = [row for row in rows if (row["gateway"] is None) == (row["account"] is None)]
    fills, deals, allocations = (
        [_trades(row) for row in shown if row["table"] == table] for table in ("fills", "deals", "allocations")
    )
    headings = ("Account", "Side", "Count", "Quantity", "Value")
    yield _aligned([("Fills", *headings), *fills], words=3)
    if deals != fills:
        yield _aligned([("Deals", *headings), *deals], words=3)
    if len(allocations) > 1:
        yield _aligned([("Allocations", *headings), *allocations], words=3)
    profits = [_profit(row) for row in shown if row["table"] == "positions"]
    yield _aligned([("P&L", "Account", "Realised", "Unrealised", "Total"), *profits], words=2)


def _trades(row: Row) -> tuple[str, ...]:
    quantity = "" if row["quantity"] is None else spaced(row["quantity"])
    return (*_whose(row), row["side"] or "both", spaced(row["count"]), quantity, rand(from_decimal(row["value"])))


def _profit(row: Row) -> tuple[str, ...]:
    realised, unrealised = from_decimal(row["realised"]), from_decimal(row["unrealised"])
    return (*_whose(row), *(rand(amount, signed=True) for amount in (realised, unrealised, realised + unrealised)))


def _whose(row: Row) -> tuple[str, str]:
    return f"  {row['gateway'] or 'Total'}", row["account"] or ""


def _aligned(rows: Sequence[tuple[str, ...]], *, words: int) -> list[str]:
    """The first columns are words, and the rest figures."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.ljust(widths[at]) if at < words else cell.rjust(widths[at]) for at, cell in enumerate(row))
        for row in rows
    ]
