"""Whether a fetched set of daily files is fit to replace the present one."""

from pathlib import Path

from protocol.daily.currency import CloseOutPrice, MarginRequirement, MonthlyStatistics, WeeklyStatistics
from protocol.daily.day_set import DaySet
from protocol.model.text import plural, printable
from workstation.errors import CommandError
from workstation.store.daily.membership import Survey

_MOST_SHOWN = 20
_OCCASIONAL = (WeeklyStatistics, MonthlyStatistics, CloseOutPrice, MarginRequirement)
"""The exchange sends every other kind daily (Currency Derivatives Files 4, Equity Reference Data 5)."""


def refuse_damaged(new: DaySet) -> None:
    if new.problems:
        found = f"The server's set has {plural(len(new.problems), 'problem')}. Try again later, or tell the exchange."
        raise CommandError("\n  ".join([found, *(printable(str(each)) for each in new.problems[:_MOST_SHOWN])]))
    if not any(new.tables.values()):
        raise CommandError("The server's files hold no rows. Try again once the exchange has published them.")


def refuse_lacking(new: DaySet, present: DaySet) -> None:
    """A file with no rows counts as lacking where the present one has some: it may be about to be written."""
    lacking = sorted(
        f"the rows of {layout.title}" if layout in new.tables else layout.title
        for layout, table in present.tables.items()
        if layout not in _OCCASIONAL and (layout not in new.tables or (table and not new[layout]))
    )
    if lacking:
        raise CommandError(
            f"The server's set lacks {', '.join(lacking)}, which the present one has. Try again once the exchange "
            "has published all of it. To do without, add --allow-missing."
        )


def refuse_obstacles(new: Survey, present: Survey, directory: Path) -> None:
    """What is not a daily file is never deleted, and the old set's rows must not stay beside the new."""
    if present.mixed:
        raise CommandError(
            f"{printable(present.mixed[0].name)} holds daily files among other things, so it can be neither deleted "
            "nor left to mix with the new set. Move it to another folder."
        )
    leaving = {file.name.lower() for file in present.members}
    for file in new.members:
        if file.name.lower() not in leaving and (directory / file.name).exists():
            raise CommandError(f"{directory / file.name} is not a daily file, but the new set needs its name. Move it.")
