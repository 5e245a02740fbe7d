"""What a day's set of currency records costs: to read and check, and at start-up."""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from datetime import date
from decimal import Decimal
from itertools import cycle
from pathlib import Path
from random import Random
from zipfile import ZIP_DEFLATED, ZipFile

from protocol.daily.currency import DetailedInstrument, MarginRequirement, MarkToMarket, OpenInterest, RiskParameters
from protocol.daily.fields import fields_of
from protocol.model.price import spaced
from tests.benchmarks.journal import first_answer
from tests.workstation.loopback import open_venue
from workstation.clock import Clock
from workstation.store.daily.folder import read_set

CONTRACTS = 50_000
LAYOUTS = (RiskParameters, MarkToMarket, OpenInterest, MarginRequirement, DetailedInstrument)
PATTERNS = 5003
"""Different records of each layout, before ids: more than a zip's window can see at once."""


def pattern(layout, random, today):
    """Padded with spaces, with figures of any size and sign: the most work for the checks."""
    kind, sub_type = layout.title.split()
    fixed = {"market_number": "6", "contract_type": "F", "record_type": kind, "record_sub_type": sub_type}
    fixed |= dict.fromkeys(("run_date", "business_date"), f"{today:%Y%m%d}")
    own = {"isin": "ZAF{0:09} ", "instrument_id": "{0:17}", "contract_code": "15MAR27 USDZAR {0:<35}"}
    line, end = "", 0
    for field in fields_of(layout):
        width = field.form.width
        if field.name in fixed or field.type is str:
            text = fixed.get(field.name, field.name[:width].upper()).ljust(width)
        elif field.type is date:
            text = f"{2027 + random.randrange(3)}{random.randint(1, 12):02}{random.randint(1, 28):02}"
        elif field.type is Decimal:
            low = -1 if field.name.startswith(("risk_scenario", "delta")) else 0
            text = f"{random.uniform(low, 1) * 10 ** random.randrange(7):{width}.{field.form.decimals}f}"
        else:
            text = f"{random.randrange(1, 10 ** random.randint(1, 6)):{width}}"
        line += " " * (field.start - end) + own.get(field.name, text)
        end = field.span.stop
    return line + "\r\n"


def write(file, contracts):
    random, today = Random(1), Clock().now().date()
    for layout in LAYOUTS:
        patterns = cycle([pattern(layout, random, today) for _ in range(PATTERNS)])
        for start in range(1_000_000, 1_000_000 + contracts, 1000):
            file.write("".join(next(patterns).format(each) for each in range(start, start + 1000)).encode())


def read_once(folder, copies):
    """In a process of its own: seconds, seconds outside the kernel, peak megabytes, and another thread's worst wait."""
    waits, done = [0.0], threading.Event()

    def wait():
        while (asleep := time.perf_counter()) and not done.wait(0.02):
            waits.append(time.perf_counter() - asleep - 0.02)

    def peak():
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1000

    threading.Thread(target=wait, daemon=True).start()
    before, worked, started = peak(), os.times().user, time.perf_counter()
    day_set, *_kept = [read_set(Path(folder)) for _ in range(copies)]
    seconds, worked = time.perf_counter() - started, os.times().user - worked
    done.set()
    assert not day_set.problems, day_set.problems[0]
    print(seconds / copies, worked / copies, (peak() - before) / copies, max(waits), len(day_set[RiskParameters]))


def cost(folder, contracts, rounds, copies=1):
    command = [sys.executable, "-c", f"from {__name__} import read_once; read_once({str(folder)!r}, {copies})"]
    runs = [[float(word) for word in subprocess.check_output(command).split()] for _ in range(rounds)]
    seconds, worked, megabytes, wait, rows = map(statistics.mean, zip(*runs, strict=True))
    assert rows == contracts
    return seconds, worked, megabytes, wait


def start_up(folder):
    ready = []
    for settings in ("", f'[files]\ndirectory = "{folder}"'):
        with tempfile.TemporaryDirectory() as home, open_venue(Path(home) / "practice.toml") as venue:
            venue.add(settings)
            ready.append(statistics.mean(first_answer(venue.settings) for _ in range(5)))
    return f"ready in {ready[1]:.2f} s, against {ready[0]:.2f} s with no files"


def measure():
    yield "Reading and checking a day's set, five records a contract"
    costs = []
    for contracts, zipped, rounds in ((CONTRACTS, True, 5), (CONTRACTS, False, 5), (10 * CONTRACTS, False, 2)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            if zipped:
                with ZipFile(folder / "CD.ZIP", "w", ZIP_DEFLATED) as archive, archive.open("CD.txt", "w") as file:
                    write(file, contracts)
            else:
                with (folder / "CD.txt").open("wb") as file:
                    write(file, contracts)
            seconds, worked, megabytes, wait = cost(folder, contracts, rounds)
            costs.append((seconds, worked, megabytes))
            yield (
                f"  {spaced(contracts):>7} contracts, {'zipped' if zipped else 'loose ':6}  {seconds:5.2f} s  "
                f"{megabytes:5.0f} MB  longest wait of another thread {wait * 1000:.0f} ms"
            )
            if contracts == CONTRACTS:
                yield f"          {start_up(folder)}"
            if contracts == CONTRACTS and not zipped:
                # Memory that a machine has not lately used costs far more to touch, so both sizes take as much.
                costs.append(cost(folder, contracts, 2, copies=10)[:3])
                yield f"          {costs[-1][0]:.2f} s each, for ten that are read and kept"
    longer, work, memory = (large / small for small, large in zip(*costs[-2:], strict=True))
    yield f"  Ten times the contracts takes {longer:.1f} times as long ({work:.1f} outside the kernel)"
    yield f"  and {memory:.1f} times the memory"
