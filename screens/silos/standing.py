"""Says when what the Silos screen shows may not be all that there is."""

from collections.abc import Collection

from protocol.desk.dealing import Dealing
from protocol.desk.desk import Desk
from protocol.model.granary import Granary
from widgets.captions import retold
from widgets.lines import Line, wrapped

NEEDS_A_GATEWAY = (
    "Silo certificates, delivery and the spot-basis market come from the commodity derivatives market. "
    'Add a gateway to the settings with protocol = "nutron" and market = 2, and start again.'
)


def granaries(desk: Desk) -> dict[str, Granary]:
    return {gateway: firm.granary for gateway, firm in desk.market.firms.items() if firm.granary}


def is_known(desk: Desk) -> bool:
    return all(granary.is_known for granary in granaries(desk).values())


def doubt(dealing: Dealing, data_sets: Collection[int] = ()) -> str:
    """Nothing if all is there. The data sets are those that a view needs besides the certificates."""
    for gateway, granary in granaries(dealing.desk).items():
        if granary.problem:
            return f"The exchange has not given the certificates: {granary.problem}."
        if not granary.is_known and dealing.can_trade(gateway):
            return "The certificates and reports are still being fetched."
        if not granary.is_known:
            return f"The {gateway} link is not ready, so this may be out of date. See F9."
        if withheld := [f"data set {each}: {why}" for each, why in granary.withheld.items() if each in data_sets]:
            return f"The exchange has not given {'; '.join(withheld)}."
    return ""


def banner(text: str, width: int) -> list[Line]:
    said = wrapped([(" INCOMPLETE ", "alarm"), (f" {retold(text)}", "caution")], width - 2)[:2] if text else []
    return [((" ", ""), *line) for line in said]
