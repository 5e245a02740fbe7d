"""Lines of text with named inks, and ways to fit them into a space. Nothing here is ever read as markup."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from rich.cells import cell_len, chop_cells, set_cell_size

from protocol.model.price import spaced
from widgets.captions import renamed

Span: TypeAlias = tuple[str, str]
"""Text, and the names of its inks with spaces between. `highveld.tcss` says what each ink looks like."""

Line: TypeAlias = tuple[Span, ...]


def width_of(line: Iterable[Span]) -> int:
    return cell_len("".join([text for text, _ in line]))


def inked(line: Iterable[Span], ink: str) -> Line:
    """With one more ink laid over the whole of it."""
    return tuple((text, f"{own} {ink}") for text, own in line)


def fitted(line: Sequence[Span], width: int) -> Line:
    """Exactly this wide: padded, or cut with an ellipsis."""
    spare = width - width_of(line)
    if spare >= 0:
        return (*line, (" " * spare, "")) if spare else tuple(line)
    kept: list[Span] = []
    for text, ink in line:
        if cell_len(text) >= width:
            return (*kept, (set_cell_size(text, width - 1) + "…", ink)) if width > 0 else tuple(kept)
        kept.append((text, ink))
        width -= cell_len(text)
    return tuple(kept)


def spread(left: Sequence[Span], right: Sequence[Span], width: int) -> Line:
    """One part at each end. The left gives way."""
    return (*fitted(left, width - width_of(right)), *right)


def wrapped(line: Iterable[Span], width: int) -> list[Line]:
    """Broken between words, and never inside a number such as R1 756 150.00."""
    lines: list[list[Span]] = [[]]
    used = 0
    for text, ink in line:
        for word in re.findall(r"(?:\S|(?<=\d) (?=\d{3}\b))+ *| +", text):
            for piece in chop_cells(word, max(width, 2)):
                if used and used + cell_len(piece.rstrip()) > width:
                    lines.append([])
                    used = 0
                piece = piece if used + cell_len(piece) <= width else piece.rstrip()
                lines[-1].append((piece, ink))
                used += cell_len(piece) if piece == word or len(piece) < len(word.rstrip()) else cell_len(word)
    return [tuple(each) for each in lines]


def boxed(
    body: Sequence[Sequence[Span]],
    width: int,
    height: int,
    *,
    ink: str = "edge",
    title: Line = (),
    corner: Line = (),
    footer: Line = (),
    footer_corner: Line = (),
) -> list[Line]:
    side = ("│", ink)
    rows = [*body[: max(height - 2, 0)], *[()] * (height - 2 - len(body))]
    return [
        _edge("╭╮", title, corner, width, ink),
        *((side, *fitted(row, width - 2), side) for row in rows),
        _edge("╰╯", footer, footer_corner, width, ink),
    ]


def _edge(corners: str, left: Line, right: Line, width: int, ink: str) -> Line:
    space = (" ", "")
    right = (space, *right, space) if right else ()
    room = width - 2 - width_of(right)
    left = (space, *fitted(left, min(width_of(left), room - 2)), space) if left else ()
    return (corners[0], ink), *left, ("─" * (room - width_of(left)), ink), *right, (corners[1], ink)


def beside(left: Sequence[Line], right: Sequence[Line]) -> list[Line]:
    """Two boxes of one height, side by side."""
    return [(*one, *other) for one, other in zip(left, right, strict=False)]


def bar(done: int, whole: int, width: int) -> Line:
    """It is full only when all is done."""
    filled = width * done // max(whole, 1)
    return ("█" * filled, "gain"), ("░" * (width - filled), "faint")


def hints(*pairs: tuple[str, str]) -> Line:
    """Keys and what they do: `Enter send  Esc discard`."""
    spans = ((("  ", ""), (renamed(key), "key"), (f" {does}", "muted")) for key, does in pairs)
    return tuple(span for three in spans for span in three)[1:]


def short(number: int, width: int, *, spaces: bool = True) -> str:
    """A quantity in no more than `width` characters. Digits give way to k and m, and are never just cut."""
    if spaces and len(text := spaced(number)) <= width:
        return text
    if len(text := str(number)) <= width:
        return text
    for unit, size in (("k", 10**3), ("m", 10**6), ("b", 10**9)):
        for text in (f"{number // size}.{number % size * 10 // size}{unit}", f"{number // size}{unit}"):
            if len(text) <= width and number >= size:
                return text
    return "+" * width
