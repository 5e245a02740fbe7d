"""The `highveld` command. Each subcommand leaves its heavy imports until it runs."""

import os
import sys
from collections.abc import Callable
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter

from workstation.cli import batch, book, decode, exchange, export, init, password, practice, trade
from workstation.errors import CommandError, TerminalStuckError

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

    return f"highveld {version('highveld')}"


def _commands() -> App:
    app = App(
        name="highveld",
        help="A keyboard trading workstation for the JSE. New here? Run: highveld practice",
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    app.default(trade.trade)
    for position, command in enumerate(_COMMANDS):
        app.command(command, sort_key=position)
    return app


def main() -> NoReturn:
    try:
        status = _commands()(sys.argv[1:], exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        print(f"highveld: {error} See highveld --help.", file=sys.stderr)
        status = 2
    except CommandError as error:
        print(f"highveld: {error}", file=sys.stderr)
        status = error.exit_status
    except TerminalStuckError:
        os._exit(1)
    except KeyboardInterrupt:
        status = 1
    except BrokenPipeError:
        # The reader has gone, as `head` does. Without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except Exception as error:  # noqa: BLE001 - the last resort: a report, and no traceback on the screen
        from workstation import crash

        print(f"highveld: Stopped by {crash.report(error)}.", file=sys.stderr)
        status = 1
    sys.exit(status)
