"""The `highveld` command. Each subcommand leaves its heavy imports until it runs."""

import errno
import os
import sys
from collections.abc import Callable
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter, UnusedCliTokensError

from workstation.cli import batch, book, decode, exchange, export, files, init, password, practice, trade
from workstation.compiled import BUILD
from workstation.errors import CommandError, TerminalStuckError, UsageError

_COMMANDS: tuple[Callable[..., int | None], ...] = (
    practice.practice,
    init.init,
    password.password,
    batch.batch,
    export.export,
    exchange.exchange,
    book.book,
    decode.decode,
)


def _version() -> str:
    from importlib.metadata import version

    return f"highveld {version('highveld')}" + f" ({BUILD.shortfall})" * bool(BUILD.why_not)


def _commands() -> App:
    app = App(
        name="highveld",
        help="A keyboard trading workstation for the JSE. New here? Run: highveld practice",
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    app.default(trade.trade)
    for position, command in enumerate(_COMMANDS):
        app.command(command, sort_key=position)
    app.command(files.files(len(_COMMANDS)))
    return app


def _misuse(error: CycloptsError, arguments: list[str]) -> str:
    names = [command.__name__ for command in _COMMANDS] + ["files"]
    if arguments and arguments[0] in names:
        stray = isinstance(error, UnusedCliTokensError) and error.unused_tokens
        command = arguments[0]
        if command == "files" and (word := "".join(arguments[1:2])) and not word.startswith("-"):
            if word not in (within := [each.__name__ for each in files.COMMANDS]):
                return _unknown(word, within)
            command = f"files {word}"
        return f"{f'{stray[0]} is not expected.' if stray else error} See highveld {command} --help."
    if late := next((word for word in arguments if word in names), None):
        return f"The command comes before its options, as in: highveld {late} --config FILE"
    if arguments and not arguments[0].startswith("-"):
        return _unknown(arguments[0], names)
    return f"{error} See highveld --help."


def _unknown(word: str, names: list[str]) -> str:
    import difflib

    close = difflib.get_close_matches(word.lower(), names, 1, 0.7)
    advice = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(names)}."
    return f"{word} is not a command. {advice}"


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
        status: int | None = _commands()(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        raise UsageError(_misuse(error, arguments)) from None
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.ENOSPC):
            raise
        # Without this, Python tries the same output again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.ENOSPC:
            raise CommandError("The disk is full, so the output is cut short. Make room, and try again.") from None
        return 1  # The reader has had enough, as `head` does.
    return status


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
    sys.exit(status)
