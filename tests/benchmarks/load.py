"""The real program at the two ends of a day: in a flood, and with nothing to do."""

import re
import tempfile
import time
from contextlib import closing
from pathlib import Path

from protocol.model.price import spaced
from tests.benchmarks import usage
from tests.benchmarks.keys import percentiles, time_orders
from tests.benchmarks.open_market import Market, open_market

RATE, SECONDS = 500_000, 60


def flood():
    with open_market(RATE) as market:
        desk, process, began = market.desk, market.desk.process.pid, time.monotonic()
        worked = usage.processor_seconds(process)
        market.watch(5)
        early = usage.megabytes(process)
        ours, floor = time_orders(market, 300)
        market.watch(began + SECONDS - time.monotonic())
        seconds, late = time.monotonic() - began, usage.megabytes(process)
        share = (usage.processor_seconds(process) - worked) / seconds
        last, rate = market.stop_feed()
        market.watch(0.5)
        desk.type("\x1b[20~")
        desk.shows(" lost", "malformed")
        lost, reached = (re.search(each, desk.text)[1] for each in (r"([\d ]+) lost", r"sequence +([\d ]+\d)"))
    (median, worst), (least, _) = percentiles(ours), percentiles(floor)
    yield f"A flood of {spaced(int(round(rate, -3)))} messages a second for {seconds:.0f} s, over loopback"
    yield f"  {spaced(last)} sent, {reached} in the books, {lost.strip()} lost"
    yield f"  key to wire  median {median:.2f} ms, 99th percentile {worst:.2f} ms; the relay's median {least:.2f} ms"
    yield f"  {share:.0%} of a core; {early:.0f} MB after 5 s and {late:.0f} MB at the end"


def share_of_a_core(*options):
    from tests.terminal.rig import Workstation, practice_exchange

    with (
        tempfile.TemporaryDirectory() as name,
        practice_exchange(folder := Path(name), *options) as settings,
        closing(Workstation(settings, folder)) as desk,
    ):
        desk.ready()
        market = Market(desk, None, folder)
        market.watch(8)
        worked = usage.processor_seconds(desk.process.pid)
        market.watch(15)
        return (usage.processor_seconds(desk.process.pid) - worked) / 15


def measure():
    if not usage.IS_KNOWN:
        yield "Load: needs Linux, to read what a process is using."
        return
    yield from flood()
    yield "The practice exchange's five links, at 120×36"
    yield f"  a quiet market   {share_of_a_core('--quiet'):.1%} of a core"
    yield f"  a moving market  {share_of_a_core():.1%} of a core"
