"""Shows downloads on standard error: a bar on a terminal, and plain lines anywhere else."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.filesize import decimal
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn


class Lines:
    def begin(self, label: str, size: int | None) -> None:
        self.say(label if size is None else f"{label}, {decimal(size)}")

    def advance(self, count: int) -> None:
        """A log has no use for this."""

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)


class Bar(Lines):
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("Connecting", total=None)

    def begin(self, label: str, size: int | None) -> None:
        self._progress.remove_task(self._task)
        self._task = self._progress.add_task(label, total=size)

    def advance(self, count: int) -> None:
        self._progress.advance(self._task, count)

    def say(self, text: str) -> None:
        self._progress.console.out(text, highlight=False)


@contextmanager
def shown() -> Iterator[Lines]:
    console = Console(stderr=True)
    if not (sys.stderr.isatty() and console.is_interactive):
        yield Lines()
        return
    columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn(), TransferSpeedColumn()
    with Progress(*columns, console=console, transient=True) as progress:
        yield Bar(progress)
