"""The server's end of one TCP connection: bytes in, bytes out, and no socket."""

from abc import ABC, abstractmethod
from datetime import datetime

from protocol.venue.clock import Clock


class Connection(ABC):
    def __init__(self, clock: Clock) -> None:
        self.closed = False
        """The server has hung up. What it sent before that is still to be taken."""
        self._clock = clock
        self._output: list[bytes] = []
        self._unread_answers = 0
        """A request stays in progress until its answer has been taken."""

    def receive(self, data: bytes, now: datetime) -> None:
        self._clock.advance(now)
        if not self.closed:
            self._read(data)

    def take_output(self) -> bytes:
        output = b"".join(self._output)
        self._output.clear()
        self._unread_answers = 0
        return output

    def disconnect(self, now: datetime) -> None:
        """The client has gone away."""
        self._clock.advance(now)
        self.hang_up()

    def hang_up(self) -> None:
        if not self.closed:
            self.closed = True
            self._release()

    @abstractmethod
    def _read(self, data: bytes) -> None: ...

    @abstractmethod
    def _release(self) -> None:
        """Give up whatever the connection held."""
