"""Saves the layout soon after it changes, and once more at the end. No key ever waits for the disk."""

import os
from collections.abc import Callable
from pathlib import Path

import anyio

from protocol.desk.wishes import InputError
from screens.layout import Layout
from workstation.store.layouts import LayoutFile

_LOOK_EVERY = 1.0


class LayoutKeeper:
    def __init__(self, path: Path, tell: Callable[[str], object]) -> None:
        """`tell` is given each new reason why the file cannot be read or written."""
        self._file = LayoutFile(path)
        self._path = path
        self._tell = tell
        self._problem = self._told = ""
        try:
            self.layout = self._file.load()
        except InputError as error:
            self.layout, self._problem = Layout(), str(error)
        self._is_unread = bool(self._problem)

    async def keep(self, current: Callable[[], Layout], drawn: anyio.Event) -> None:
        """Until it is cancelled."""
        await drawn.wait()
        while True:
            if self._problem not in ("", self._told):
                self._told = self._problem
                self._tell(self._problem)
            await anyio.sleep(_LOOK_EVERY)
            if (layout := current()) != self.layout:
                await anyio.to_thread.run_sync(self._save, layout)

    def finish(self, layout: Layout) -> list[str]:
        """Gives what the dealer has yet to be told."""
        if layout != self.layout or self._problem:
            self._save(layout)
        return [] if self._problem in ("", self._told) else [self._problem]

    def _save(self, layout: Layout) -> None:
        self.layout = layout
        # If it has been mended meanwhile, it is for the next run.
        self._is_unread = self._is_unread and os.path.lexists(self._path)
        if self._is_unread:
            return
        try:
            self._file.save(layout)
            self._problem = ""
        except InputError as error:
            self._problem = str(error)
