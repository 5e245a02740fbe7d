"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

Config = Annotated[Path | None, Parameter(help="The settings file. Default: the one that `highveld init` writes.")]
Secondary = Annotated[bool, Parameter(help="Use the gateways' secondary addresses. Only when the exchange asks.")]
