"""Chooses what an empty ladder shows: shares on the left and, where there are any, contracts on the right."""

from collections.abc import Collection

from protocol.desk.dealing import Dealing
from protocol.model.instrument import Instrument, Kind
from protocol.model.link import LinkState


def choose(dealing: Dealing, place: int, places: int, taken: Collection[str]) -> Instrument | None:
    """What the desk is dealing in, and then what was listed first. None while a better choice may yet be listed."""
    market, blotter = dealing.desk.market, dealing.desk.blotter
    # Practice is stocked with positions that the dealer did not choose, and should open on its busiest books.
    dealt = () if dealing.practice and not blotter.orders else blotter.instruments
    for_shares = place < max(places - max(places // 3, 1), 1)
    if market.filling:
        return None
    # Only a share is sure to be the best, so while a link is starting there is no point in weighing the others.
    is_starting = _is_starting(dealing, feed=for_shares)
    kinds = [Kind.SHARE] * for_shares if is_starting else [kind for kind in Kind if kind is not Kind.SPOT]
    # Those of one kind, gateway and underlying differ only in being dealt in, so the first few stand for all.
    choices = market.listed.firsts(len(taken) + 1, *kinds, also=dealt)
    shown = {market[key].underlying for key in taken} - {""}

    def is_misplaced(instrument: Instrument) -> bool:
        return (instrument.kind is Kind.SHARE) != for_shares

    return min(
        (each for each in choices if each.kind in kinds and each.key not in taken),
        key=lambda each: (
            is_misplaced(each),
            each.key not in dealt,
            each.kind not in (Kind.SHARE, Kind.FUTURE),
            each.underlying in shown,
            # Which link lists its contracts first is a matter of chance.
            each.gateway not in market.firms,
        ),
        default=None,
    )


def _is_starting(dealing: Dealing, *, feed: bool) -> bool:
    """Shares are listed by a feed, and contracts by their gateway."""
    return any(
        link.is_feed == feed and link.state is not LinkState.READY and not link.problem for link in dealing.links()
    )
