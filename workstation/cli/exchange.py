"""`highveld exchange`: the practice exchange alone."""

from pathlib import Path

from workstation.cli.command import SEED, Command, Parameter
from workstation.lasting import lasting


def exchange(*, write_config: Path, seed: int | None, quiet: bool, until_stdin_closes: bool, ready_early: bool) -> None:
    """Run the practice exchange alone, on free loopback ports.

    It prints `ready` and runs until it is stopped. Type `help` for the faults that it can rehearse.
    """
    with lasting():
        from workstation.practice.process import run

    run(write_config, seed=seed, quiet=quiet, until_stdin_closes=until_stdin_closes, ready_early=ready_early)


COMMAND = Command(
    exchange,
    Parameter("--write-config", "Where to write the settings that reach it.", Path, "FILE", required=True),
    SEED,
    Parameter("--quiet", "Stock the books, and let nobody else act."),
    Parameter("--until-stdin-closes", ""),
    Parameter("--ready-early", ""),
)
