"""The day's totals. They are added up from the exported rows, so that they tie to the files to the cent."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from protocol.desk.tables import Row

COLUMNS = ("table", "gateway", "account", "side", "count", "quantity", "value", "realised", "unrealised")
"""A gateway, account or side that is null stands for all of them."""

_COUNTS: dict[str, Callable[[Row], bool]] = {
    "fills": lambda row: row["status"] != "cancelled",
    "deals": lambda row: row["state"] not in ("cancelled", "spent"),
    "allocations": lambda row: row["status"] in ("done", "instruction"),
}
_TRADES_BY = (("gateway", "account", "side"), ("gateway", "side"), ("account", "side"), ("side",), ())
_POSITIONS_BY = (("gateway", "account"), ("gateway",), ("account",), ())


def totals(tables: Mapping[str, Sequence[Row]]) -> list[Row]:
    found = []
    for table, counts in _COUNTS.items():
        for row, group in _groups(table, list(filter(counts, tables[table])), _TRADES_BY):
            # Shares and contracts do not add up.
            is_one_market = len({each["gateway"] for each in group}) <= 1
            quantity = sum(each["quantity"] for each in group) if is_one_market else None
            found.append(row | {"quantity": quantity, "value": _sum(group, "value")})
    for row, group in _groups("positions", tables["positions"], _POSITIONS_BY):
        found.append(row | {"realised": _sum(group, "realised"), "unrealised": _sum(group, "unrealised")})
    return found


def _groups(table: str, rows: Sequence[Row], ways: Sequence[tuple[str, ...]]) -> Iterator[tuple[Row, list[Row]]]:
    for columns in ways:
        groups: dict[tuple[str, ...], list[Row]] = defaultdict(list, {} if columns else {(): []})
        for row in rows:
            groups[tuple(str(row[column] or "none") for column in columns)].append(row)
        for key, group in sorted(groups.items()):
            named = dict(zip(columns, key, strict=True))
            yield dict.fromkeys(COLUMNS) | {"table": table, "count": len(group)} | named, group


def _sum(rows: Sequence[Row], column: str) -> str:
    return f"{sum((Decimal(row[column] or 0) for row in rows), Decimal()):.2f}"
