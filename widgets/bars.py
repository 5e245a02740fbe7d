"""Draws upright bars about a zero line: gains above it, and losses below."""

from collections.abc import Callable, Sequence

from protocol.model.price import divide
from widgets.lines import Line, Span, fitted

_WIDEST_SLOT = 20


def draw(
    values: Sequence[int],
    labels: Sequence[str],
    written: Callable[[int], str],
    size: tuple[int, int],
    *,
    marked: int | None = None,
) -> list[Line]:
    """Both sides have one scale, in half rows. Only zero has no bar. A label with no room is left out."""
    (width, height), high, low = size, max(*values, 0), min(*values, 0)
    rows = max(height - 2, 2)
    up = min(max(divide(rows * high, (high - low) or 1), high > 0), rows - (low < 0)) if high or low else rows // 2
    down = rows - up
    # The side that is the more cramped sets the scale.
    reach, halves = (high, 2 * up) if not low or high * down > -low * up else (-low, 2 * down)
    lengths = [max(divide(abs(value) * halves, reach), 1) if value else 0 for value in values]
    scale = {up: written(0)}
    for value, length in zip(values, lengths, strict=True):
        if value and value in (high, low):
            scale[up + (length + 1) // 2 * (-1 if value > 0 else 1)] = written(value)
    margin = max(map(len, scale.values())) + 1
    slot = max(min((width - margin - 1) // len(values), _WIDEST_SLOT), 1)
    thick = max(slot - max(slot // 4, 1), 1)
    gap, spare = slot - thick, max(width - margin - 1 - slot * len(values), 0)
    lead = max(spare - gap, 0) // 2

    def between(cells: int, row: int) -> Span:
        return ("─" if row == up else " ") * cells, "muted"

    def cell(index: int, row: int) -> Span:
        if row == up:
            mark = ("▼" if values[index] < 0 else "▲") * (index == marked)
            return (mark.center(thick, "─"), "loss strong") if mark else ("─" * thick, "muted")
        is_gain = row < up
        left = lengths[index] - 2 * (abs(row - up) - 1) if (values[index] > 0) == is_gain else 0
        block = " " if left <= 0 else "█" if left > 1 else "▄" if is_gain else "▀"
        return block * thick, "gain" if is_gain else "loss"

    lines = [
        (
            (scale.get(row, "").rjust(margin), "muted"),
            ("┼" if row == up else "┤" if row in scale else "│", "muted"),
            between(lead, row),
            *(span for index in range(len(values)) for span in (between(gap, row), cell(index, row))),
            between(spare - lead, row),
        )
        for row in range(rows + 1)
    ]
    return [fitted(line, width) for line in (*lines, _labels(labels, margin + 1 + lead + gap, slot, thick, marked))]


def _labels(labels: Sequence[str], left: int, slot: int, thick: int, marked: int | None) -> Line:
    """Where they would run together, every second or third is kept, in step with the marked one."""
    step = -(-(max(map(len, labels)) + 1) // slot)
    spans: list[Span] = []
    used = 0
    for index in range((marked or 0) % step, len(labels), step):
        start = left + index * slot + (thick - len(labels[index]) + 1) // 2
        spans += [(" " * (start - used), ""), (labels[index], "loss strong" if index == marked else "muted")]
        used = start + len(labels[index])
    return tuple(spans)
