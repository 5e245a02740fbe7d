"""Work that runs beside the rest, and can be given up: a name server, a keyring or a disk may never answer."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Aside(Generic[Result]):
    def __init__(self, work: Callable[[], Result], seconds: float) -> None:
        self._future: Future[Result] = Future()
        self._deadline = time.monotonic() + seconds
        # Not a pool's thread, which Python would wait for as it exits.
        Thread(target=self._run, args=(work,), daemon=True).start()

    def result(self) -> Result:
        """Raises what the work raised, or TimeoutError."""
        return self._future.result(max(self._deadline - time.monotonic(), 0))

    def _run(self, work: Callable[[], Result]) -> None:
        try:
            self._future.set_result(work())
        except Exception as error:  # noqa: BLE001 - raised again for whoever wants the result
            self._future.set_exception(error)
