"""The view that ranks the best premium at every silo."""

from protocol.desk.desk import Desk
from protocol.desk.silos import rows
from protocol.desk.tables import Row
from protocol.model.instrument import Kind
from protocol.model.price import decimal, from_decimal
from screens.silos.records import Records
from screens.silos.view import Spot
from screens.views.cells import count, text
from widgets.lines import Span
from widgets.table import Column


def _premium(name: str, ink: str = "", need: int = 0) -> Column[Row]:
    def written(row: Row) -> str:
        return "" if row[name] is None else decimal(from_decimal(row[name]), 2)

    return Column(name, 6, lambda row: (written(row), "stale" if row["stale"] else ink), right=True, need=need)


def _bid(row: Row) -> Span:
    return ("STALE", "loss strong") if row["stale"] else _premium("bid", "bid").cell(row)


BRIEF = (
    Column[Row]("silo", 10, lambda row: (row["silo"], "")),
    Column[Row]("grade", 6, lambda row: (f"{row['grade']} {row['origin']}", "")),
    count("bid_quantity", "qty", need=1),
    Column("bid", 6, _bid, right=True),
    _premium("offer", "offer"),
    count("offer_quantity", "qty", need=1),
    _premium("last", need=2),
)


def revision(desk: Desk) -> object:
    books = (desk.market.books[each.key] for each in desk.market.listed.of_kind(Kind.SPOT))
    return [(book.revision, book.stale) for book in books]


class Basis(Records):
    name, title = "Basis", "The best premium at every silo, in R/t"
    none = "No spot market has had an order today. Press m to choose one, and be the first."
    filters_by = "product, silo, grade or origin"
    source, known_by = rows.basis, ("key",)
    own_keys = (("Enter", "ladder"), ("m", "another market"), ("r", "report a purchase"))
    layout = (
        Column("#", 2, lambda row: (str(row["rank"] or ""), "key" if row["rank"] == 1 else "muted"), right=True),
        Column("grain", 11, lambda row: (f"{row['product']} {row['grade']} {row['origin']}", "")),
        Column("silo", 10, lambda row: (row["silo"], "strong")),
        text("name", 12, need=3),
        count("bid_quantity", "qty"),
        _premium("bid", "bid strong"),
        _premium("offer", "offer strong"),
        count("offer_quantity", "qty"),
        _premium("last", need=1),
        _premium("discount", "muted", need=2),
        Column("", 5, lambda row: ("STALE", "loss strong") if row["stale"] else ("", "")),
    )

    @property
    def spot(self) -> Spot:
        return Spot(self.row["key"])

    def _version(self) -> object:
        return super()._version(), revision(self.desk)
