"""Paints a canvas's changed rows straight to the terminal. It reaches into Textual to do so.

Textual's compositor takes tens of milliseconds over four ladders that all change, and no key is heard meanwhile.
Textual still lays out the screen, and paints it when the layout, the theme or the terminal changes.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.cells import cell_len
from rich.segment import Segment
from textual.app import App
from textual.geometry import Region
from textual.strip import Strip

from widgets.canvas import Canvas

_SAMPLE = "x"


class Painter:
    """Implements `Brush`."""

    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._frame: list[str] | None = None

    @contextmanager
    def frame(self) -> Iterator[None]:
        self._frame = written = list[str]()
        try:
            yield
        finally:
            self._frame = None
            if written and self._app._driver:
                self._app._begin_update()
                self._app._driver.write(f"{''.join(written)}\x1b[0m")
                self._app._end_update()

    def paint(self, canvas: Canvas, rows: Sequence[int], covers: Sequence[Region]) -> bool:
        region, codes, written = canvas.region, canvas.codes, self._frame
        if written is None or canvas.screen.find_widget(canvas).visible_region != region:
            return False
        # Or Textual would bring back the old rows, the next time that it painted.
        canvas._styles_cache.clear()
        covers = [cover for cover in covers if cover.overlaps(region)]
        for row in rows:
            line, y = canvas.line(row), region.y + row
            text = "".join([text for text, _ in line])
            spare = region.width - cell_len(text)
            over = [cover for cover in covers if cover.y <= y < cover.bottom]
            if over or spare < 0 or not text.isprintable():
                written += self._with_care(canvas, row, over)
                continue
            spans = (*line, (" " * spare, "")) if spare else line
            written.append(_move_to(region.x, y))
            written += [(codes.get(ink) or self._code(canvas, ink)) + text for text, ink in spans if text]
        return True

    def _with_care(self, canvas: Canvas, row: int, over: Sequence[Region]) -> Iterator[str]:
        """A row that is partly covered, too long, or not fit to print as it is."""
        strip, region, start = canvas.render_line(row), canvas.region, 0
        gaps = sorted((cover.x - region.x, cover.right - region.x) for cover in over)
        for end, next_start in (*gaps, (region.width, 0)):
            if start < end:
                yield _move_to(region.x + start, region.y + row) + "\x1b[0m"
                yield self._render(canvas, strip.crop(start, end))
            start = max(start, next_start)

    def _code(self, canvas: Canvas, ink: str) -> str:
        """What Textual would write before text in this ink, on this terminal."""
        sample = self._render(canvas, Strip([Segment(_SAMPLE, canvas.style_of(ink))]))
        canvas.codes[ink] = code = f"\x1b[0;{sample.partition(_SAMPLE)[0][2:] or 'm'}"
        return code

    def _render(self, canvas: Canvas, strip: Strip) -> str:
        for each in canvas.get_line_filters():
            strip = strip.apply_filter(each, canvas.background_colors[1])
        return strip.render(self._app.console)


def _move_to(x: int, y: int) -> str:
    return f"\x1b[{y + 1};{x + 1}H"
