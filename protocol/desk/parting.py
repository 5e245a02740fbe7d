"""What a dealer must know before leaving orders at the exchange."""

from protocol.desk.dealing import Dealing
from protocol.desk.orders import Order
from protocol.model.text import plural


def what_leaving_means(dealing: Dealing) -> list[str]:
    live = dealing.desk.blotter.live.values()

    def is_removed(order: Order) -> bool:
        """Native flags each order as it is sent. NUTRON takes every active one, and leaves those that are held."""
        return not (order.terms.held if dealing.desk.market[order.terms.instrument].can_hold else order.adopted)

    removed = sum(dealing.cancels_on_disconnect(order.gateway) and is_removed(order) for order in live)
    lines = []
    if removed:
        lines.append(
            f"Logging out fires cancel on disconnect, which should remove {plural(removed, 'order')}. "
            "The exchange does not guarantee it."
        )
    if len(live) > removed:
        lines.append(
            f"{plural(len(live) - removed, 'order')} will stay live at the exchange. Any fills are lost to the blotter "
            "unless Highveld logs on again today."
        )
    return lines
