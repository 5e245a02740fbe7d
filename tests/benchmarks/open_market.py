"""The real program with four ladders, on the practice exchange's gateway and a feed that runs at a chosen rate."""

import os
import re
import select
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from struct import pack_into

from tests.benchmarks.flow import IN_A_PACKET, Flow, opening, packets

INSTRUMENTS = 200
SIZE = (160, 40)


def publish(port, rate):
    """Until standard input closes. Orders spread over every row of a ladder, so each row changes in every frame."""
    flow = Flow(INSTRUMENTS, ticks=10)
    start = packets([*opening(INSTRUMENTS), *flow.adds(20_000)])
    flow.resting.clear()
    # The round ends with the book as it began, so it can be sent again and again.
    round = [bytearray(each) for each in packets([*flow.mixed(400_000), *flow.emptying()])]
    with socket.socket(type=socket.SOCK_DGRAM) as line:
        line.connect(("127.0.0.1", port))
        print("ready", flush=True)
        sys.stdin.readline()
        for packet in start:
            line.send(packet)
            time.sleep(0.0001)
        first = number = 1 + sum(packet[2] for packet in start)
        began, sent = time.monotonic(), 0
        while not select.select([sys.stdin], [], [], 0.001)[0]:
            for _ in range(int((time.monotonic() - began) * rate - (number - first)) // IN_A_PACKET):
                packet = round[sent % len(round)]
                pack_into("<I", packet, 4, number)
                line.send(packet)
                number, sent = number + packet[2], sent + 1
        print(number - 1, (number - first) / (time.monotonic() - began))


class Market:
    def __init__(self, desk, publisher, folder):
        self.desk, self.publisher, self.folder = desk, publisher, folder
        self.went_stale = False

    def watch(self, seconds):
        """Take what is drawn, as a quick terminal would. Gives how many bytes that was."""
        deadline, drawn = time.monotonic() + seconds, 0
        while (left := deadline - time.monotonic()) > 0:
            if select.select([self.desk.master], [], [], left)[0]:
                text = os.read(self.desk.master, 1 << 16)
                drawn += len(text)
                self.went_stale |= b"STALE" in text
        return drawn

    def stop_feed(self):
        """The last message's number, and the rate that was reached."""
        last, rate = self.publisher.communicate("")[0].split()
        return int(last), float(rate)


@contextmanager
def open_market(rate):
    from tests.terminal.rig import Workstation, practice_exchange

    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", f"from {__name__} import publish; publish({port}, {rate})"]
    feed = f'[feeds.equities]\ngateway = "equities"\n[feeds.equities.a]\naddress = "127.0.0.1:{port}"\ngroup = "1"\n'
    with (
        tempfile.TemporaryDirectory() as name,
        practice_exchange(folder := Path(name), "--quiet") as settings,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as publisher,
    ):
        sections = re.split(r"(?m)^(?=\[)", settings)
        kept = [each for each in sections if not re.match(r"\[(feeds|gateways\.c)", each)]
        assert publisher.stdout.readline() == "ready\n"
        limits = "[limits]\nmax_orders_a_minute = 6000\n"
        with closing(Workstation("".join(kept), folder, more=feed + limits, size=SIZE)) as desk:
            desk.shows("● equities")
            publisher.stdin.write("go\n")
            publisher.stdin.flush()
            desk.until(lambda: desk.output.count(b"TRADING") >= 4 and b"MTN" in desk.output)
            market = Market(desk, publisher, folder)
            market.watch(1.5)
            market.went_stale = False
            yield market
            if publisher.returncode is None:
                market.stop_feed()
