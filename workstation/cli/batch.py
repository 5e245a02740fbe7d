"""`highveld batch`: order lines with no screen."""

from pathlib import Path

from workstation.cli.command import CONFIG, SECONDARY, Command, Parameter
from workstation.errors import UsageError
from workstation.lasting import lasting


def batch(
    file: Path | None,
    *,
    config: Path | None,
    check: bool,
    stop_on_error: bool,
    timeout: float,
    go_on: bool,
    secondary: bool,
) -> int:
    """Run order lines from a file or standard input, answering each with one line of JSON."""
    with lasting():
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


COMMAND = Command(
    batch,
    Parameter("file", "The order lines. Default: standard input.", Path, takes_dash=True),
    CONFIG,
    Parameter("--check", "Read, value and limit-check every line, and send none."),
    Parameter("--stop-on-error", "Stop at the first line that fails."),
    Parameter("--timeout", "How long to wait for every link to be ready.", float, "SECONDS", default=15),
    Parameter("--go-on", "After the timeout, go on with the links that are ready, as a `kill` may need to."),
    SECONDARY,
)
