"""The views of delivery: each position's cover, and the tenders that have been made."""

from collections.abc import Iterable
from pathlib import PurePath

from protocol.desk.silos import rows
from protocol.desk.silos.store import NOT_LODGED
from protocol.desk.silos.words import tons
from protocol.desk.tables import Row
from protocol.model.price import from_decimal, spaced
from protocol.model.text import plural
from screens.parts import Bench
from screens.silos import columns, standing
from screens.silos.records import Records, figures
from screens.views.cells import count, in_rand, money, text
from widgets.lines import Span
from widgets.table import Column

_COUNTED = ("ready", "tendered", "deliverable", "offered", "shortfall")
_MANY = 1000


def _position(row: Row) -> Span:
    held = row["position"]
    return (f"long {spaced(held)}", "bid") if held > 0 else (f"short {spaced(-held)}", "offer")


def _shortfall(row: Row) -> Span:
    if row["shortfall"] is None:
        return "", ""
    return (f"!! {spaced(row['shortfall'])}", "loss strong") if row["shortfall"] else ("covered", "gain")


def _nearness(row: Row) -> Span:
    flag = row["flag"] or ""
    return ("!! LATE", "loss strong") if flag.startswith("past") else ("! NEAR" * bool(flag), "caution strong")


class Cover(Records):
    name, title = "Cover", "Delivery cover, in contracts"
    none = "No account has a position in a future that is settled in grain."
    filters_by = "account or contract"
    known_by, fact_rows = ("account", "symbol"), 3
    own_keys = (("Enter", "choose certificates"),)
    layout = (
        text("account", 7),
        text("symbol", 10, "contract"),
        Column("position", 8, _position),
        count("ready", need=1),
        count("tendered"),
        count("deliverable", "free"),
        count("offered", need=2),
        Column("shortfall", 0, _shortfall, right=True),
        text("first_notice", 10, "1st notice", need=3),
        text("last_notice", 10, "last notice", need=3),
        Column("delivery", 8, _nearness),
    )

    def rows(self) -> Iterable[Row]:
        """A long needs no certificates, and a shortfall against half of the register would be a false one."""
        is_known, blank = standing.is_known(self.desk), dict.fromkeys(_COUNTED)
        return [row if is_known and row["position"] < 0 else row | blank for row in rows.covers(self.desk)]

    def _facts(self, row: Row) -> list[list[Span]]:
        firm = self.desk.market.firms.get(row["future"].gateway)
        client = firm.clients.get(row["account"]) if firm else None
        size = tons(abs(row["position"]) * row["future"].multiplier)
        said = [(f"{client.name if client else row['account']} ", "strong")]
        said.append((f"would {'take' if row['position'] > 0 else 'make'} delivery of {size}. ", ""))
        if row["shortfall"]:
            said.append((f"It lacks certificates for {tons(from_decimal(row['shortfall_tons']))}.", "loss"))
        days = (("expiry", row["expiry"]), ("first notice", row["first_notice"]), ("last notice", row["last_notice"]))
        return [said, figures(*days), [(f"! {row['flag']}" if row["flag"] else "", "caution strong")]]

    def _version(self) -> object:
        return self.desk.revision, self.desk.store.revision, standing.is_known(self.desk), super()._version()

    def _is_costly(self) -> bool:
        return len(self.desk.store.certificates) > _MANY


def _state(row: Row) -> Span:
    if row["status"] != NOT_LODGED:
        return row["status"], "gain" if row["status"] == "lodged" else "muted"
    return ("! WRONG", "loss strong") if row["flag"] else (NOT_LODGED, "caution strong")


class Tenders(Records):
    name, title = "Tenders", "Tenders: lists for you to lodge with the exchange"
    none = "No tender. In the Cover view, press Enter on a short position."
    filters_by = "account, contract, certificate or state"
    known_by, fact_rows = ("tender", "certificate"), 4
    own_keys = (("d", "withdraw"), ("h", "history"))
    layout = (
        text("tender", title="#", right=True),
        Column("state", 10, _state),
        text("symbol", 10, "contract"),
        text("account", 7),
        text("certificate"),
        text("silo", 10, need=1),
        text("grade", need=2),
        Column("tons", 5, lambda row: columns.tons(from_decimal(row["tons"])), right=True),
        money("estimated_value", "estimate"),
    )

    def __init__(self, bench: Bench, folder: str) -> None:
        super().__init__(bench)
        self._folder = PurePath(folder)

    @property
    def certificate(self) -> int:
        return int(self.row["certificate"])

    def rows(self) -> Iterable[Row]:
        return sorted(rows.tenders(self.desk), key=lambda row: -row["tender"])

    def remove(self) -> None:
        self.offer(f"tender withdraw {self.row['tender']}")

    def _facts(self, row: Row) -> list[list[Span]]:
        tender = self.desk.store.tenders.get(row["tender"])
        if tender is None:
            return []
        listed = tender.made.certificates
        contracts = sum(each.quantity for each in listed)
        size = tons(contracts * self.desk.market[tender.made.instrument].multiplier)
        at = f", estimated at {in_rand(row['price'])} a ton less each silo's discount" * bool(row["price"])
        what = f" {plural(len(listed), 'certificate')}, {size}{at}."
        said: list[Span] = [(f"It is {tender.state}.", "muted")]
        if tender.state == NOT_LODGED and row["flag"]:
            said = [(" WRONG ", "alarm"), (f" {row['flag'].capitalize()}. Withdraw it, and make another.", "loss")]
        elif tender.state == NOT_LODGED:
            said = [(f" {NOT_LODGED} ", "badge"), (" Nothing was sent. Lodge this file with the exchange:", "")]
        return [said, [(str(self._folder / row["file"]), "strong")], [(f"Tender {row['tender']}:{what}", "muted")]]

    def _version(self) -> object:
        return self.desk.store.revision, standing.is_known(self.desk)
