"""A group of certificates in one line: its tons, against the short positions that it could meet."""

from protocol.desk.silos.words import tons
from protocol.model.price import spaced
from screens.silos.stock import Group
from widgets.lines import Line, Span, spread

_TONS, _VERIFIED, _SHORT = 12, 21, 18


def line(name: Line, group: Group, short: int, width: int) -> Line:
    """The figures of one group stand under those of the last."""
    figures = (
        (tons(group.tons).rjust(_TONS), "strong"),
        (f"{tons(group.verified)} verified".rjust(_VERIFIED), "" if group.verified else "muted"),
        (f"{tons(short)} short ".rjust(_SHORT), "offer") if short else ("no short ".rjust(_SHORT), "muted"),
    )
    return spread((*name, (f" {spaced(len(group.members))}", "muted")), figures, width)


def storage(group: Group) -> Line:
    spans: list[Span] = [(f"!! {spaced(group.lapsed)} lapsed", "loss strong")] * bool(group.lapsed)
    spans += [("  ", "")] * bool(group.lapsed and group.lapsing)
    spans += [(f"! {spaced(group.lapsing)} lapsing", "caution strong")] * bool(group.lapsing)
    return (("storage ", "muted"), *spans) if spans else ()
