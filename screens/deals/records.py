"""The views that list one of `show`'s tables: allocations, templates, and the firm's clients and dealers."""

from collections.abc import Callable, Iterable

from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.deals import rows
from protocol.desk.deals.rows import Row
from protocol.model.firm import Part
from protocol.model.price import spaced
from screens.deals import blanks, columns
from screens.views.cells import money, text
from screens.views.record_view import RecordView
from widgets.lines import Span
from widgets.table import Column

_STATUS_INKS = {"done": "gain", "refused": "loss", "waiting": "muted"}


def _either(name: str, yes: str, no: str) -> Callable[[Row], Span]:
    return lambda row: (yes, "gain") if row[name] else (no, "loss")


class Allocations(RecordView):
    name = "Allocations"
    filters_by = "contract, account or state"
    layout = (
        text("plan", right=True, need=3),
        text("deal", right=True),
        Column("side", 4, lambda row: columns.side(row["side"])),
        text("symbol", 10, "contract"),
        Column("account", 7, lambda row: ("/".join(filter(None, (row["account"], row["sub_account"]))), "")),
        Column("qty", 4, lambda row: (spaced(row["quantity"]), ""), right=True),
        text("price", 7, right=True),
        money("value", need=2),
        Column("state", 7, lambda row: (row["status"] + " !" * bool(row["flag"]), _STATUS_INKS.get(row["status"], ""))),
        Column("", 4, lambda row: (row["flag"], "loss") if row["flag"] else (row["reason"] or "", "muted"), need=1),
    )

    def rows(self) -> Iterable[Row]:
        return rows.allocations(self.desk)


class Clients(RecordView):
    name = "Clients"
    filters_by = "code or name"
    part = Part.CLIENTS
    own_keys = (("n", "add"), ("v", "verify or unverify"), ("e", "margin factor"))
    layout = (
        text("account", 8),
        text("name", 24),
        Column("standing", 12, _either("verified", "verified", "NOT VERIFIED")),
        text("master", title="under", need=1),
        Column("factor", 6, lambda row: (f"{row['factor']}%", ""), right=True),
        text("margins", 10, "by product"),
    )

    def rows(self) -> Iterable[Row]:
        return list(rows.clients(self.desk))

    def verify(self) -> None:
        self.offer(f"client {'unverify' if self.row['verified'] else 'verify'} {self._code('account')}")

    def change(self) -> None:
        self.bench.stage_line(f"client factor {self._code('account')} ")


class Dealers(RecordView):
    name = "Dealers"
    filters_by = "dealer, type or product"
    part = Part.DEALERS
    own_keys = (("e", "set a limit"),)
    layout = (
        text("dealer"),
        text("type"),
        Column("product", 7, lambda row: (row["product"], "") if row["product"] else ("all", "muted")),
        money("screen", "on screen"),
        money("options"),
        money("reported"),
    )

    def rows(self) -> Iterable[Row]:
        return list(rows.dealer_limits(self.desk))

    def change(self) -> None:
        row = self._table.selected
        self.bench.open(blanks.limit(self.bench, {**row, "dealer": self._code("dealer")} if row else {}))


class Rights(RecordView):
    name = "Rights"
    filters_by = "dealer, message or state"
    part = Part.DEALERS
    own_keys = (("e", "allow or deny"),)
    layout = (
        text("dealer"),
        Column("message", 7, lambda row: (str(row["message"]), ""), right=True),
        Column("state", 7, _either("allowed", "allowed", "DENIED")),
        text("name", 20),
    )

    def rows(self) -> Iterable[Row]:
        return list(rows.rights(self.desk))

    def change(self) -> None:
        self.offer(f"dealer {'deny' if self.row['allowed'] else 'allow'} {self._code('dealer')} {self.row['message']}")


class Exposures(RecordView):
    name = "Exposures"
    filters_by = "account or CFD"
    part = Part.CFDS
    own_keys = (("C", "create a CFD"),)
    layout = (
        text("account", 8),
        text("symbol", 18, "CFD"),
        text("exposure", 12, right=True),
        text("base_rate", title="base rate"),
        Column("spread", 6, lambda row: (f"{row['spread']}%", ""), right=True),
    )

    def rows(self) -> Iterable[Row]:
        return list(rows.exposures(self.desk))


class Templates(RecordView):
    name = "Templates"
    filters_by = "name or account"
    own_keys = (("d", "delete"),)
    layout = (text("name", 18), text("shares", 20))
    _problem = ""

    def rows(self) -> Iterable[Row]:
        try:
            saved, self._problem = self.bench.dealing.templates(), ""
        except w.InputError as error:
            saved, self._problem = {}, str(error)
        return rows.templates(saved)

    def remove(self) -> None:
        name, stage = self.row["name"], self.bench.stage

        def delete() -> None:
            try:
                stage.say(self.bench.dealing.attend(w.KeepTemplate(name, ())))
            except w.InputError as error:
                stage.refuse(str(error))
            self.relist()

        stage.ask(Review(f"DELETE the template {name}"), delete)

    def _version(self) -> object:
        return self.bench.stage.key

    def _empty(self) -> str:
        unsaved = "No template yet. Fill in an allocation, and press Ctrl+S."
        return self._problem or (super()._empty() if self.filter else unsaved)
