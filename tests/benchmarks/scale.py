"""What more orders, more instruments and a longer day cost the books."""

import gc
import statistics
import subprocess
import sys
import time

from protocol.model.price import spaced
from tests.benchmarks import usage
from tests.benchmarks.books import book_plainly, new_feed
from tests.benchmarks.flow import Flow, packets

MILLION = 1_000_000
HOURS, AN_HOUR = 8, 1_500_000


class Fed:
    def __init__(self, *, beside_plain=False):
        self.feed, self.count = new_feed(), 0
        self.plain = ({}, {}) if beside_plain else None

    def take(self, messages):
        """Gives the nanoseconds that each took, and that it took the plain loop."""
        units, receive = packets(messages, self.count + 1), self.feed.receive
        self.count += len(messages)
        started = time.process_time()
        for unit in units:
            receive(0, unit)
        taken = time.process_time() - started
        assert self.feed.stream.next == self.count + 1
        if self.plain:
            book_plainly(units, *self.plain)
        return [seconds / len(messages) * 1e9 for seconds in (taken, time.process_time() - started - taken)]


def resting_orders():
    """Books, levels and tables are all counted."""
    fed, flow, before = Fed(), Flow(1000), usage.megabytes()
    for _ in range(MILLION // 10_000):
        fed.take(flow.adds(10_000))
        flow.resting.clear()
    now, peak = usage.megabytes() - before, usage.megabytes(figure="VmHWM") - before
    print(f"  a million orders in 1 000 instruments  {now:.0f} bytes an order, and {peak:.0f} at the peak")


def whole_day():
    """Prices move all day, so old levels must be let go, and so must old trades."""
    fed, flow, sizes = Fed(), Flow(100, most=50_000), []
    fed.take(flow.adds(50_000))
    for _ in range(HOURS):
        for _ in range(AN_HOUR // 10_000):
            flow.drift(1)
            fed.take(flow.mixed(10_000))
        sizes.append(f"{usage.megabytes():.0f}")
    print(f"  megabytes by the hour, over {spaced(HOURS * AN_HOUR)} messages  {' '.join(sizes)}")


def cost_of_size():
    markets = {}
    for instruments, orders in ((200, 100_000), (2000, MILLION)):
        fed, flow = markets[instruments, orders] = Fed(beside_plain=True), Flow(instruments)
        fed.take(flow.adds(orders))
    gc.freeze()
    rounds = [[fed.take(flow.mixed(400_000)) for fed, flow in markets.values()] for _ in range(5)]
    costs = [[statistics.median(times) for times in zip(*each, strict=True)] for each in zip(*rounds, strict=True)]
    for (instruments, orders), (ours, plain) in zip(markets, costs, strict=True):
        size = f"{spaced(orders)} orders in {spaced(instruments)} instruments"
        print(f"  {size:38} {ours:.0f} ns a message, {ours / costs[0][0]:.2f} ×", end="; ")
        print(f"the plain loop {plain:.0f} ns, {plain / costs[0][1]:.2f} ×")


def measure():
    if not usage.IS_KNOWN:
        yield "Scale: needs Linux, to read what a process is using."
        return
    yield "Scale, each in a process of its own"
    for part in ("resting_orders", "cost_of_size", "whole_day"):
        command = [sys.executable, "-c", f"from {__name__} import {part}; {part}()"]
        yield subprocess.check_output(command, text=True).rstrip()
