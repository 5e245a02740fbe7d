"""A group of certificates in one line: its tons, against the short positions that it could meet."""

from protocol.desk.silos.words import tons
from protocol.model.price import spaced
from screens.silos.stock import Group
from widgets.lines import Line, Span, spread, width_of

_VERIFIED, _SHORT = 22, 19


def line(name: Line, group: Group, short: int, width: int) -> Line:
    """The figures of one group stand under those of the last."""
    weight, against = f" {tons(group.tons)}", f"{tons(short)} short " if short else "no short "
    figures = (
        (weight, "strong"),
        (f"  {tons(group.verified)} verified".rjust(_VERIFIED), "" if group.verified else "muted"),
        (f"  {against}".rjust(_SHORT), "offer" if short else "muted"),
    )
    left = (*name, (f" ({spaced(len(group.members))}) ", "muted"))
    return spread((*left, ("─" * (width - width_of(left) - width_of(figures)), "edge")), figures, width)


def by_holder(group: Group, shorts: dict[tuple[str, str], int]) -> list[Line]:
    """Those that are short come first. One client's certificates cannot meet another's position."""
    verified = dict.fromkeys(group.holders, 0)
    for each in (each for each in group.members if each.verified):
        verified[each.holder] += each.verified
    lines: list[Line] = [((f" {'client':13}{'verified':>12}{'short':>11}", "muted"),)]
    for holder in sorted(verified, key=lambda holder: (not shorts.get(holder), holder)):
        short = tons(shorts[holder]) if shorts.get(holder) else ""
        lines.append(((f" {' '.join(holder):13}{tons(verified[holder]):>12}", ""), (f"{short:>11}", "offer")))
    return lines


def storage(group: Group) -> Line:
    spans: list[Span] = [(f"!! {spaced(group.lapsed)} lapsed", "loss strong")] * bool(group.lapsed)
    spans += [("  ", "")] * bool(group.lapsed and group.lapsing)
    spans += [(f"! {spaced(group.lapsing)} lapsing", "caution strong")] * bool(group.lapsing)
    return (("storage ", "muted"), *spans) if spans else ()
