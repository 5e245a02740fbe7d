"""Ends the day: recovers every link, logs out, and writes the exports while the lock is still held."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import anyio
from msgspec.structs import replace

from protocol.desk import loose_ends, tables, totals
from protocol.desk.parting import what_leaving_means
from protocol.model.events import Noted
from protocol.model.link import LinkState
from protocol.outbox import ANSWER_WAIT
from workstation import closing_words, passwords
from workstation.config import NutronSection, Settings
from workstation.errors import CommandError
from workstation.running import Running, running
from workstation.station import Station
from workstation.store import day_folder
from workstation.store.exports import Sheet
from workstation.store.records import read_records, rebuild

_TABLES = ("orders", "fills", "positions", "deals", "allocations", "certificates", "tenders")
_EVERY_ENTRY = 2**62


class Closed(NamedTuple):
    report: str
    is_clean: bool


async def close(settings: Settings, folder: Path | None, format: str, timeout: float) -> Closed:
    settings = _sparing_orders(settings)
    async with running(settings, partial(passwords.gather, settings), may_kill=False) as run:
        # An alert that fired now would be spent, with nobody there to see it.
        run.may_cancel, run.station.only_checks = False, True
        station, troubles = run.station, list[str]()

        async def recover() -> None:
            troubles.extend(await _recover(run, timeout))
            run.quit()

        await run.attend(recover)
        if run.hung_up:
            raise run.failure or CommandError("Stopped by a signal, so nothing was written. Run it again.")
        station.recorder.record(Noted("close", "The day's exports are being written."))
        await run.log_out()
        if problem := station.not_recording:
            troubles.append(f"NOT RECORDING: {problem}. Mend that, and close again today.")
        desk, sheets = station.desk, _sheets(station)
        folder = folder or settings.records / "exports" / str(desk.day)
        unsettled = [*troubles, *loose_ends.unsettled(desk)]
        notes = [*loose_ends.worth_knowing(desk), *what_leaving_means(station)]
        notes += closing_words.notices([notice.text for notice in desk.unseen])
        report = closing_words.report(desk.day, folder, sheets, notes, unsettled, practice=settings.practice)
        day_folder.write(folder, sheets, format, report)
    return Closed(report, not unsettled)


def _sparing_orders(settings: Settings) -> Settings:
    """On NUTRON, cancel on disconnect belongs to the logon. On Native it went with each order, and cannot be undone."""
    gateways = {
        name: replace(each, cancel_on_disconnect=False) if isinstance(each, NutronSection) else each
        for name, each in settings.gateways.items()
    }
    return settings._replace(gateways=gateways)


async def _recover(run: Running, seconds: float) -> list[str]:
    """What could not be recovered. One link that is down does not cut short the wait for the others."""
    station, deadline = run.station, anyio.current_time() + seconds
    desk = station.desk

    def has_all_there_is() -> bool:
        states = {link.state for link in station.links()}
        return states <= {LinkState.READY, LinkState.STOPPED} and station.has_silos and not _suspects(station)

    def is_answered() -> bool:
        waiting = filter(loose_ends.is_unanswered, desk.blotter.live.values())
        return not (any(station.can_trade(order.gateway) for order in waiting) or desk.pulls_owed or station.busy)

    await run.until(has_all_there_is, seconds)
    await run.until(is_answered, min(deadline - anyio.current_time(), ANSWER_WAIT))
    return list(_unrecovered(station))


def _suspects(station: Station) -> list[str]:
    return [name for name in station.gateways if station.can_trade(name) and station.desk.ledger.is_suspect(name)]


def _unrecovered(station: Station) -> Iterator[str]:
    for link in station.links():
        is_partly_down = not link.is_feed and station.gateways[link.name].suspended
        if link.state is not LinkState.READY or is_partly_down:
            cause = link.problem or f"it is still {link.state}; try a longer --timeout"
            effect = "Its marks may be old" if link.is_feed else "The files hold only what the journal has"
            yield f"Not recovered: the {link.title}: {cause}. {effect}."
    for name in _suspects(station):
        yield f"Not recovered: the {name} gateway: a report is missing. Close again, or ask the exchange."
    for name, gateway in station.gateways.items():
        granary = gateway.firm.granary if gateway.firm and gateway.ready else None
        if granary and not granary.is_known:
            cause = granary.problem or "they have not come; try a longer --timeout"
            yield f"Not recovered: the certificates of the {name} gateway: {cause}."


def _sheets(station: Station) -> dict[str, Sheet]:
    """From the journal, as `export` gives them, unless the desk knows more than the journal could save."""
    desk = station.desk
    if not station.not_recording:
        with read_records(station.settings) as journal:
            desk = rebuild(station.settings, journal.replay())
    sheets = {name: Sheet(tables.TABLES[name].columns, tables.TABLES[name].rows(desk)) for name in _TABLES}
    audit = [tables.audit_row(desk, entry) for entry in station.entries(0, _EVERY_ENTRY)]
    sums = totals.totals({name: sheet.rows for name, sheet in sheets.items()})
    return sheets | {"audit": Sheet(tables.AUDIT_COLUMNS, audit), "totals": Sheet(totals.COLUMNS, sums)}
