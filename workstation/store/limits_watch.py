"""Puts changed limits into force while the workstation runs."""

from pathlib import Path

from protocol.model.events import Noted
from workstation.errors import UsageError
from workstation.recorder import Recorder
from workstation.store import settings

_EVERY = 0.25


class LimitsWatch:
    def __init__(self, path: Path, recorder: Recorder) -> None:
        self._path = path
        self._recorder = recorder
        self._loaded = self._broken = self._reported = self._signature()
        self._due = 0.0

    def poll(self, now: float) -> None:
        if now >= self._due:
            self._due = now + _EVERY
            self.check()

    def check(self) -> None:
        signature = self._signature()
        if signature in (self._loaded, self._reported):
            return
        try:
            limits = settings.load(self._path).limits
        except UsageError as error:
            # An editor may be half way through saving, so only a file that stays broken is news.
            if signature == self._broken:
                self._reported = signature
                self._recorder.record(Noted("limits", f"The old limits stay in force. {error}", urgent=True))
            self._broken = signature
            return
        if signature == self._signature():
            self._loaded = self._reported = signature
            self._recorder.set_limits(limits)

    def _signature(self) -> tuple[int, int, int] | None:
        try:
            status = self._path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino
