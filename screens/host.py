"""What the screens need from the program around them."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from protocol.desk.notices import Occasion
from screens.keymap import SHIPPED, Keymap
from screens.layout import Layout
from screens.watchlists import WatchlistStore


class Verb(NamedTuple):
    """Something that the screen does, which the desk's grammar does not know."""

    does: str
    run: Callable[[str], None]
    """Is given whatever follows the verb."""
    usage: str = ""
    """Given only where something may follow the verb."""


class Host(NamedTuple):
    monotonic: Callable[[], float]
    """The clock that keys are stamped by."""
    backed_up: Callable[[], bool]
    """Whether the terminal has stopped taking what is drawn."""
    leave: Callable[[bool], None]
    """Is told whether to cancel every order first."""
    watchlists: WatchlistStore
    verbs: Mapping[str, Verb] = {}
    tenders: str = ""
    """The folder that tenders are written to."""
    uncompiled: str = ""
    """What to say if the hot paths are not compiled."""
    drawn: Callable[[], object] = lambda: None
    """Is told once the first frame has been painted."""
    key_waits: Callable[[], bool] = bool
    """Whether a key has come, and has yet to be handled."""
    rings_for: tuple[Occasion, ...] = tuple(Occasion)
    keys: Keymap = SHIPPED
    layout: Layout = Layout()
    """How the screens were last left."""
