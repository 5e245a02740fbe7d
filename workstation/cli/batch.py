"""`highveld batch`: order lines with no screen."""

import sys
from pathlib import Path

from workstation.cli.options import Config, Secondary
from workstation.errors import CommandError, UsageError


def batch(
    file: Path | None = None,
    /,
    *,
    config: Config = None,
    check: bool = False,
    stop_on_error: bool = False,
    timeout: float = 15,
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
    """
    import anyio

    from protocol.desk.parting import what_leaving_means
    from workstation import passwords
    from workstation.running import running
    from workstation.script import Script
    from workstation.store import settings as settings_file
    from workstation.store.lines import Lines

    if not timeout > 0:
        raise UsageError("--timeout takes a number of seconds above zero.")
    settings = settings_file.load(config)

    async def main(descriptor: int) -> int:
        async with running(settings, lambda: passwords.gather(settings), secondary=secondary) as run:
            script = Script(run, check=check, stop_on_error=stop_on_error)

            async def work() -> None:
                await script.wait_for_links(timeout)
                await script.run(Lines(descriptor))
                run.quit()

            await run.attend(work)
        for line in what_leaving_means(run.station):
            print(f"highveld: {line}", file=sys.stderr)
        if run.hung_up:
            raise CommandError("Stopped by a signal before the end of the input.")
        return int(script.failed)

    if file is None or str(file) == "-":
        return anyio.run(main, 0)
    try:
        source = file.open("rb")
    except OSError as error:
        raise UsageError(f"Cannot read {file}: {error.strerror}. Check the path.") from None
    with source:
        return anyio.run(main, source.fileno())
