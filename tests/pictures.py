"""Draws the README's pictures from the real screens: `make pictures`.

GitHub shows an SVG as an image, with no fonts but the reader's own. So every word is pinned to its cells, and the
borders are lines, not glyphs.
"""

import asyncio
import os
import re
import tempfile
from html import escape
from itertools import groupby
from pathlib import Path

from protocol.model.price import decimal
from protocol.model.terms import Side
from tests.screens.deals.back_office import at_the_deals
from tests.screens.seat import grain_world, seated
from tests.screens.silos.silo_desk import at_the_silos
from widgets.themes import DARK

DOCS = Path(__file__).parent.parent / "docs"
SIZE = (120, 36)
CELL, ROW, MARGIN, BEND = 9, 19, 14, 4.5
FONTS = "ui-monospace,SFMono-Regular,Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace"

_CORNERS = {"╭": (1, 1), "╮": (-1, 1), "╰": (1, -1), "╯": (-1, -1)}
_PIECES = re.compile(r"─+|[!-~]+|\S")


def _border(piece, left, top):
    x, y = left + CELL / 2, top + ROW / 2
    if piece in _CORNERS:
        across, down = _CORNERS[piece]
        return f"M{x:g} {y + down * ROW / 2:g}V{y + down * BEND:g}Q{x:g} {y:g} {x + across * BEND:g} {y:g}"
    return f"M{x:g} {top}v{ROW}" if piece == "│" else f"M{left} {y:g}h{len(piece) * CELL}"


def svg(strips, title):
    fills, words, borders = [], [], {}
    for row, strip in enumerate(strips):
        top = row * ROW
        cells = [(character, segment.style) for segment in strip for character in segment.text]
        for colour, left, text in _runs(cells, lambda style: style.bgcolor.get_truecolor().hex):
            if colour != DARK.background:
                fills.append(f'<rect x="{left}" y="{top}" width="{len(text) * CELL}" height="{ROW}" fill="{colour}"/>')
        for (colour, bold), start, text in _runs(cells, lambda style: (style.color.get_truecolor().hex, style.bold)):
            for match in _PIECES.finditer(text):
                piece, left = match[0], start + match.start() * CELL
                if piece[0] in "─│╭╮╰╯":
                    borders.setdefault(colour, []).append(_border(piece, left, top))
                    continue
                width = len(piece) * CELL
                extra = f' textLength="{width}"' * (len(piece) > 1) + ' font-weight="bold"' * bool(bold)
                place = f'x="{left + width / 2:g}" y="{top + 14.5:g}"'
                words.append(f'<text {place} fill="{colour}"{extra}>{escape(piece)}</text>')
    width, height = SIZE[0] * CELL + 2 * MARGIN, len(strips) * ROW + 2 * MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" viewBox="0 0 {width} {height}">',
            f"<title>{title}</title>",
            f"<style>text{{font-size:15px;font-family:{FONTS};text-anchor:middle}}</style>",
            f'<rect width="{width}" height="{height}" rx="10" fill="{DARK.background}"/>',
            f'<g transform="translate({MARGIN} {MARGIN})">',
            '<g shape-rendering="crispEdges">',
            *fills,
            "</g>",
            *(f'<path fill="none" stroke="{colour}" d="{"".join(parts)}"/>' for colour, parts in borders.items()),
            *words,
            "</g></svg>\n",
        ]
    )


def _runs(cells, look):
    """Stretches of one look, as (the look, the left edge, the text)."""
    left = 0
    for seen, run in groupby(cells, lambda cell: look(cell[1])):
        text = "".join(character for character, _ in run)
        yield seen, left, text
        left += len(text) * CELL


def _morning():
    world = grain_world(seed=7, quiet=False, files=True)

    def deal(side, quantity, symbol, ticks_away):
        world.run(2)
        price = world.book(symbol).best(side) - ticks_away * side.sign * world.desk.market.find(symbol).tick
        world.submit(f"{side} {quantity} {symbol} @ {decimal(price)} !")
        world.step(0.002)

    world.run(40)
    deal(Side.BUY, 300, "NPN", -4)
    deal(Side.SELL, 2000, "SOL", -4)
    deal(Side.SELL, 5, "WMAZ MAR27", -4)
    world.run(30)
    deal(Side.BUY, 5, "WMAZ MAR27", 4)
    deal(Side.BUY, 2000, "SOL", 5)
    deal(Side.BUY, 500, "NPN", 3)
    world.run(1)
    world.station.see_notices(len(world.desk.unseen))
    return world


async def draw(folder):
    """Each picture by its screen's name."""
    scenes = {
        "Trade": (lambda: seated(_morning(), SIZE), "<up><up><up><up><up>300s"),
        "Deals": (lambda: at_the_deals(folder, SIZE), "<enter>abc101=50% abc102=33.3% abc107=16.7%"),
        "Silos": (lambda: at_the_silos(folder, SIZE), "<down><down><down>"),
    }
    pictures = {}
    for name, (scene, keys) in scenes.items():
        async with scene() as seat:
            seat.type(keys)
            await seat.drawn()
            pictures[name] = svg(seat.workspace._compositor.render_strips(), f"Highveld's {name} screen")
    return pictures


if __name__ == "__main__":
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as scratch:
        for name, picture in asyncio.run(draw(Path(scratch))).items():
            (DOCS / f"{name.lower()}.svg").write_text(picture, "utf-8")
