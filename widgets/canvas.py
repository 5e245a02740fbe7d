"""The one widget that draws: it is handed lines, and repaints only those that differ from the last."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import zip_longest
from typing import ClassVar, Protocol

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget

from protocol.model.text import printable
from widgets.lines import Line

INKS = (
    *("muted", "faint", "strong", "key", "edge", "active", "gain", "loss", "caution", "last", "stale"),
    *("bid", "offer", "bid-bar", "offer-bar", "bid-badge", "offer-badge", "badge", "alarm"),
    *("cursor", "selected", "caret", "asked", "leaving"),
)


class Brush(Protocol):
    """A quicker way to a real terminal than Textual's."""

    def paint(self, canvas: "Canvas", rows: Sequence[int], covers: Sequence[Region]) -> bool:
        """`covers` are the regions of whatever lies over the canvas. False if it is left to Textual after all."""

    def frame(self) -> AbstractContextManager[None]:
        """What is painted within this goes to the terminal in one piece."""


class Easel(Screen[None], inherit_bindings=False):
    """Holds the inks for every canvas on it. Were each to hold its own, the first frame would come 0.2 s later."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"ink--{ink}" for ink in INKS}

    brush: Brush | None = None
    overlays: "Sequence[Canvas]" = ()
    """The canvases that lie over the rest, with the topmost last."""

    def frame(self) -> AbstractContextManager[None]:
        return self.brush.frame() if self.brush else nullcontext()

    def paint(self, canvas: "Canvas", rows: Sequence[int]) -> bool:
        above = self.overlays[self.overlays.index(canvas) + 1 :] if canvas in self.overlays else self.overlays
        # One that has just been hidden is still on the terminal, and may be shown again before Textual has seen to it.
        return self.brush is not None and self.brush.paint(canvas, rows, [each.region for each in above])


class Canvas(Widget):
    ALLOW_SELECT = False

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._lines: Sequence[Line] = ()
        self._inks: dict[str, Style] = {}
        self.codes: dict[str, str] = {}
        """The same inks as a terminal knows them, kept here for whoever paints."""

    def show(self, lines: Sequence[Line]) -> None:
        before, self._lines = self._lines, lines
        if lines == before:
            return
        height = self.size.height
        changed = [y for y, (old, new) in enumerate(zip_longest(before, lines)) if old != new and y < height]
        if changed and not (isinstance(easel := self.screen, Easel) and easel.paint(self, changed)):
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def line(self, y: int) -> Line:
        return self._lines[y] if y < len(self._lines) else ()

    def resize_to(self, width: int | None, height: int) -> None:
        """Setting a size costs a layout, so the same one is not set again."""
        styles = self.styles
        if styles.height is None or styles.height.cells != height:
            styles.height = height
        if width is not None and (styles.width is None or styles.width.cells != width):
            styles.width = width

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._inks.clear()
        self.codes.clear()

    def render_line(self, y: int) -> Strip:
        segments = [Segment(printable(text), self.style_of(ink)) for text, ink in self.line(y) if text]
        return Strip(segments).adjust_cell_length(self.size.width, self.style_of(""))

    def style_of(self, inks: str) -> Style:
        style = self._inks.get(inks)
        if style is None:
            style = self.rich_style
            for ink in inks.split():
                style += self.screen.get_component_rich_style(f"ink--{ink}", partial=True)
            self._inks[inks] = style
        return style
