"""The blotter and the exchange's own record of the day, in one form, so that a test can compare them."""

from collections import Counter


def blotter(world):
    """Orders that never reached the exchange are left out."""
    held = world.desk.blotter
    orders = {
        order.order_id: (order.state.value, order.terms.quantity, order.filled, order.leaves)
        for order in held.orders.values()
        if order.order_id or order.live
    }
    fills = sorted((fill.execution_id, fill.quantity, fill.price, fill.status.value) for fill in held.fills)
    positions = {
        (account, world.desk.market[key].id): position.quantity
        for (account, key), position in held.positions.items()
        if position.quantity
    }
    return {"orders": orders, "fills": fills, "positions": positions}


def record(world):
    orders = {
        order.order_id: (order.state.name.lower(), order.quantity, order.filled, order.leaves)
        for order in world.truth.orders()
    }
    fills, positions = [], Counter()
    for fill in world.truth.fills():
        status = fill.status.name.lower()
        fills.append((fill.execution_id, fill.quantity, fill.price, status))
        if status != "cancelled":
            positions[fill.account, fill.instrument_id] += fill.quantity * fill.side.sign
    return {"orders": orders, "fills": sorted(fills), "positions": {key: n for key, n in positions.items() if n}}


def notices(world):
    """Everything that stays until it is seen, as one text."""
    return "\n".join(notice.text for notice in world.desk.unseen)
