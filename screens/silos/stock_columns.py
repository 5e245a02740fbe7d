"""The columns of the register."""

from collections.abc import Callable, Collection

from protocol.desk.desk import Desk
from protocol.model.events import Certificate
from screens.silos import columns
from screens.silos.stock import Group, Held
from widgets.lines import Span
from widgets.table import Column


def stock_columns(
    marks: Collection[Held], desk: Desk, standing: Callable[[Certificate], Span]
) -> list[Column[Held | Group]]:
    def of(cell: Callable[[Certificate], Span]) -> Callable[[Held | Group], Span]:
        return lambda row: cell(row.certificate) if isinstance(row, Held) else ("", "")

    def given(*names: str) -> Callable[[Held | Group], Span]:
        return of(lambda each: (" ".join(str(getattr(each.particulars, name)) for name in names), ""))

    def number(row: Held | Group) -> Span:
        return (f"✓{given('number')(row)[0]}", "key") if row in marks else (f" {given('number')(row)[0]}", "")

    return [
        Column(" number", 7, number),
        Column("grain", 11, given("product", "grade", "origin")),
        Column("client", 6, given("account")),
        Column("silo", 10, given("silo")),
        Column("owner", 7, given("owner"), need=1),
        Column("qty", 3, given("quantity"), right=True, need=2),
        Column("tons", 5, of(lambda each: columns.tons(columns.weight(desk, each))), right=True),
        Column("status", 12, of(standing)),
        Column("storage to", 10, of(lambda each: columns.storage(desk, each))),
    ]
