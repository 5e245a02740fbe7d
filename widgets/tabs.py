"""The names of a page's views in a row, with the one in view marked."""

from collections.abc import Sequence

from widgets.lines import Line, width_of


def tabs(names: Sequence[str], place: int, width: int) -> Line:
    """Where room is short they close up, and then those on the left give way."""
    spans = [(f" {name} ", "badge" if at == place else "muted") for at, name in enumerate(names)]
    if width_of(spans) > width:
        spans = [(text if ink == "badge" else text.rstrip(), ink) for text, ink in spans]
        spans[place + 1 : place + 2] = [(text.lstrip(), ink) for text, ink in spans[place + 1 : place + 2]]
        while place and width_of(spans[: place + 2]) > width:
            spans, place = spans[1:], place - 1
    return tuple(spans)
