"""`highveld exchange`: the practice exchange alone."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter


def exchange(
    *,
    write_config: Annotated[Path, Parameter(help="Where to write the settings that reach it.")],
    seed: Annotated[int | None, Parameter(help="The same seed gives the same market.")] = None,
    quiet: Annotated[bool, Parameter(help="Stock the books, and let nobody else act.")] = False,
    until_stdin_closes: Annotated[bool, Parameter(show=False)] = False,
) -> None:
    """Run the practice exchange alone, on free loopback ports.

    It prints `ready` and runs until it is stopped. Type `help` for the faults that it can rehearse.
    """
    from workstation.practice.process import run

    run(write_config, seed=seed, quiet=quiet, until_stdin_closes=until_stdin_closes)
