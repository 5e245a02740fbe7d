"""Runs the checks side by side, decides where a logon is safe, and gives the verdicts in a steady order."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from protocol.model.day import day_of
from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.model.text import plural
from workstation.clock import Clock
from workstation.compiled import BUILD
from workstation.config import GatewaySection, NativeSection, Settings
from workstation.doctor import credentials, display, feed_lines, logons, reach, storage
from workstation.doctor.aside import Aside
from workstation.doctor.clocks import Timekeeper, time_zone
from workstation.doctor.verdict import Grade, Verdict, failure, ok, warning
from workstation.errors import CommandError
from workstation.store.records import InUseError, lock

_PATIENCE = 20.0
"""For a disk that has stalled. Whatever waits for the network gives up long before."""


class _Check(NamedTuple):
    subject: str
    work: Aside[list[Verdict]]

    def verdicts(self) -> list[Verdict]:
        try:
            return self.work.result()
        except TimeoutError:
            return [_stalled(self.subject)]


def without_settings(mistake: str) -> list[Verdict]:
    return [failure("settings", mistake), time_zone(Clock().now()), *display.examine(), _build()]


def examine(settings: Settings, *, may_log_on: bool) -> Iterator[Verdict]:
    clock = Clock()
    links = f"{plural(len(settings.gateways), 'gateway')} and {plural(len(settings.feeds), 'feed')}"
    yield ok("settings", f"{settings.path} is good, with {links}{', for practice' * settings.practice}.")
    with ExitStack() as held:
        # Held throughout, so that no workstation starts while one of its logons or ports is being tried.
        locked = _take_lock(settings, held)
        yield locked
        if locked.grade is not Grade.FAIL:
            # Before the other checks start, which would be counted in the disk's time.
            yield from storage.commits(settings.records, clock)
            yield storage.free_space(settings.records)
        barred = {Grade.WARNING: "a workstation is running", Grade.FAIL: "the lock cannot be taken"}.get(locked.grade)
        barred = barred or ("" if may_log_on else "--no-logon was given")
        yield from _side_by_side(settings, Timekeeper(clock), barred, in_use=locked.grade is Grade.WARNING)
    yield time_zone(clock.now())
    yield from display.examine()
    yield _build()


def _take_lock(settings: Settings, held: ExitStack) -> Verdict:
    try:
        held.enter_context(lock(settings.records))
    except InUseError as error:
        return warning("lock", f"Held by {error.holder}, so no logon is tried. Quit that one for the full check.")
    except CommandError as error:
        return failure("records", str(error))
    return ok("lock", "No workstation is running on these records.")


def _side_by_side(settings: Settings, timekeeper: Timekeeper, barred: str, *, in_use: bool) -> Iterator[Verdict]:
    journal = Aside(partial(storage.journal_health, settings), _PATIENCE)
    files = _start("daily files", partial(storage.daily_files, settings, day_of(timekeeper.clock.now())))
    others = [*_other_addresses(settings), *_feeds(settings, timekeeper, in_use=in_use)]
    password_verdicts, found = credentials.gather(settings, may_ask=not barred)
    try:
        health = journal.result()
    except TimeoutError:
        health = storage.Health([_stalled("journal")], None)
    gateways = list(_gateways(settings, found, health, barred, timekeeper))
    yield from health.verdicts
    yield from files.verdicts()
    yield from password_verdicts
    for check in (*gateways, *others):
        yield from check.verdicts()
    if settings.feeds:
        yield feed_lines.buffers(feed_lines.granted_buffer())
    yield timekeeper.verdict()


def _gateways(
    settings: Settings, found: Mapping[str, Secret], health: storage.Health, barred: str, timekeeper: Timekeeper
) -> Iterator[_Check]:
    by_dealer: dict[str, list[logons.Attempt]] = defaultdict(list)
    for name, section in settings.gateways.items():
        key = f"gateways.{name}"
        why_not = barred or _danger(name, section, health) or ("" if key in found else "there is no password")
        if why_not:
            yield _knock(key, section.address, f"No logon was tried, as {why_not}.")
        else:
            dealer = section.logon if isinstance(section, NativeSection) else f"{section.member} {section.dealer}"
            by_dealer[dealer].append(logons.Attempt(name, section, found[key]))
    for attempts in by_dealer.values():
        yield _start(attempts[0].subject, partial(logons.log_on_in_turn, attempts, timekeeper))


def _danger(name: str, section: GatewaySection, health: storage.Health) -> str:
    """Native flags each order for cancel on disconnect as it is sent, whatever the settings have said since."""
    if not isinstance(section, NativeSection):
        return ""
    if health.with_live_orders is None:
        return "the journal cannot say whether logging out would cancel orders"
    return "logging out could cancel the orders that are live there" if name in health.with_live_orders else ""


def _other_addresses(settings: Settings) -> Iterator[_Check]:
    for name, section in settings.gateways.items():
        spares = {"secondary": section.secondary}
        if isinstance(section, NativeSection):
            yield _knock(f"gateways.{name} recovery", section.recovery)
            spares["secondary_recovery"] = section.secondary_recovery
        for key, address in spares.items():
            if address:
                yield _start(subject := f"gateways.{name} {key}", partial(reach.look_up, subject, address))
    if settings.files and (server := settings.files.source.address):
        yield _start("file server", partial(reach.knock, "file server", server, if_not=Grade.WARNING))


def _feeds(settings: Settings, timekeeper: Timekeeper, *, in_use: bool) -> Iterator[_Check]:
    for name, feed in settings.feeds.items():
        if feed.interface:
            yield _start(subject := f"feeds.{name} interface", partial(feed_lines.interface, subject, feed.interface))
        for letter, line in feed.lines.items():
            subject = f"feeds.{name}.{letter.lower()}"
            yield _start(subject, partial(feed_lines.listen, subject, line, feed.interface, timekeeper, in_use=in_use))
            for service, address in (("replay", line.replay), ("recovery", line.recovery)):
                if address:
                    yield _knock(f"{subject} {service}", address, "Its logins are rationed, so none is tried.")


def _knock(subject: str, address: Address, remark: str = "") -> _Check:
    return _start(subject, partial(reach.knock, subject, address, remark))


def _start(subject: str, work: Callable[[], list[Verdict]]) -> _Check:
    return _Check(subject, Aside(work, _PATIENCE))


def _stalled(subject: str) -> Verdict:
    return failure(subject, f"The check did not finish in {_PATIENCE:.0f} s. Look for a stalled disk or network.")


def _build() -> Verdict:
    if BUILD.why_not:
        return warning("hot paths", f"They are {BUILD.shortfall}.")
    return ok("hot paths", "They are compiled.")
