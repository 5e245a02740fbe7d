"""The `highveld` command. Each subcommand leaves its heavy imports until it runs."""

import errno
import os
import sys
from importlib import import_module
from typing import NoReturn, TextIO

from workstation import VERSION
from workstation.cli.command import CONFIG, SECONDARY, Command
from workstation.cli.parsing import Parser, did_you_mean
from workstation.cli.trade import trade
from workstation.compiled import BUILD
from workstation.errors import CommandError, TerminalStuckError, UsageError

_MODULES = (
    "practice",
    "init",
    "password",
    "batch",
    "export",
    "close",
    "doctor",
    "exchange",
    "book",
    "replay",
    "decode",
    "files",
)
"""Each is named for its command, and declares it as `COMMAND`."""

_HIGHVELD = Command(trade, CONFIG, SECONDARY, within={name: f"{name}:COMMAND" for name in _MODULES})
_HELP = ("-h", "--help")


def _load(place: str) -> Command:
    module, _, name = place.partition(":")
    command: Command = getattr(import_module(f"{__name__}.{module}"), name)
    return command


def _obey(words: list[str]) -> int | None:
    asked = {*_HELP, "--version"}.intersection(words[: words.index("--")] if "--" in words else words)
    name, command, words = "highveld", _HIGHVELD, [word for word in words if word not in asked]
    while words and words[0] in command.within:
        name, command, words = f"{name} {words[0]}", _load(command.within[words[0]]), words[1:]
    if asked.intersection(_HELP):
        from workstation.cli.helping import help_for

        sys.stdout.write(help_for(name, command, {word: _load(place) for word, place in command.within.items()}))
        return 0
    if asked:
        print(f"highveld {VERSION}" + f" ({BUILD.shortfall})" * bool(BUILD.why_not))
        return 0
    try:
        values = Parser(name, command).read(words)
    except UsageError as error:
        raise UsageError(_misplaced(name, command, words) or str(error)) from None
    return command.run(**values)


def _misplaced(name: str, command: Command, words: list[str]) -> str:
    """What to say if the mistake is in naming a subcommand."""
    if command.within and words and not words[0].startswith("-"):
        advice = did_you_mean(words[0], command.within) or f" Use one of: {', '.join(command.within)}."
        return f"{words[0]} is not a command.{advice}"
    late = next((word for word in words if word in command.within), None)
    return f"The command comes before its options, as in: {name} {late} --config FILE" if late else ""


def _stand_in_for_closed_streams() -> None:
    """The next file or socket to open would take a closed stream's number, and be read or written in its place."""
    closed = [name for name in ("stdin", "stdout", "stderr") if getattr(sys, name) is None]
    for name in closed:
        setattr(sys, name, open(os.devnull, "r" if name == "stdin" else "w"))  # noqa: PTH123, SIM115
    if "stdout" in closed:
        raise UsageError("Standard output is closed, so no result could be seen. Send it to a file or a pipe.")


def _run(arguments: list[str]) -> int | None:
    _stand_in_for_closed_streams()
    try:
        status = _obey(arguments)
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.ENOSPC):
            raise
        # Without this, Python tries the same output again as it exits, and complains.
        _drop(sys.stdout)
        if error.errno == errno.ENOSPC:
            raise CommandError("The disk is full, so the output is cut short. Make room, and try again.") from None
        return 1  # The reader has had enough, as `head` does.
    return status


def _flush_or_drop(stream: TextIO) -> None:
    """Python would try a vanished terminal again as it exits, and make the exit status 120."""
    try:
        stream.flush()
    except OSError:
        _drop(stream)


def _drop(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> NoReturn:
    try:
        status = _run(sys.argv[1:]) or 0
    except CommandError as error:
        print(f"highveld: {error}", file=sys.stderr)
        status = error.exit_status
    except TerminalStuckError:
        os._exit(1)
    except KeyboardInterrupt:
        status = 1
    except Exception as error:  # noqa: BLE001 - the last resort: a report, and no traceback on the screen
        from workstation import crash

        print(f"highveld: Stopped by {crash.report(error)}.", file=sys.stderr)
        status = 1
    _flush_or_drop(sys.stderr)
    sys.exit(status)
