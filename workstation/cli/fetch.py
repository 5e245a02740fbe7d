"""`highveld files fetch`: downloads the day's files, and puts them in place only if they are whole."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from protocol.model.text import plural, printable
from workstation.cli.command import CONFIG, Command, Parameter
from workstation.errors import CommandError, UsageError

if TYPE_CHECKING:
    from workstation.config import Files, Settings
    from workstation.links.ftp import FileServer
    from workstation.store.daily.membership import Survey

_LONGEST_TIMEOUT = 3600


def fetch(*, config: Path | None, allow_missing: bool, timeout: float) -> None:
    """Download the day's files from the exchange. The present set stays unless the new one is whole."""
    from workstation.download import disk_trouble
    from workstation.store import settings as settings_file
    from workstation.store.daily import replacement, wholeness
    from workstation.store.daily.membership import survey

    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise UsageError(f"--timeout is a number of seconds above 0 and up to {_LONGEST_TIMEOUT}.")
    files, server = _source(settings_file.load(config), timeout)
    directory = files.directory
    try:
        with replacement.staging(directory) as staged:
            _download(server, files, staged)
            new = survey(staged)
            wholeness.refuse_damaged(new.day_set)
            for file in set(staged.iterdir()).difference(new.members):
                file.unlink()
            present = survey(directory)
            wholeness.refuse_obstacles(new, present, directory)
            if not allow_missing:
                wholeness.refuse_lacking(new.day_set, present.day_set)
            replacement.swap(directory, present.members)
    except replacement.BusyError:
        raise
    except (CommandError, OSError) as error:
        cause = disk_trouble(directory, error) if isinstance(error, OSError) else error
        raise CommandError(f"{cause}\nThe set in {directory} is as it was.") from None
    _report(new, present, directory)


def _source(settings: "Settings", timeout: float) -> tuple["Files", "FileServer"]:
    from workstation import passwords
    from workstation.links.ftp import FileServer, tls_context

    files, holder = settings.files, passwords.file_server(settings)
    if not (files and holder and files.source.address and files.source.user):
        key = "user" if files and files.source.address else "address"
        raise UsageError(
            f"{settings.path}: files.{key} is missing. To fetch, [files] needs the exchange's file server as "
            "address, and your logon name as user."
        )
    tls = tls_context(files.ca_file) if files.source.protocol == "ftps" else None
    return files, FileServer(files.source.address, files.source.user, passwords.find(holder), tls, timeout)


def _download(server: "FileServer", files: "Files", staged: Path) -> None:
    from workstation import progress
    from workstation.download import Download

    with closing(server), progress.shown() as shown:
        how = "FTPS" if files.source.protocol == "ftps" else "plain FTP, unencrypted"
        shown.say(f"Fetching from {server.address} over {how}.")
        Download(server, files.source.remote, staged, shown).run()
        server.log_off()


def _report(new: "Survey", before: "Survey", directory: Path) -> None:
    day, tables = new.day_set.day, new.day_set.tables
    for file in before.unreadable:
        name = printable(file.name)
        print(f"{name} cannot be read, and spoils the set while it is in {directory}. Move it out.", file=sys.stderr)
    if day and before.day_set.day and day < before.day_set.day:
        print(f"This set is older than the one that it replaced, which was of {before.day_set.day}.", file=sys.stderr)
    print(f"Fetched the set{f' of {day}' if day else ''} into {directory}: {plural(len(new.members), 'file')}.")
    width = max(len(layout.title) for layout in tables)
    for layout in sorted(tables, key=lambda layout: layout.title):
        print(f"  {layout.title:{width}}  {plural(len(tables[layout]), 'row')}")


COMMAND = Command(
    fetch,
    CONFIG,
    Parameter(
        "--allow-missing",
        "Take the new set even if it lacks a kind of file that the present one has. That file is then deleted.",
    ),
    Parameter("--timeout", "How long the server may be silent before another try.", float, "SECONDS", default=15),
)
