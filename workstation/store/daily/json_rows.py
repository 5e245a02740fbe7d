"""A row of a daily file as JSON, spelt one way however the file spelt it."""

from datetime import date, time
from decimal import Decimal

from protocol.daily.currency import MarketStatistics
from protocol.daily.fields import Row, Value, fields_of


def as_json(row: Row) -> dict[str, str | int | None]:
    fields = {field.name: _plain(getattr(row, field.name)) for field in fields_of(type(row))}
    if isinstance(row, MarketStatistics):
        fields["delta_value"] = _plain(row.signed_delta_value)
    return {"record": row.title, **fields}


def _plain(value: Value) -> str | int | None:
    if isinstance(value, Decimal):
        # `normalize` would round a long figure.
        digits = f"{value:f}" if value else "0"
        return digits.rstrip("0").removesuffix(".") if "." in digits else digits
    if isinstance(value, date | time):
        return value.isoformat()
    return None if value == "" else value
