"""What the allocate panel's rows would do if they were released, worked out once for each change."""

from collections.abc import Sequence
from typing import NamedTuple

from protocol.desk import wishes as w
from protocol.desk.dealing import Dealing, Review
from protocol.desk.deals.allocation import Parcel, Portion, draft
from protocol.desk.desk import Desk
from protocol.model.shares import Lot, Share
from screens.deals.sheet import Row, Section


class Block(NamedTuple):
    """One parcel under its section's rows. Unlike deals make several blocks, which repeat the same rows."""

    section: Section
    parcel: Parcel | None
    portions: dict[Row, Portion]


class Preview(NamedTuple):
    blocks: list[Block]
    wish: w.Allocate
    review: Review
    unreadable: set[Row]

    @property
    def parcels(self) -> list[Parcel]:
        return [block.parcel for block in self.blocks if block.parcel]

    @property
    def is_empty(self) -> bool:
        return not self.unreadable and not any(lot.shares for lot in self.wish.lots)

    @property
    def is_instruction(self) -> bool:
        return any(parcel.is_instruction for parcel in self.parcels)

    @property
    def has_a_choice(self) -> bool:
        return any(parcel.has_many_prices and not parcel.is_instruction for parcel in self.parcels)


def preview(dealing: Dealing, sections: Sequence[Section], method: w.Method) -> Preview:
    desk, now = dealing.desk, dealing.now()
    faults: dict[Row, str] = {}
    shares = [_read(desk, section, faults) for section in sections]
    lots = tuple(Lot(each.deals, tuple(read.values())) for each, read in zip(sections, shares, strict=True))
    first = desk.register.deals.get(sections[0].deals[0])
    wish = w.Allocate(lots, None if first and first.is_fill else method)
    drafted = draft(desk, wish, now)
    by_deal = {parcel.deals[0].number: parcel for parcel in drafted.parcels}
    blocks = []
    for section, read in zip(sections, shares, strict=True):
        if parcels := [by_deal[number] for number in sorted(section.deals) if number in by_deal]:
            blocks += [Block(section, each, dict(zip(read, each.portions, strict=True))) for each in parcels]
        else:
            # Shares that cannot be worked out still leave the deals to show.
            bare = draft(desk, w.Allocate((Lot(section.deals, ()),)), now).parcels
            blocks += [Block(section, parcel, {}) for parcel in bare] or [Block(section, None, {})]
    refusal = next(iter(faults.values()), drafted.refusal)
    return Preview(blocks, wish, Review("ALLOCATE", refusal=refusal) if refusal else dealing.review(wish), set(faults))


def _read(desk: Desk, section: Section, faults: dict[Row, str]) -> dict[Row, Share]:
    first = desk.register.deals.get(section.deals[0])
    instrument = desk.market[first.row.instrument] if first else None
    shares = {}
    for row in (row for row in section.rows if not row.is_blank):
        try:
            shares[row] = row.read(desk, instrument)
        except w.InputError as error:
            faults[row] = str(error)
    return shares
