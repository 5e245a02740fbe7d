"""How long the workstation takes to be ready on a long journal, all of it today's, which is the worst case."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from datetime import timedelta
from itertools import count, islice
from pathlib import Path
from random import Random

from msgspec.structs import replace

from protocol.model import events as e
from protocol.model.day import day_of
from protocol.model.events import Happening, State
from protocol.model.price import price, spaced
from protocol.model.terms import Side, Terms
from protocol.venue.listings import SHARES
from tests.workstation.loopback import open_venue
from workstation.clock import Clock
from workstation.store.journal import FILE_NAME, Journal

SIZES = {0: 3, 100_000: 10, 1_000_000: 2}
"""Entries, and how many starts to average. A best of several would flatter the short run, which can dodge noise."""

FRAME = bytes(150)


def trading(start, seed=1):
    """Orders in 20 shares for 10 accounts: a third are amended, 40% fill in parts, and one in 500 is left working."""
    random, sequence, requests = Random(seed), count(1), (f"BENCH{number:015d}" for number in count())

    def report(happening, state, leaves, **trade):
        place = next(sequence)
        return e.OrderReport(
            gateway="equities",
            partition=1,
            sequence=place,
            time=start + timedelta(microseconds=place),
            happening=happening,
            state=state,
            client_id=client_id,
            order_id=order_id,
            public_id=place,
            instrument=terms.instrument,
            side=terms.side,
            account=terms.account,
            leaves=leaves,
            execution_id=f"E{place:011d}",
            **trade,
        )

    yield e.DayBegun(day_of(start))
    for number in count(1):
        share, client_id, order_id = random.choice(SHARES), next(requests), f"O{number:011d}"
        terms = Terms(
            instrument=f"equities:{share.id}",
            side=random.choice(list(Side)),
            quantity=100 * random.randint(1, 3),
            account=str(random.randint(1001, 1010)),
            price=share.opens_at + price(random.randint(-9, 9)),
        )
        yield e.NewOrder(client_id, number, terms)
        yield report(Happening.ACCEPTED, State.WORKING, terms.quantity)
        if random.random() < 1 / 3:
            terms, original, client_id = replace(terms, price=terms.price + price(1)), client_id, next(requests)
            yield e.AmendOrder(client_id, number, terms, order_id, original)
            yield report(Happening.AMENDED, State.WORKING, terms.quantity)
        if number % 500 == 0:
            continue
        if random.random() < 0.4:
            for leaves in reversed(range(0, terms.quantity, 100)):
                state = State.WORKING if leaves else State.FILLED
                yield report(Happening.TRADED, state, leaves, quantity=100, price=terms.price)
            yield e.Marked(terms.instrument, terms.price)
        else:
            original, client_id = client_id, next(requests)
            yield e.CancelOrder(client_id, number, terms.instrument, terms.side, order_id, original)
            yield report(Happening.CANCELLED, State.CANCELLED, 0)


def write(folder, entries):
    folder.mkdir()
    start = Clock().now()
    with closing(Journal(folder / FILE_NAME)) as journal:
        for number, event in enumerate(islice(trading(start), entries)):
            journal.add(event, start + number * timedelta(milliseconds=25), FRAME)
            if number % 10_000 == 0:
                journal.commit()
        assert journal.commit()


def first_answer(settings):
    """From starting `highveld batch` to its first answer: imports, replay, logon, recovery and snapshots."""
    command, started = [sys.executable, "-P", "-m", "workstation", "batch", "--config", settings], time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as batch:
        batch.stdin.write(b"wait 0\n")
        batch.stdin.flush()
        answer, seconds = batch.stdout.readline(), time.perf_counter() - started
        _, complaint = batch.communicate()
    assert json.loads(answer or "null") == {"ok": True}, complaint
    return seconds


def measure():
    lines, ready = ["Ready to trade, from a journal of one day"], {}
    for entries, rounds in SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder) / "records", entries)
            with open_venue(Path(folder) / "practice.toml") as venue:
                ready[entries] = statistics.mean(first_answer(venue.settings) for _ in range(rounds))
        lines.append(f"  {spaced(entries):>9} entries  {ready[entries]:5.2f} s")
    return [*lines, f"  Ten times the entries takes {ready[1_000_000] / ready[100_000]:.1f} times as long"]
