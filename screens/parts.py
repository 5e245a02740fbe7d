"""What the workspace expects of a page and of a dialog, and what it offers them in return."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from textual.containers import Vertical
from textual.geometry import Size

from protocol.desk.dealing import Dealing
from screens.actions import Scope
from screens.host import Verb
from screens.stage import Stage
from widgets.keys import Key
from widgets.lines import Line


class Dialog(ABC):
    """It takes every key from the moment that it is made, drawn or not, so nothing typed ahead goes astray."""

    in_strip: ClassVar[bool] = False
    """Drawn under the page, and not over it."""

    in_page: ClassVar[bool] = False
    """Drawn by the page, as a part of itself."""

    outlasts_a_kill: ClassVar[bool] = False
    """It stays open, to say what the kill did to it."""

    closed = False

    def escape(self) -> None:
        self.closed = True

    def poll(self) -> None:  # noqa: B027 - few have anything to wait for
        """Called before each frame, while it has the keys."""

    def look_away(self) -> None:  # noqa: B027
        """The dealer may not be watching."""

    @abstractmethod
    def press(self, key: Key) -> None: ...

    @abstractmethod
    def paste(self, text: str) -> None: ...

    @abstractmethod
    def draw(self, width: int, height: int) -> list[Line]:
        """In no more than this space."""


class Bench(NamedTuple):
    """What every page and dialog works with."""

    dealing: Dealing
    stage: Stage
    open: Callable[[Dialog], None]
    open_line: Callable[[str], None]
    stage_line: Callable[[str], None]
    """Opens an order line on which Enter only stages, since the letter that opened it may be the start of a word."""
    key_waits: Callable[[], bool]
    """Whether a key has come, for which a long frame should stop."""
    monotonic: Callable[[], float]
    """The clock that keys are stamped by."""


class Page(Vertical):
    scope: ClassVar[Scope]
    name_on_tab: ClassVar[str]
    key_hints: ClassVar[tuple[tuple[str, str], ...]] = ()
    harmless_letters: ClassVar[tuple[str, ...]] = ()
    """These only change the view, so they may follow another letter."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(classes="page")
        self.bench = bench
        self.hosted: Dialog | None = None
        """The open dialog, if it is this page's to draw."""

    def hints(self) -> tuple[tuple[str, str], ...]:
        return self.key_hints

    @property
    def takes_escape(self) -> bool:
        """Whether Esc goes back within the page, and so does not mark a notice as seen."""
        return False

    def paste(self, text: str) -> bool:
        """Whether the page has a use for a paste. Raises InputError."""
        return False

    def verbs(self) -> dict[str, Verb]:
        """Those of its actions that take a value on the order line."""
        return {}

    def fit(self, terminal: Size) -> None:
        """Fit the terminal."""

    def takes(self, key: Key) -> bool:
        """Whether the page has used a key that is no action's."""
        return False

    def draw(self, now: float) -> None:
        """Called once a frame while the page is shown."""
