"""Keeps a slow, broken or vanished terminal from holding up a link. It reaches into Textual to do so."""

import asyncio
import codecs
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Queue
from typing import IO, Any

from textual import constants, events
from textual._time import get_time
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.driver import Driver
from textual.drivers._writer_thread import WriterThread
from textual.message import Message

from widgets.sequences import ESCAPE, Pasted, Splitter
from workstation.inbox import Inbox

_BACKED_UP = 40
"""Writes that wait. A frame is a few."""

_SWITCH_INTERVAL = 0.0001
"""How long the thread that reads keys waits for the interpreter while a frame is being drawn. Python's own is 5 ms."""

_SLOWEST_WRITE = 1.0
"""A still market draws so little that the count of writes would take most of a minute to tell."""

_LAST_WRITE_WAIT = 0.5
_LONGEST_SEQUENCE = 32
"""Textual gives up on a longer one, and hands it on as so many keys."""


class Terminal:
    def __init__(self, lost: Callable[[], object]) -> None:
        """`lost` may be called from any thread."""
        self._lost = lost
        self._writer: _Writer | None = None

    def monotonic(self) -> float:
        """The clock that Textual stamps keys by."""
        return get_time()

    def backed_up(self) -> bool:
        return self._writer is not None and self._writer.backed_up

    @property
    def stuck(self) -> bool:
        """After the screen has closed: whether anything more that is printed would block."""
        return self._writer is not None and self._writer.is_alive()

    @contextmanager
    def driving(self, app: "Guarded") -> Iterator[None]:
        ours = {
            "WriterThread": self._new_writer,
            "XTermParser": lambda debug: Keyboard(app.inbox.divert),
            "getincrementaldecoder": lambda encoding: self._new_decoder,
        }
        # On Windows the driver leaves its reading to a second module.
        modules = filter(None, map(sys.modules.get, (app.driver_class.__module__, "textual.drivers.win32")))
        theirs = [(module, name, getattr(module, name)) for module in modules for name in ours if hasattr(module, name)]
        for module, name, _ in theirs:
            setattr(module, name, ours[name])
        interval = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_INTERVAL)
        try:
            yield
        finally:
            sys.setswitchinterval(interval)
            for module, name, original in theirs:
                setattr(module, name, original)

    def _new_writer(self, file: IO[str]) -> WriterThread:
        self._writer = _Writer(file, self._lost)
        return self._writer

    def _new_decoder(self) -> codecs.IncrementalDecoder:
        return _Decoder(self._lost)


class Keyboard:
    """Stands in for Textual's parser, which is left to name one whole key at a time."""

    def __init__(self, divert: Callable[[list[Message]], list[Message]] = list) -> None:
        """`divert` takes the messages that it wants, and gives back the rest for Textual."""
        self._divert = divert
        self._splitter = Splitter()
        self._fed_at = 0.0

    def feed(self, text: str) -> list[Message]:
        self._fed_at = get_time()
        return self._divert([message for piece in self._splitter.feed(text) for message in _messages(piece)])

    def tick(self) -> list[Message]:
        if get_time() - self._fed_at < constants.ESCAPE_DELAY:
            return []
        return self._divert([message for piece in self._splitter.give_up() for message in _messages(piece)])


def _messages(piece: str | Pasted) -> list[Message]:
    if isinstance(piece, Pasted):
        return [events.Paste(piece.text)]
    if piece == ESCAPE:
        return [events.Key("escape", piece)]
    if piece == "\r":
        # The parser would say the same, but an order may be waiting for this one.
        return [events.Key("enter", piece)]
    # A new parser each time, so that a sequence which it does not know is dropped and cannot swallow the next key.
    return list(XTermParser().feed(piece)) if len(piece) <= _LONGEST_SEQUENCE else []


class _Writer(WriterThread):
    """Textual's own blocks the event loop once thirty writes are waiting."""

    def __init__(self, file: IO[str], lost: Callable[[], object]) -> None:
        super().__init__(file)
        self._queue = Queue()
        self._lost = lost
        self._writing_since = float("inf")

    @property
    def backed_up(self) -> bool:
        return self._queue.qsize() > _BACKED_UP or get_time() - self._writing_since > _SLOWEST_WRITE

    def run(self) -> None:
        try:
            while (text := self._queue.get()) is not None:
                self._writing_since = get_time()
                self._file.write(text)
                if self._queue.empty():
                    self._file.flush()
                self._writing_since = float("inf")
            self._file.flush()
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
    """An app that outlives being stopped, and hands a crash to its owner, who logs out and prints no variables."""

    def __init__(self) -> None:
        super().__init__()
        self.inbox = Inbox()

    def crashed(self, error: BaseException | None) -> None:
        """None stands for a terminal that can no longer be read."""

    def _build_driver(self, *arguments: Any, **options: Any) -> Driver:
        driver = super()._build_driver(*arguments, **options)
        if sys.platform != "win32" and not driver.is_headless:
            # Suspended, the links would die with orders working.
            signal.signal(signal.SIGTSTP, signal.SIG_IGN)
            # Textual's own handler starts a second reader, and two readers put keys out of order.
            asyncio.get_running_loop().add_signal_handler(signal.SIGCONT, self._take_terminal_back, driver)
        return driver

    def _take_terminal_back(self, driver: Any) -> None:
        """While the process was stopped, a shell may have had the terminal and changed its modes."""
        if sys.platform == "win32" or self._exit or not self.is_running:
            return
        import termios

        with suppress(termios.error):
            modes = termios.tcgetattr(driver.fileno)
            modes[0], modes[3] = driver._patch_iflag(modes[0]), driver._patch_lflag(modes[3])
            termios.tcsetattr(driver.fileno, termios.TCSANOW, modes)
        driver._enable_bracketed_paste()
        self.refresh(layout=True)

    def _handle_exception(self, error: Exception) -> None:
        self.crashed(error)

    def panic(self, *renderables: Any) -> None:
        self.crashed(None)
