"""Whether each record of an equity file is a whole row: not short, not shifted by a stray comma, not cut off."""

import re
from collections.abc import Iterator, Sequence

from protocol.daily import equity
from protocol.daily.fields import Field, Row, fields_of

_LAST_ALWAYS_FILLED: dict[type[Row], str] = {
    equity.CorporateAction: "effective_from_date",
    equity.Firm: "exchange_code",
    equity.EquityInstrument: "calendar_id",
    equity.SectorInstrument: "trading_sector_code",
    equity.WarrantDetail: "underlying_type_code",
}
_JOINED = re.compile(r'^[^"]*"[^"]*$')
_BLOCK = 16
"""Excel pads a row with empty cells only as far as the widest in its block of lines."""


def fewest_cells(layout: type[Row]) -> int:
    """Past these, a cell may be missing because it was empty, or because an older version had no such column."""
    last = _LAST_ALWAYS_FILLED.get(layout)
    fields = enumerate(fields_of(layout), 1)
    return max(2, *(count for count, field in fields if field.required or field.form.values or field.name == last))


def misshapen(
    lines: Sequence[int], records: Sequence[Sequence[str]], width: int, fewest: int, header: int
) -> Iterator[tuple[int, int]]:
    """The index of each record with too few cells or too many, and how many were expected."""
    lengths = set(map(len, records))
    if len(lengths) == 1 and min(lengths) >= fewest:
        return
    # Columns may be added to every row. Cells added to only some cannot be told from a comma in a name or a number.
    most = max(header, min((length for length in lengths if length >= width), default=width))
    keeps_blanks = any(not cells[-1].strip() for cells in records if len(cells) >= fewest)
    in_blocks = _padded_in_blocks(lines, records)
    longest = max(lengths)
    least = max(fewest, min(width, longest)) if keeps_blanks and not in_blocks else fewest
    for index, cells in enumerate(records):
        # Two quoted cells that lose the comma between them become one, with a quotation mark in it.
        if len(cells) < least or (len(cells) < width <= longest and any(_JOINED.search(cell) for cell in cells)):
            yield index, width
        elif len(cells) > most and not in_blocks:
            yield index, most


def _padded_in_blocks(lines: Sequence[int], records: Sequence[Sequence[str]]) -> bool:
    blocks: dict[int, list[int]] = {}
    for line, cells in zip(lines, records, strict=True):
        blocks.setdefault((line - 1) // _BLOCK, []).append(len(cells))
    lengths = list(blocks.values())
    # One row alone in the last block is no evidence of padding.
    alone = len(lengths) > 1 and len(lengths[-1]) == 1 and len({block[0] for block in lengths[:-1]}) == 1
    return not alone and all(len(set(block)) == 1 for block in lengths)


def may_end_unended(last_line: str, records: Sequence[Sequence[str]], columns: Sequence[Field | None]) -> bool:
    """Of a last record that lacks the line ending of 3.4 j, as an editor may leave it, and as a cut does."""
    cells = records[-1]
    if len(cells) != len(columns):
        return len(cells) > len(columns)
    field, cell = columns[-1], cells[-1].strip()
    # A number that is cut short is still a number, but of the last columns only the tick is traded on.
    if field is None or field.name != "tick_value" or last_line.rstrip().endswith('"'):
        return True
    # A column that is padded with zeros to a fixed count of decimals shows where each number ends.
    fractions = [re.sub(r".*[.,]|.*", "", other[-1].strip(), count=1) for other in records if other[-1].strip()]
    is_fixed = len(set(map(len, fractions))) == 1 and any(fraction.endswith("0") for fraction in fractions[:-1])
    return bool(cell) and is_fixed
