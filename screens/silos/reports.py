"""The views of what the exchange reports: notices, deliveries, silo positions and the silos themselves."""

from protocol.desk.silos import rows
from protocol.desk.tables import Row
from screens.deals.columns import side
from screens.silos import standing
from screens.silos.records import Records, figures
from screens.silos.view import Spot
from screens.views.cells import count, in_rand, money, text
from widgets.lines import Span
from widgets.table import Column

_TWO_DAYS = "today and the previous business day"


def _discounts(row: Row) -> list[Span]:
    names = ("storage", "location", "grade", "origin")
    return [("Discounts  ", "strong"), *figures(*((name, in_rand(row[f"{name}_discount"])) for name in names))]


def _holder(row: Row) -> Span:
    return "/".join(filter(None, (row["account"], row["sub_account"]))), ""


class Notices(Records):
    name, title = "Notices", f"Delivery notices and allocations, {_TWO_DAYS}"
    none = "No notice and no allocation."
    filters_by = "reference, account, product, certificate or silo"
    source, data_sets, fact_rows = rows.notices, (86, 87), 4
    own_keys = (("h", "history"),)
    layout = (
        text("noticed", 10),
        Column("kind", 10, lambda row: (row["kind"], "bid" if row["is_allocation"] else "offer")),
        text("reference", need=2),
        text("account", 7),
        text("product", title="grain"),
        count("quantity", "qty"),
        text("certificate"),
        text("silo", 10, need=1),
        money("closing_price", "close", need=3, width=9),
        money("total_discount", "discount", width=9),
    )

    @property
    def certificate(self) -> int:
        return int(self.row["certificate"])

    def _facts(self, row: Row) -> list[list[Span]]:
        amounts = (("closing price", "closing_price"), ("premium", "premium"), ("VAT", "vat"))
        days = (("delivery", row["delivery"]), ("expiry", row["expiry"]), ("storage to", row["paid"]))
        where = (("silo", row["silo"]), ("owner", row["owner"]))
        return [
            [(f"{row['reference']}  ", "strong"), *figures(*days)],
            figures(*where),
            _discounts(row),
            figures(*((name, in_rand(row[field])) for name, field in amounts), ("a contract", f"{row['nominal']} t")),
        ]


class Makeups(Records):
    name, title = "Makeup", f"Each account's part of a notice, {_TWO_DAYS}"
    none = "No notice has been made up."
    filters_by = "reference or account"
    source, data_sets = rows.makeups, (91,)
    layout = (text("day", 10), text("reference", 10), Column("account", 12, _holder), count("quantity", "contracts"))


class Exchanges(Records):
    name, title = "EFPs", f"Exchanges for physical, {_TWO_DAYS}"
    none = "No exchange for physical."
    filters_by = "contract or account"
    source, data_sets = rows.exchanges, (90,)
    layout = (
        text("day", 10),
        text("symbol", 12, "contract"),
        Column("account", 12, _holder),
        count("quantity", "contracts"),
    )


class Deliveries(Records):
    name, title = "Deliveries", f"Spot deals settled, {_TWO_DAYS}"
    none = "The delivery run has settled no spot deal."
    filters_by = "market, account, side or certificate"
    source, data_sets, fact_rows = rows.deliveries, (126,), 3
    own_keys = (("h", "history"),)
    layout = (
        text("day", 10),
        Column("side", 4, lambda row: side(row["side"]) if row["side"] else ("", "")),
        count("quantity", "qty"),
        text("symbol", 18, "market"),
        text("account", 7),
        text("certificate", need=1),
        money("premium", width=7),
        money("total_premium", "total"),
    )

    @property
    def certificate(self) -> int:
        return int(self.row["certificate"])

    def _facts(self, row: Row) -> list[list[Span]]:
        amounts = (("closing price", "closing_price"), ("fee", "fee"), ("VAT", "vat"))
        parties = figures(("certificate", row["certificate"]), ("with", row["counterparty"]))
        return [
            [(f"{row['reference']}  ", "strong"), *parties],
            _discounts(row),
            figures(*((name, in_rand(row[field])) for name, field in amounts)),
        ]


class Stocks(Records):
    name, title = "Stocks", "Silo positions, in contracts"
    none = "No account has a position at a silo."
    filters_by = "account or market"
    source, data_sets, known_by = rows.silo_positions, (125,), ("account", "symbol")
    own_keys = (("Enter", "spot"),)
    layout = (
        text("account", 7),
        text("symbol", 22, "market"),
        *(count(name) for name in ("bought", "sold", "bids", "offers", "remaining")),
    )

    @property
    def spot(self) -> Spot:
        return Spot(self.row["basis"].key(next(iter(standing.granaries(self.desk)))))


class Silos(Records):
    name, title = "Silos", "Silos, and what each may hold today"
    none = "The exchange lists no silo."
    filters_by = "silo, owner or product"
    source = rows.silos
    own_keys = (("m", "find a spot market"),)
    layout = (
        text("silo", 10),
        text("name", 14, need=1),
        text("owner", 7),
        text("first_number", title="from", right=True),
        text("last_number", title="to", right=True),
        text("products", 24, "accredited for"),
    )
