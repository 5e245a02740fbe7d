"""A deal's history: where it came from, and what became of it."""

from collections.abc import Mapping

from protocol.desk.deals import rows, words
from protocol.desk.deals.register import Booked
from protocol.desk.deals.rows import Row
from protocol.desk.desk import Desk
from protocol.model import origins
from protocol.model.price import from_decimal, spaced
from screens.deals import columns
from screens.parts import Dialog
from widgets.keys import Key
from widgets.lines import Line, Span, boxed, hints
from widgets.table import Column, Table

_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -(10**9), "end": 10**9}


def _happened(row: Row, firsts: Mapping[int, Row]) -> Span:
    """`firsts` has each deal as it was first booked."""
    name, parent = row["origin_name"], firsts.get(row["from"])
    if row["change"] != "booked":
        return f"now marked {name}" if row["change"] == "changed" else "removed", "muted"
    if parent is None:
        return name, ""
    if row["origin"] in origins.SPENT and row["side"] != parent["side"]:
        return f"offsets deal {row['from']}", "muted"
    if all(row[each] == parent[each] for each in ("origin", "account")) and row["quantity"] < parent["quantity"]:
        return f"what is left of deal {row['from']}", ""
    return f"{name}, from deal {row['from']}", "strong"


class Trace(Dialog):
    def __init__(self, desk: Desk, deal: Booked) -> None:
        """It is as the history stood when it was opened. Raises InputError."""
        instrument, history = desk.market[deal.row.instrument], rows.trace(desk, deal.number)
        firsts = {row["deal"]: row for row in reversed(history) if row["deal"]}
        self._title = ((f"Trace of deal {deal.number} ", "key"), (instrument.symbol, "strong"))

        def number(row: Row) -> Span:
            return (f"• {deal.number}", "key") if row["deal"] == deal.number else (str(row["deal"] or ""), "")

        self._table = Table[Row](
            [
                Column("time", 8, lambda row: ((row["time"] or "")[11:19], "muted")),
                Column("deal", 4, number, right=True),
                Column("side", 4, lambda row: columns.side(row["side"])),
                Column("qty", 4, lambda row: (spaced(row["quantity"]), ""), right=True),
                Column("price", 7, lambda row: (words.price(from_decimal(row["price"]), instrument), ""), right=True),
                Column("for", 6, lambda row: (row["account"], "")),
                Column("what happened", 20, lambda row: _happened(row, firsts)),
            ]
        )
        self._table.set_items(history)
        self._table.go_to(next((place for place, row in enumerate(history) if row["deal"] == deal.number), 0))

    def press(self, key: Key) -> None:
        self._table.move(_MOVES.get(key.name, 0))

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 84), min(height, max(len(self._table.items), 1) + 3)
        body = self._table.draw(width - 2, height - 2, "The exchange's history has nothing on this deal.")
        corner = (("oldest first", "muted"),)
        return boxed(body, width, height, ink="active", title=self._title, corner=corner, footer=hints(("Esc", "back")))
