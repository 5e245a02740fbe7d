"""Columns that show one field of a row of `show`."""

from protocol.desk.tables import Row
from protocol.model.price import from_decimal, rand, spaced
from widgets.table import Column


def text(name: str, width: int = 0, title: str = "", *, right: bool = False, need: int = 0) -> Column[Row]:
    return Column(title or name, width, lambda row: (str(row[name] or ""), ""), right=right, need=need)


def money(name: str, title: str = "", need: int = 0, width: int = 12) -> Column[Row]:
    return Column(title or name, width, lambda row: (in_rand(row[name]), ""), right=True, need=need)


def count(name: str, title: str = "", need: int = 0) -> Column[Row]:
    """Blank where it is not known, and dim where it is zero."""
    return Column(
        title or name,
        0,
        lambda row: ("" if row[name] is None else spaced(row[name]), "" if row[name] else "muted"),
        right=True,
        need=need,
    )


def in_rand(figure: str | None) -> str:
    return "" if figure is None else rand(from_decimal(figure))
