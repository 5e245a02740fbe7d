"""The keys of the screen in view, and the order line in brief."""

from collections.abc import Sequence

from screens.actions import Scope
from screens.deals import panel_frame
from screens.keymap import Keymap
from screens.parts import Dialog
from screens.phrases import DEAL_PHRASES, DERIVATIVE_PHRASES, PHRASES, RFQ_PHRASES, SILO_PHRASES, Phrase
from widgets.captions import renaming, retold
from widgets.keys import Key, label
from widgets.lines import Line, boxed, hints, wrapped

_NARROWEST = 68
_LADDER = (
    ("0-9, k, Backspace", "The quantity: 2k is 2 000"),
    ("Enter, Esc", "Send or discard what is staged"),
)
_SIGNS = (
    ("B500·#3", "Your buy of 500, third in the queue"),
    ("S200?  S200×", "Asked for and not confirmed; on its way out"),
    ("B5·stop  B5·wait", "A stop; an order that waits for its auction or the close"),
    ("B5·held  B5·best", "Held off the book; at best, so shown above the rows"),
    ("qB10·#1  qB7✓3", "A side of your quote; with 7 left and 3 filled"),
    ("B5·mit  B5·trl", "Market if touched; a trailing stop, shown above the rows"),
    ("B5·fx  B5·imp", "In the FX auction; implied by your orders in the legs"),
    ("2i", "Two orders, of which one is implied by the legs' books"),
    ("limit▲  ▼limit", "The day's price limits; prices past them are struck out"),
    ("BREAK +2", "The exchange's position is 2 more than the deals make it"),
    ("•  ◆", "The last trade; an auction's indicative price"),
    ("♪", "A price alert waits here"),
    ("n  vol", "Orders at a price; volume traded there"),
    ("▲ ▼  h A X †", "On the tape: who dealt; hidden, auction, cross, off book"),
)
_RISK_SIGNS = (
    ("live  stale", "Marked at the last trade; stale if its book is"),
    ("last seen", "At the last trade that the journal holds"),
    ("settlement  close", "At the daily files' price; at the previous close"),
    ("! 85%  !! 100%", "A limit that is near; one that is reached"),
    ("▼", "The scenario that loses most"),
)
_EXAMPLES = (
    "buy 500 NPN @ 351230            sell 2k SOL market ioc for 1002",
    "buy 100 AGL @ 61000 stop 60900 gtd 2027-01-29",
    "buy 50k MTN @ 12050 show 5k ref PENSION7",
    "buy 2k SOL peg mid min 1k       cross 500 SOL @ 11840 buyer 1 seller 2",
    "amend 14 @ 351240               amend 14 300   (the new total)",
    "cancel 14      cancel NPN buys      cancel all      kill      resume",
    "buy 5 WMAZ MAR27 @ 3593.40      sell 2 WMAZ MAR27/MAY27 @ -0.40",
    "buy 1 WMAZ MAR27 3600 C @ 127   hold 14      release 14",
    "alert NPN above 352000          alert NPN volume above 500k",
    "alert NPN phase auction         alert NPN position below -500",
    "alert pnl below -50k            show alerts      alert delete 3",
)


class Help(Dialog):
    def __init__(self, scope: Scope, faults: Sequence[Phrase], keys: Keymap) -> None:
        self._top = 0
        with renaming(keys.renamed(scope)):
            self._write(scope, faults, keys)

    def _write(self, scope: Scope, faults: Sequence[Phrase], keys: Keymap) -> None:
        on_ladder = scope is Scope.TRADE
        in_replay = any(each.scope is Scope.REPLAY for each in keys.available(scope))
        self._lines = [
            *(_section(Scope.REPLAY, _keys(keys, Scope.REPLAY)) if in_replay else ()),
            *_section(scope, [*(_LADDER if on_ladder else ()), *_keys(keys, scope)]),
            *(_for_deals() if scope is Scope.DEALS else ()),
            *(_verbs(SILO_PHRASES) if scope is Scope.SILOS else ()),
            *(_verbs(RFQ_PHRASES) if scope is Scope.RFQ else ()),
            *_section(Scope.EVERYWHERE, _keys(keys, Scope.EVERYWHERE)),
            *(_section("Signs", list(_SIGNS)) if on_ladder else ()),
            *(_section("Signs", list(_RISK_SIGNS)) if scope is Scope.RISK else ()),
            ((" The order line. Share prices are in cents; R3512.30 is rand.", "strong"),),
            *(((f" {example}", ""),) for example in _EXAMPLES),
            (),
            *_section("Words for futures and options", [(each.name, each.does) for each in PHRASES]),
            *(_verbs(DERIVATIVE_PHRASES) if on_ladder else ()),
        ]
        if faults:
            names = " ".join(each.name.removeprefix("fault ") for each in faults)
            self._lines.append(
                ((retold(" To rehearse, enter :fault and one of these. Ctrl+P says what each does."), "strong"),)
            )
            self._lines += [((" ", ""), *line) for line in wrapped([(names, "")], _NARROWEST)]

    def press(self, key: Key) -> None:
        self._top += {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, " ": 10}.get(key.name, 0)
        self.closed = key.name in ("enter", "?", "q")

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        width, height = min(width, 80), min(height, len(self._lines) + 2)
        hidden = len(self._lines) - (height - 2)
        self._top = max(min(self._top, hidden), 0)
        return boxed(
            self._lines[self._top :],
            width,
            height,
            ink="active",
            title=(("Help", "key"),),
            footer=hints(("Esc", "back")),
            footer_corner=hints(("↓", "more")) if self._top < hidden else (),
        )


def _for_deals() -> list[Line]:
    return [*_section("In the allocate panel", list(panel_frame.KEYS)), *_verbs(DEAL_PHRASES)]


def _verbs(phrases: Sequence[Phrase]) -> list[Line]:
    return [
        ((retold(" On the order line. Ctrl+P says what each does."), "strong"),),
        *(((f" {each.name}", "key"), (each.example.removeprefix(each.name), "")) for each in phrases),
        (),
    ]


def _keys(keys: Keymap, scope: Scope) -> list[tuple[str, str]]:
    bound = (each for each in keys.actions if each.scope is scope and each.keys)
    return [(", ".join(map(label, each.keys)), retold(each.does)) for each in bound]


def _section(title: str, rows: list[tuple[str, str]]) -> list[Line]:
    return [((f" {title}", "strong"),), *(((f" {keys:18} ", "key"), (does, "")) for keys, does in rows), ()]
