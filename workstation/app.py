"""The Textual app: joins the workspace to the station, and hands it every key."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.message import Message

import screens
from protocol.desk.dealing import Dealing
from screens.host import Host
from screens.layout import Layout
from screens.workspace import Workspace
from widgets.keys import keys_in
from widgets.themes import DARK, THEMES
from workstation.inbox import INPUT
from workstation.painter import Painter
from workstation.terminal import Guarded


class Highveld(Guarded, inherit_bindings=False):
    CSS = Path(screens.__file__).with_name("highveld.tcss").read_text("utf-8")
    TITLE = "Highveld"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = []

    def __init__(
        self,
        dealing: Dealing,
        host: Host,
        on_crash: Callable[[BaseException | None], None],
        workspace: Callable[[Dealing, Host], Workspace] = Workspace,
    ) -> None:
        super().__init__()
        self.workspace = workspace(dealing, host._replace(key_waits=self.inbox.__bool__))
        self._on_crash = on_crash
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = host.layout.theme

    def as_left(self) -> Layout:
        return self.workspace.pages.as_left()._replace(theme=self.theme)

    def get_default_screen(self) -> Workspace:
        return self.workspace

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return dict(DARK.variables)

    def crashed(self, error: BaseException | None) -> None:
        self._on_crash(error)

    def on_ready(self) -> None:
        if not self.is_headless:
            self.workspace.brush = Painter(self)
        self.inbox.open(self._hear)

    async def on_event(self, event: events.Event) -> None:
        """A terminal's keys come by the inbox. Any others are taken here too, ahead of Textual's focus and bindings."""
        if isinstance(event, INPUT):
            self._hear(event)
        elif not isinstance(event, events.AppFocus):
            await super().on_event(event)

    def _hear(self, event: Message) -> None:
        try:
            if isinstance(event, events.Key):
                for key in keys_in(event):
                    self.workspace.press(key)
            elif isinstance(event, events.Paste):
                self.workspace.paste(event.text)
            else:
                self.workspace.look_away("the terminal lost the focus")
        except Exception as error:  # noqa: BLE001 - as Textual would, so that the links log out
            self.inbox.close()
            self.crashed(error)
