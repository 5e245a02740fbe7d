"""What a dealer must know before leaving orders at the exchange."""

from protocol.desk.dealing import Dealing
from protocol.model.text import plural


def what_leaving_means(dealing: Dealing) -> list[str]:
    live = dealing.desk.blotter.live.values()
    removed = sum(dealing.cancels_on_disconnect(order.gateway) and not order.adopted for order in live)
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
