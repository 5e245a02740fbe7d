"""Keeps a slow, broken or vanished terminal from holding up a link. Only this module touches Textual's insides."""

import codecs
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import Queue
from typing import IO, Any

from textual._time import get_time
from textual.app import App
from textual.drivers._writer_thread import WriterThread

_BACKED_UP = 40
"""Writes that wait. A frame is a few."""

_LAST_WRITE_WAIT = 0.5


class Terminal:
    def __init__(self, lost: Callable[[], object]) -> None:
        """`lost` may be called from any thread."""
        self._lost = lost
        self._writer: WriterThread | None = None

    def monotonic(self) -> float:
        """The clock that Textual stamps keys by."""
        return get_time()

    def backed_up(self) -> bool:
        return self._writer is not None and self._writer._queue.qsize() > _BACKED_UP

    @property
    def stuck(self) -> bool:
        """After the screen has closed: whether anything more that is printed would block."""
        return self._writer is not None and self._writer.is_alive()

    @contextmanager
    def driving(self, app: App[None]) -> Iterator[None]:
        driver = vars(sys.modules[app.driver_class.__module__])
        ours = {"WriterThread": self._new_writer, "getincrementaldecoder": lambda encoding: self._new_decoder}
        theirs = {name: driver[name] for name in ours if name in driver}
        driver.update({name: ours[name] for name in theirs})
        try:
            yield
        finally:
            driver.update(theirs)

    def _new_writer(self, file: IO[str]) -> WriterThread:
        self._writer = _Writer(file, self._lost)
        return self._writer

    def _new_decoder(self) -> codecs.IncrementalDecoder:
        return _Decoder(self._lost)


class _Writer(WriterThread):
    """Textual's own blocks the event loop once thirty writes are waiting."""

    def __init__(self, file: IO[str], lost: Callable[[], object]) -> None:
        super().__init__(file)
        self._queue = Queue()
        self._lost = lost

    def run(self) -> None:
        try:
            super().run()
        except OSError:
            self._lost()

    def stop(self) -> None:
        self._queue.put(None)
        self.join(_LAST_WRITE_WAIT)


class _Decoder(codecs.getincrementaldecoder("utf-8")):  # type: ignore[misc]
    """Textual's own dies on bytes that are not UTF-8, and spins at the end of its input."""

    def __init__(self, lost: Callable[[], object]) -> None:
        super().__init__("replace")
        self._lost: Callable[[], object] | None = lost

    def decode(self, data: bytes, final: bool = False) -> Any:
        if not data and not final and self._lost:
            lost, self._lost = self._lost, None
            lost()
        return super().decode(data, final)


class Guarded(App[None]):
    """An app that hands a crash to its owner, who logs out first and prints no local variables."""

    def crashed(self, error: BaseException | None) -> None:
        """None stands for a terminal that can no longer be read."""

    def _handle_exception(self, error: Exception) -> None:
        self.crashed(error)

    def panic(self, *renderables: Any) -> None:
        self.crashed(None)
