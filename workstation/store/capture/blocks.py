"""A capture file, a block at a time. It is opened once and never wound back, so it may be a pipe."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from workstation.errors import CommandError, UsageError

# More than the longest frame, so that the first block is enough to tell one protocol from another.
_BLOCK = 128 * 1024

WHEN_CUT_OFF = "All before this was read. For the rest, copy the capture again once its recording has ended."
WHEN_DAMAGED = "Nothing after this can be read: copy or record the capture again."


class CaptureError(CommandError):
    """A capture that cannot be read to its end."""


def blocks_of(path: Path, advance: Callable[[int], None] | None) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                if advance:
                    advance(len(block))
                yield block
    except FileNotFoundError:
        raise UsageError(f"{path} does not exist. Check the capture's name and folder.") from None
    except OSError as error:
        # Windows reports a folder as a matter of permission, so the error's type does not tell.
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where the folder above is closed)
            raise UsageError(f"{path} is a folder. Name one capture file in it.") from None
        raise UsageError(
            f"{path} cannot be read: {error.strerror}. Check the name, and that you may read the file."
        ) from None
