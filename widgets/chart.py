"""Draws a line through prices, with the characters that the borders already need of a font."""

from bisect import bisect_right
from collections.abc import Sequence

from protocol.model.price import Price, decimal, divide
from widgets.lines import Line, fitted


def draw(
    points: Sequence[tuple[int, Price]],
    labels: Sequence[tuple[int, str]],
    decimals: int,
    size: tuple[int, int],
    *,
    sloping: bool = False,
) -> list[Line]:
    """Points and labels each come in order along the bottom. A label with no room is left out.

    A price holds until the next, unless the line is `sloping`: then each point is marked, and joined to the next.
    """
    (width, height), low, high = size, min(price for _, price in points), max(price for _, price in points)
    rows, margin = max(height - 1, 1), max(len(decimal(price, decimals)) for price in (low, high)) + 1
    columns = max(width - margin - 2, 1)
    first, span = points[0][0], max(points[-1][0] - points[0][0], 1)

    def across(at: int) -> int:
        return (at - first) * (columns - 1) // span

    def down(price: Price) -> int:
        return divide((high - price) * (rows - 1), high - low) if high > low else rows // 2

    latest = {across(at): price for at, price in points}
    if not sloping:
        latest[columns - 1] = points[-1][1]
    cells = [[" "] * columns for _ in range(rows)]
    before = down(points[0][1])
    for x, y in enumerate(map(down, _in_every_column(latest, sloping=sloping))):
        for between in range(min(before, y), max(before, y)):
            cells[between][x] = "│"
        cells[before][x], cells[y][x] = "──" if y == before else "╯╭" if y < before else "╮╰"
        if sloping and x in latest:
            cells[y][x] = "●"
        before = y
    scale = {down(price): decimal(price, decimals) for price in (low, high)}
    lines: list[Line] = [
        ((scale.get(y, "").rjust(margin), "muted"), ("┤" if y in scale else "│", "edge"), ("".join(row), "active"))
        for y, row in enumerate(cells)
    ]
    bottom = ""
    for at, label in labels:
        start = max(min(across(at) - len(label) // 2, columns - len(label)), 0)
        if not bottom or start > len(bottom):
            bottom = bottom.ljust(start) + label
    return [*lines, fitted(((" " * (margin + 1) + bottom, "muted"),), width)]


def _in_every_column(known: dict[int, Price], *, sloping: bool) -> list[Price]:
    columns, prices = list(known), []
    for x in range(columns[-1] + 1):
        index = bisect_right(columns, x) - 1
        left, right = columns[index], columns[min(index + 1, len(columns) - 1)]
        rise = (known[right] - known[left]) * (x - left) // (right - left) if sloping and right > left else 0
        prices.append(known[left] + rise)
    return prices
