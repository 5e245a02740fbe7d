"""`highveld init`: writes the example settings."""

import os
from pathlib import Path

from workstation.cli.command import CONFIG, Command
from workstation.errors import CommandError


def init(*, config: Path | None) -> None:
    """Write the commented example settings, to be filled in from the exchange's enablement form."""
    from importlib.resources import files

    from workstation.store.settings import default_path

    path = config or default_path()
    example = files("workstation").joinpath("config.example.toml").read_bytes()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.is_file() or path.read_bytes() != example:
            with path.open("xb") as file:
                file.write(example)
    except OSError as error:
        if os.path.lexists(path):
            raise CommandError(f"{path} exists already, and is left as it is. To start afresh, move it away.") from None
        cause = f"{error.filename} is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise CommandError(f"Cannot write {path}: {cause}. Name another place with --config.") from None
    command = f"highveld --config {path}" if config else "highveld"
    print(f"Wrote {path}\nFill in your own addresses and CompIDs, then run: {command}")


COMMAND = Command(init, CONFIG)
