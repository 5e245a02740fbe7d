"""An allocation from a CSV or xlsx file, or from text pasted out of a spreadsheet: where its rows and columns are."""

import re
from functools import lru_cache
from pathlib import Path

from protocol.desk.wishes import InputError
from protocol.model.shares import Lot
from protocol.model.text import printable
from workstation.store.bare_rows import bare_cells, split_bare, without_empty_columns
from workstation.store.cells import is_error
from workstation.store.lots import Lots
from workstation.store.rows import Page, Row
from workstation.store.sheets import (
    MOST_BYTES,
    Columns,
    Heading,
    NoHeaderError,
    Sheet,
    Table,
    find_table,
    only_page,
    ranked,
    read_sheet,
)
from workstation.store.text import one_line_ending

# For each column, its headings from the surest to the least sure. Spaces and punctuation do not count.
_SYNONYMS = {
    "account": (
        "account accountcode accountno accountnumber accountid acc accno acct acctno clientcode clientaccount "
        "clientno clientnumber clientid rekening",
        "code kode",
        "client kliënt klient customer",
    ),
    "sub-account": ("subaccount subaccountcode subaccountno subacc subacct sub subrekening",),
    "contracts": ("contracts noofcontracts numberofcontracts quantity qty lots kontrakte hoeveelheid", "volume"),
    "percent": ("% percent percentage pct share% allocation% alloc% split% %share %allocation %split persent", "share"),
    "amount": ("allocation allocated shares split", "amount"),
    "price": ("price prys",),
    "deal": ("deal deals dealno dealnos dealnumber dealnumbers dealid",),
    "side": ("side kant", "buysell buyorsell boughtsold koopverkoop", "bs", "direction"),
    "contract": ("symbol simbool", "contractcode kontrakkode", "contract kontrak", "instrument", "contractname"),
    "product": ("productcode commoditycode", "product produk", "commodity kommoditeit"),
    "month": ("contractmonth kontrakmaand", "expirymonth deliverymonth", "expiry verval", "month maand"),
}
_HEADINGS = ranked(_SYNONYMS)
_LIKE_A_SHARE = re.compile(r"(?=\S*[0-9])[A-Za-z0-9]{2,10}(?:/\S+)? [0-9][0-9.,]* ?%?")


@lru_cache(maxsize=256)
def _heading(cell: str) -> Heading | None:
    """A unit in brackets does not count either, unless it is a percentage."""
    if len(cell) > 40:
        return None
    return _HEADINGS.get(re.sub(r"\([^%()]*\)|[^\w%]|_", "", cell.lower()))


_COLUMNS = Columns(_heading, needed=(("account",), ("contracts", "percent", "amount")))


def read_allocation(path: Path) -> tuple[Lot, ...]:
    """All of the file or none of it: raises InputError naming every bad row."""
    name = printable(path.name)
    return _read(read_sheet(path), Lots(name, lambda number: f"row {number} of {name}"))


def read_pasted(text: str) -> tuple[Lot, ...]:
    """All of the text or none of it: raises InputError naming every bad row."""
    if len(text) > MOST_BYTES:
        raise InputError(f"The pasted text is larger than {MOST_BYTES >> 20} MiB. Copy only the allocation.")
    return _read(one_line_ending(text), Lots("The pasted text", lambda number: f"pasted row {number}"))


def _read(sheet: Sheet, lots: Lots) -> tuple[Lot, ...]:
    try:
        table = find_table(sheet, _COLUMNS, lots.source)
    except NoHeaderError as absence:
        if isinstance(sheet, str) and (spaced := _table_with_spaces(sheet, lots.source)):
            table = spaced
        else:
            rows = _bare_page(sheet, lots.source, absence).rows
            return lots.read([row for row in rows if not _is_comment(row, 0)], bare_cells)
    if not isinstance(sheet, str):
        only_page((page for page in sheet if page is table.page or _is_like_shares(page)), lots.source)
    rows = [row for row in table.rows if not _is_comment(row, table.places["account"])]
    _refuse_shares_above(table, lots.source)
    return lots.read(rows, lambda row: _cells(table, row))


def _table_with_spaces(text: str, source: str) -> Table | None:
    """Some terminals paste each tab as spaces, after which an empty cell shows only as a short row."""
    for gap in (r" {2,}", " "):
        lines = enumerate((printable(line).strip() for line in text.split("\n")), 1)
        page = Page([Row(number, tuple(re.split(gap, line))) for number, line in lines if line], delimiter=" ")
        try:
            return find_table([page], _COLUMNS, source)
        except NoHeaderError:
            continue
    return None


def _bare_page(sheet: Sheet, source: str, absence: NoHeaderError) -> Page:
    pages = [split_bare(sheet, source)] if isinstance(sheet, str) else list(map(without_empty_columns, sheet))
    if not any(page.rows for page in pages):
        raise InputError(f"{source} is empty. Give each account a row, with its contracts or its percentage.")
    likely = [page for page in pages if _is_like_shares(page)]
    # Under a header that was not understood, bare numbers could be percentages, prices or anything else.
    starts_with_a_share = any(_is_like_a_share(row) for page in pages for row in page.rows[:1])
    if not (absence.nothing_like_one or starts_with_a_share) or (len(pages) > 1 and not likely):
        raise absence
    page = only_page(likely or pages, source)
    if page.hidden_columns:
        raise InputError(f"{source} has a hidden column and no header row. Unhide the column, or add a header.")
    return page


def _is_like_a_share(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) > 1 and bool(_LIKE_A_SHARE.fullmatch(f"{filled[0]} {filled[-1]}"))


def _is_like_shares(page: Page) -> bool:
    return 2 * sum(map(_is_like_a_share, page.rows)) > len(page.rows)


def _refuse_shares_above(table: Table, source: str) -> None:
    """Sorting a sheet can move its header down among the rows, and those above it would pass for a title."""
    places = [table.places[column] for column in ("contracts", "percent", "amount") if column in table.places]
    for row in table.page.rows:
        if row.number >= table.header.number:
            return
        if len(row.cells) == len(table.header.cells):
            account = row.cells[table.places["account"]]
            if any(_LIKE_A_SHARE.fullmatch(f"{account} {row.cells[place]}") for place in places):
                raise InputError(f"{source} has a share in row {row.number}, above its header. Put the header first.")


def _is_comment(row: Row, account: int) -> bool:
    """A name or a deal may start with # too, so before an account it makes no comment."""
    first = row.cells[0]
    return first.startswith("#") and not is_error(first) and not (account and any(row.cells[account:]))


def _cells(table: Table, row: Row) -> dict[str, str]:
    header = table.header.cells
    if table.page.delimiter == " " and len(row.cells) != len(header):
        raise InputError("Its words do not match the columns. Part the cells with tabs or commas.")
    cells = table.cells(row)
    if "contracts" in cells or "percent" in cells:
        cells.pop("amount", None)  # Beside a surer column, it is likely to be rand.
    for column in cells.keys() & {"contracts", "percent", "amount"}:
        table.refuse_merged(row, column)
    for column in table.places:
        table.refuse_split(row, column)
    return cells
