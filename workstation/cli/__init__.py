"""The `highveld` command. Each subcommand leaves its heavy imports until it runs."""

import os
import sys
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter

from workstation.cli import decode, exchange
from workstation.errors import CommandError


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
    app.command(exchange.exchange)
    app.command(decode.decode)
    return app


def main() -> NoReturn:
    try:
        status = _commands()(exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        print(f"highveld: {error} See highveld --help.", file=sys.stderr)
        status = 2
    except CommandError as error:
        print(f"highveld: {error}", file=sys.stderr)
        status = error.exit_status
    except BrokenPipeError:
        # The reader has gone, as `head` does. Without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
