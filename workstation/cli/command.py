"""How a command is declared: what it runs, and what it takes."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple


class Parameter(NamedTuple):
    """An option if its name starts with `--`. The command's function takes it under that name, in snake case."""

    name: str
    help: str
    """With none, it is left out of the help."""
    read: Callable[[str], object] | None = None
    """Raises ValueError. With none, it is a flag."""
    shown_as: str | None = None
    required: bool = False
    default: object = None
    choices: tuple[str, ...] = ()
    takes_dash: bool = False
    """Whether `-` stands for a standard stream."""

    @property
    def is_option(self) -> bool:
        return self.name.startswith("--")


class Command:
    """The function's docstring is the help, and its first paragraph the summary. It may return an exit status."""

    def __init__(
        self, run: Callable[..., int | None], *parameters: Parameter, within: Mapping[str, str] | None = None
    ) -> None:
        """`within` says where each subcommand is declared, as `module:NAME`, so that only the one which runs loads."""
        self.run = run
        self.parameters = parameters
        self.within = within or {}


def whole_number(text: str) -> int:
    """Also as 0x10, 0o20, 0b10000 or 1.6e1."""
    if text.lower().lstrip("+-").startswith(("0x", "0o", "0b")):
        return int(text, 0)
    try:
        return int(text)
    except ValueError:
        return round(float(text))


def _seed(text: str) -> int | None:
    return None if text.lower() in ("none", "null") else whole_number(text)


CONFIG = Parameter("--config", "The settings file. Default: the one that `highveld init` writes.", Path, "FILE")
SECONDARY = Parameter("--secondary", "Use the gateways' secondary addresses. Only when the exchange asks.")
SEED = Parameter("--seed", "The same seed gives the same market.", _seed, "N")
