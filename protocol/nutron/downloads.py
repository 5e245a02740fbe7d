"""One round of downloads: each data set in turn, with its further sets (7.7)."""

from collections.abc import Mapping, Sequence
from datetime import date

from protocol.nutron.body import Body
from protocol.nutron.inputs.requests import DOWNLOAD, DownloadRequest
from protocol.nutron.outputs import Download
from protocol.nutron.session import Session

MOST_ROWS = 1_000_000


class Round:
    def __init__(self, session: Session, wanted: Mapping[int, date | None], now: float) -> None:
        """`wanted` gives the day to ask for, by data set."""
        self.rows: list[Body] = []
        self.problem = ""
        self.skipped: dict[int, str] = {}
        """The data sets that were given up, each with the reason."""
        self.began_at = now
        self.moved_at = now
        self._session = session
        self._wanted = dict(wanted)
        self._ask(now)

    @property
    def data_set(self) -> int | None:
        """The one that is on its way."""
        return next(iter(self._wanted), None)

    def take(self, reply: Download, rows: Sequence[Body], now: float) -> None:
        if reply.data_set != self.data_set:
            return
        self.rows += rows
        if len(self.rows) > MOST_ROWS:
            self.fail(f"the downloads come to more than the limit of {MOST_ROWS:,} rows")
        elif reply.another_set:
            self._ask(now, further=True)
        else:
            self._next(now)

    def skip(self, reason: str, now: float) -> None:
        self.skipped[next(iter(self._wanted))] = reason
        self._next(now)

    def fail(self, problem: str) -> None:
        self.problem = problem
        self._wanted.clear()

    def _next(self, now: float) -> None:
        del self._wanted[next(iter(self._wanted))]
        self._ask(now)

    def _ask(self, now: float, *, further: bool = False) -> None:
        self.moved_at = now
        if (data_set := self.data_set) is not None:
            request = DownloadRequest(
                data_type=DOWNLOAD + data_set, re_request=further, download_date=self._wanted[data_set]
            )
            self._session.say(request, now, user_number=data_set)
