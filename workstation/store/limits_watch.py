"""Puts changed limits into force while the workstation runs."""

from protocol.model.events import Noted
from workstation.config import Settings
from workstation.errors import UsageError
from workstation.recorder import Recorder
from workstation.store import settings as settings_file

_EVERY = 0.25


class LimitsWatch:
    """Goes by what the file says, since two saves can share a size and a time."""

    def __init__(self, settings: Settings, recorder: Recorder) -> None:
        self._settings = settings
        self._recorder = recorder
        # Settings that came down a pipe cannot be read twice.
        self._watching = settings.path.is_file()
        self._loaded: str | None = None
        self._problem = self._reported = ""
        self._due = 0.0

    def poll(self, now: float) -> None:
        if now >= self._due:
            self._due = now + _EVERY
            self.check()

    def check(self) -> None:
        if not self._watching:
            return
        try:
            self._reload()
        except UsageError as error:
            # An editor may be half way through saving, so only a file that stays broken is news.
            if str(error) == self._problem != self._reported:
                self._reported = self._problem
                self._recorder.record(Noted("limits", f"The old limits stay in force. {error}", urgent=True))
            self._problem = str(error)
        else:
            self._problem = self._reported = ""

    def _reload(self) -> None:
        path = self._settings.path
        text = settings_file.text_of(path)
        if text == self._loaded:
            return
        latest, before = settings_file.read(text, path), self._settings
        # The first part of a file can be valid by itself, and would put the default limits in force.
        if text != settings_file.text_of(path):
            return
        if self._loaded is None:
            # `practice --capture` overrides the file, which is no change to it.
            before = before._replace(captures=latest.captures)
        self._loaded, self._settings = text, latest
        self._recorder.set_limits(latest.limits)
        if latest._replace(limits=before.limits) != before:
            self._recorder.record(Noted("settings", "Only limits change at once. Restart for the rest.", urgent=True))
