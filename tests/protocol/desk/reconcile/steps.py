"""What the tests of NUTRON's tables do again and again."""

import pytest

MAY = "WMAZ MAY27"
BUY = f"buy 10 {MAY} @ 3590"


def figures(order):
    return order.state, order.terms.quantity, order.filled, order.leaves


def hit(world, quantity, at="3590"):
    world.colleague("sell", quantity, MAY, at, f"ANN{len(world.truth.orders()):06d}")


def reconnect(world):
    world.cut()
    world.ready()


def restart(world):
    world.let_go()
    world.restart()


AFTER_A_BREAK = pytest.mark.parametrize("resume", [reconnect, restart])
