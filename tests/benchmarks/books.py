"""Messages a second from MITCH bytes to books on the live path, beside the plainest loop that could do it."""

import gc
import struct
import time
from random import Random

from protocol.mitch import messages as m
from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.framing import pack_unit
from protocol.model.ledger import Ledger
from protocol.model.link import Address
from protocol.model.price import price, spaced
from protocol.model.terms import Side

MESSAGES = 2_000_000
IN_A_PACKET = 8
INSTRUMENTS = 200
ROUNDS = 5


def flow(seed=1):
    """49% adds, 46% deletes and 5% executions. As in a real market, a few shares and the newest orders are busiest."""
    random, resting, messages = Random(seed), [], []
    weights = [1 / rank for rank in range(1, INSTRUMENTS + 1)]
    for number, instrument in enumerate(random.choices(range(INSTRUMENTS), weights, k=MESSAGES), 1):
        chance = random.random()
        if chance < 0.49 or not resting:
            side, away = random.choice("BS"), 1 + int(random.expovariate(0.2))
            limit = price(10_000 + (away if side == "S" else -away))
            resting.append([number, quantity := 100 * random.randint(1, 9)])
            message = m.AddOrder(order_id=number, side=side, quantity=quantity, instrument_id=instrument, price=limit)
        else:
            index = -1 - int(random.expovariate(0.005)) % len(resting)
            order, quantity = resting[index]
            if chance < 0.95:
                message, taken = m.OrderDeleted(order_id=order), quantity
            else:
                taken = min(quantity, 100 * random.randint(1, 4))
                message = m.OrderExecuted(order_id=order, executed_quantity=taken, trade_id=number)
            resting[index][1] -= taken
            if taken == quantity:
                del resting[index]
        messages.append(message.encode())
    return [pack_unit(messages[at : at + IN_A_PACKET], "1", at + 1) for at in range(0, MESSAGES, IN_A_PACKET)]


def plain_loop(packets):
    """`unpack_from` into dicts, with no queue order, tape or checks. Gives the quantity left resting."""
    add, delete, execute = (struct.Struct(f"<7x{fields}").unpack_from for fields in ("QBII2xq", "Q", "QI"))
    orders, halves = {}, {}
    for packet in packets:
        at = 8
        for _ in range(packet[2]):
            kind = packet[at + 2]
            if kind == 0x41:
                order, side, quantity, instrument, limit = add(packet, at)
                half = halves.get(key := instrument << 8 | side)
                if half is None:
                    half = halves[key] = {}
                half[limit] = half.get(limit, 0) + quantity
                orders[order] = half, limit, quantity
            else:
                if kind == 0x44:
                    half, limit, taken = orders.pop(delete(packet, at)[0])
                else:
                    order, taken = execute(packet, at)
                    half, limit, quantity = orders.pop(order)
                    if quantity > taken:
                        orders[order] = half, limit, quantity - taken
                if left := half[limit] - taken:
                    half[limit] = left
                else:
                    del half[limit]
            at += packet[at]
    return sum(sum(half.values()) for half in halves.values())


def live_path(packets):
    feed = Feed("bench", None, [LineProfile("A", Address("127.0.0.1", 1), "1", None, None)], None, Ledger())
    for packet in packets:
        feed.receive(0, packet)
    return sum(
        level.quantity for book in feed.picture.books.values() for side in Side for level in book.depth(side, 999)
    )


def measure():
    packets, resting = flow(), set()
    best = dict.fromkeys((live_path, plain_loop), float("inf"))
    # Taking turns, so that a busy machine slows both alike.
    for _ in range(ROUNDS):
        for build in best:
            gc.collect()
            started = time.process_time()
            resting.add(build(packets))
            best[build] = min(best[build], time.process_time() - started)
    assert len(resting) == 1, "the two built different books"
    live, plain = (int(round(MESSAGES / seconds, -4)) for seconds in best.values())
    return [
        f"Books, from {spaced(MESSAGES)} MITCH messages in {INSTRUMENTS} instruments",
        f"  live path   {spaced(live):>10} messages a second, {live / plain:.2f} times the plain loop",
        f"  plain loop  {spaced(plain):>10} messages a second",
    ]
