"""Reads a file in a thread, so that no link and no kill waits behind a slow disk or a large sheet."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import Generic, TypeVar

from protocol.desk.wishes import InputError
from screens.parts import Dialog
from screens.prompt import Prompt
from widgets.keys import Key
from widgets.lines import Line, fitted, hints

Read = TypeVar("Read")

_LONGEST_PATH = 1000


class Reading(Dialog, Generic[Read]):
    """Only the dialog that has the keys is polled, so the result is dropped once the dealer has moved on."""

    in_strip = True

    def __init__(
        self,
        path: str,
        read: Callable[[], Read],
        then: Callable[[Read], None],
        failed: Callable[[str], None],
        *,
        stages: bool = False,
    ) -> None:
        """`read` and `then` may raise InputError, and `failed` is told."""
        self._path = path
        self._then = then
        self._failed = failed
        self._stages = stages
        self._result: Future[Read] = Future()
        # A daemon, as a read that never ends must not hold up the exit.
        Thread(target=self._run, args=(read,), name="reading", daemon=True).start()

    def poll(self) -> None:
        if self._result.done():
            self.closed = True
            try:
                self._then(self._result.result())
            except InputError as error:
                self._failed(str(error))

    def look_away(self) -> None:
        self.closed |= self._stages

    def press(self, key: Key) -> None:
        pass

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        return [fitted([("Reading… ", "key"), (self._path.rpartition("/")[2], "")], width), hints(("Esc", "abandon"))]

    def _run(self, read: Callable[[], Read]) -> None:
        try:
            self._result.set_result(read())
        except Exception as error:  # noqa: BLE001 - it is raised again, on the loop
            self._result.set_exception(error)


def ask_for_a_file(ask: Callable[[Dialog], None], read: Callable[[str], Read], then: Callable[[Read], None]) -> None:
    """`ask` gives the keys to the prompt, to the reading, and to the prompt again if that fails."""

    def again(why: str) -> None:
        prompt.refuse(why)
        ask(prompt)

    def load(text: str) -> None:
        path = text.strip().strip("\"'")
        if not path:
            raise InputError("Give the path of a CSV or xlsx file.")
        ask(Reading(path, lambda: read(path), then, again))

    prompt = Prompt("CSV or xlsx file", "", load, longest=_LONGEST_PATH)
    ask(prompt)
