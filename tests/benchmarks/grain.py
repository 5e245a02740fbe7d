"""A full register of certificates and a large allocation, each beside a tenth of it, with the real programs."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE

from protocol.model.price import spaced

CERTIFICATES = (2_000, 20_000)
DEALS = (20, 200)
CLIENTS = 50

_CLIENT = "phone=0115550100 email=desk@farm.example address=1 Silo Road city=Reitz postcode=9810 registration=1"


def measure():
    lines = []
    for name, sizes, costs in (("certificates", CERTIFICATES, _register), ("deals", DEALS, _allocation)):
        few, many = map(costs, sizes)
        lines.append(f"{f'With so many {name}, in s:':44}{spaced(sizes[0]):>8}{spaced(sizes[1]):>8}   ratio")
        lines += [f"  {what:42}{few[what]:8.2f}{many[what]:8.2f}{many[what] / few[what]:8.1f}" for what in few]
    return lines


@contextmanager
def _program(*arguments):
    command = [sys.executable, "-P", "-m", "workstation", *arguments]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, text=True) as program:
        try:
            yield program
        finally:
            program.terminate()


def _ask(program, line):
    print(line, file=program.stdin, flush=True)
    return program.stdout.readline()


@contextmanager
def _batch(faults):
    """On a new practice exchange that has had those faults. Gives a function that runs a line."""

    def do(line):
        answer = json.loads(_ask(batch, line))
        assert answer["ok"], answer
        return answer

    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder) / "practice.toml"
        with _program("exchange", "--write-config", settings, "--quiet") as exchange:
            exchange.stdout.readline()
            for fault in faults:
                answer = _ask(exchange, fault)
                assert answer.startswith("ok"), answer
            with _program("batch", "--config", settings) as batch:
                yield do
                batch.stdin.close()
                batch.wait()


def _register(count):
    with _batch([f"grain-certificates {count}"]) as do:
        started = time.perf_counter()
        do("wait 0")
        ready = time.perf_counter()
        do("show cover")
        fetched = time.perf_counter()
        assert len(do("show certificates")["rows"]) >= count
        return {
            "from launch to ready to trade": ready - started,
            "from launch to having them all": fetched - started,
            "show certificates": time.perf_counter() - fetched,
        }


def _allocation(count):
    """Each deal is of a contract for each client, at a price of its own, so every client has a part of every deal."""
    with _batch(f"grain-deal buy {CLIENTS} wmaz {3570 + place / 5:.1f}" for place in range(count)) as do:
        clients = [row["account"] for row in do("show clients")["rows"] if row["verified"]]
        while len(clients) < CLIENTS:
            clients.append(do(f"client add name=Farm {len(clients)} {_CLIENT}")["account"])
            do(f"client verify {clients[-1]}")
        maize = (row for row in do("show deals")["rows"] if row["symbol"].startswith("WMAZ"))
        deals = [row["deal"] for row in maize if row["quantity"] == CLIENTS][-count:]
        shares = " ".join(f"{client}={100 / CLIENTS:g}%" for client in clients)
        do("wait 1.1")  # Lets the throttle forget the new clients.
        started = time.perf_counter()
        answer = do(f"allocate {deals[0]}-{deals[-1]} {shares} average !")
        seconds = time.perf_counter() - started
        assert sum(row["quantity"] for row in answer["allocations"]) == count * CLIENTS
        return {f"allocate to {CLIENTS} clients, at the average": seconds}
