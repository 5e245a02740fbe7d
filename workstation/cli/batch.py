"""`highveld batch`: order lines with no screen."""

from pathlib import Path

from workstation.cli.options import Config, Secondary
from workstation.errors import UsageError


def batch(
    file: Path | None = None,
    /,
    *,
    config: Config = None,
    check: bool = False,
    stop_on_error: bool = False,
    timeout: float = 15,
    go_on: bool = False,
    secondary: Secondary = False,
) -> int:
    """Run order lines from a file or standard input, answering each with one line of JSON.

    Parameters
    ----------
    file
        The order lines. Default: standard input.
    check
        Read, value and limit-check every line, and send none.
    stop_on_error
        Stop at the first line that fails.
    timeout
        Seconds to wait for every link to be ready.
    go_on
        After the timeout, go on with the links that are ready, as a `kill` may need to.
    """
    import anyio

    from workstation import script
    from workstation.store import settings as settings_file
    from workstation.store.lines import source

    if not timeout > 0:
        raise UsageError("--timeout takes a number of seconds above zero.")
    settings = settings_file.load(config)
    options = script.Options(check, stop_on_error, timeout, secondary, go_on)
    with source(None if str(file) == "-" else file) as descriptor:
        return anyio.run(script.run, settings, descriptor, options)
