"""Chooses the certificates for one short position's delivery, and stages the tender."""

from collections.abc import Callable

from protocol.desk import wishes as w
from protocol.desk.silos import checks, cover, planner
from protocol.desk.silos.words import tons
from protocol.model.events import Certificate
from protocol.model.instrument import Instrument
from protocol.model.price import rand, spaced
from protocol.model.text import plural
from screens.parts import Bench
from screens.silos import columns
from screens.silos.view import SiloView
from screens.views.view import Keys
from widgets.lines import Line, Span, boxed, hints, spread
from widgets.table import Column, Table


class Chooser(SiloView):
    name = "Cover"

    def __init__(self, bench: Bench, account: str, future: Instrument, made: Callable[[], None]) -> None:
        """Raises InputError."""
        super().__init__(bench)
        self._account, self._future, self._made = account, future, made
        self._chosen: set[int] = set()
        self._listed: object = None
        self._table = Table[Certificate](
            [
                Column("certificate", 0, self._number),
                Column("silo", 10, lambda each: (each.particulars.silo, "")),
                Column("grade", 6, lambda each: (f"{each.particulars.grade} {each.particulars.origin}", "")),
                Column("qty", 3, lambda each: (spaced(each.particulars.quantity), ""), right=True),
                Column("tons", 5, lambda each: columns.tons(columns.weight(self.desk, each)), right=True),
                Column(
                    "discount", 0, lambda each: (rand(planner.discount(self.desk, each.particulars)), ""), right=True
                ),
                Column("storage to", 10, lambda each: columns.storage(self.desk, each)),
            ],
            identity=lambda each: each.id,
        )
        checks.granary_of(self.desk, future.gateway)
        self.relist()
        if not self._short:
            raise w.InputError(f"{account} has no short {future.symbol} that is not on a notice or a tender.")

    @property
    def table(self) -> Table[Certificate]:
        return self._table

    @property
    def keys(self) -> Keys:
        return ("Space", "choose"), ("a", "automatically"), ("Enter", "tender"), ("Esc", "back")

    @property
    def certificate(self) -> int:
        return self._table.selected.particulars.number if self._table.selected else super().certificate

    def relist(self) -> None:
        desk = self.desk
        if self._listed != (desk.revision, desk.store.revision):
            self._listed = (desk.revision, desk.store.revision)
            self._short = planner.uncovered(desk, self._account, self._future)
            self._table.set_items(cover.free(desk, self._account, self._future.underlying))
            self._chosen &= {each.particulars.number for each in self._table.items}

    def mark(self, *, every: bool = False) -> None:
        if every:
            self._chosen = {each.particulars.number for each in self._table.items}
        else:
            self._chosen ^= {self.certificate}
            self._table.move(1)

    def unmark(self) -> None:
        self._chosen.clear()

    def pick(self) -> None:
        self.relist()
        self._chosen = {each.particulars.number for each in cover.choose(self._table.items, self._short)}
        if not self._chosen:
            raise w.InputError(f"No free certificate is for {plural(self._short, 'contract')} or fewer.")

    def tender(self) -> None:
        if not self._chosen:
            raise w.InputError("Choose certificates with Space, or press a to have them chosen.")
        self.bench.stage.offer(w.Tender(self._future.key, tuple(sorted(self._chosen))), then=self._made)

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        empty = f"{self._account} has no {self._future.underlying} certificate that is verified and free."
        rows = self._table.draw(width - 2, height - 5, empty)
        return boxed(
            [*rows, *[()] * (height - 5 - len(rows)), (("─" * (width - 2), "edge"),), *self._estimate(width - 2)],
            width,
            height,
            ink="active",
            title=(("Tender ", "key"), (f"{self._future.symbol} for {self._account}", "strong")),
            corner=((f"{spaced(self._short)} to deliver", "offer"),),
            footer=hints(*self.keys),
        )

    def _number(self, certificate: Certificate) -> Span:
        number = certificate.particulars.number
        return (f"✓ {number}", "key") if number in self._chosen else (f"  {number}", "")

    def _estimate(self, width: int) -> list[Line]:
        chosen = [each.particulars for each in self._table.items if each.particulars.number in self._chosen]
        contracts, weight, price, value = planner.estimate(self.desk, self._future, chosen)
        left = self._short - contracts
        fit = ("covers it ", "gain") if not left else (f"{spaced(left)} still to cover ", "caution")
        fit = (f"!! {spaced(-left)} too many ", "loss strong") if left < 0 else fit
        size = f" {plural(len(chosen), 'certificate')} · {plural(contracts, 'contract')} · {tons(weight)}"
        worth: Line = ((" The future has no price, so there is no estimate.", "muted"),)
        if price is not None and value is not None:
            how = f" at {rand(price)} a ton, less each silo's discount"
            worth = ((" Estimated ", "muted"), (rand(value), "strong"), (how, "muted"))
        return [spread(((size, "strong"),), (fit,), width), worth]
