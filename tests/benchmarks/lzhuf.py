"""LZHUF compiled, beside the same source uncompiled, on what the practice exchange sends."""

import os
import pickle
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from random import Random
from subprocess import PIPE

from workstation.compiled import BUILD

# isort: split
# After `workstation`, which chooses between binaries and sources.
from protocol.model.price import spaced
from protocol.nutron.catalogue import DATA_SETS
from protocol.nutron.compression import Decompression, compress
from protocol.nutron.outputs import Display
from protocol.nutron.unpacking import SLICE
from protocol.venue.nutron.listings import CONTRACTS
from tests.protocol.venue.nutron.pit import MAIZE, WHEAT, Pit

CERTIFICATES = 2000
DEALS = 500
ROWS_IN_A_SET = 100
ROUNDS = 7

_DOWNLOADED = (1, 2, 3, 4, 8, 9, 12, 16, 64, 66, 69)
"""Contracts, deals and their traces, positions, clients, marks and certificates."""


def payloads():
    """A logon's downloads, in the sets that they come in, and a minute of two busy books."""
    pit, random = Pit(quiet=False, contracts=CONTRACTS), Random(1)
    pit.fault(f"grain-certificates {CERTIFICATES}")
    for _ in range(DEALS):
        side, quantity, at = random.choice(["buy", "sell"]), random.randint(1, 50), random.randint(17_850, 18_050) / 5
        pit.fault(f"grain-deal {side} {quantity} wmaz {at:.1f}")
    client, downloads = pit.client(), []
    for data_set in _DOWNLOADED:
        rows = [row.encode() for row in client.download(data_set)]
        assert rows, DATA_SETS[data_set]
        downloads += [b"".join(rows[at : at + ROWS_IN_A_SET]) for at in range(0, len(rows), ROWS_IN_A_SET)]
        pit.wait(0.5, client)
        client.hear()
    client.subscribe(MAIZE, WHEAT)
    pit.wait(60, client)
    return downloads, [each.content.encode() for each in client.hear() if isinstance(each.content, Display)]


def decode(packed):
    """In slices, as the workstation does."""
    decompression = Decompression(packed)
    while (plain := decompression.step(SLICE)) is None:
        pass
    return plain


def measure():
    if BUILD.why_not:
        return [f"LZHUF is not compiled: {BUILD.why_not}"]
    downloads, depth = payloads()
    packed_downloads, packed_depth = ([*map(compress, each)] for each in (downloads, depth))
    jobs = {
        "decoding downloads": ("decode", packed_downloads, downloads, downloads),
        "decoding depth updates": ("decode", packed_depth, depth, depth),
        "encoding downloads": ("encode", downloads, packed_downloads, downloads),
        "encoding depth updates": ("encode", depth, packed_depth, depth),
    }
    lines = [
        f"LZHUF, on {_described(downloads, packed_downloads)} of downloads",
        f"  and {_described(depth, packed_depth)} of depth updates",
        f"  {'plain MB a second':24}{'compiled':>10}{'uncompiled':>12}{'ratio':>8}",
    ]
    with ExitStack() as stack:
        builds = [stack.enter_context(_worker(uncompiled)) for uncompiled in ("", "1")]
        for name, (work, given, expected, plain) in jobs.items():
            # Taking turns, so that a busy machine slows both alike.
            rounds = [[_timed(build, work, given, expected) for build in builds] for _ in range(ROUNDS)]
            fast, slow = (sum(map(len, plain)) / min(seconds) / 1e6 for seconds in zip(*rounds, strict=True))
            lines.append(f"  {name:24}{fast:10.1f}{slow:12.2f}{fast / slow:8.1f}")
    return lines


def _described(plain, packed):
    size = sum(map(len, plain))
    return f"{spaced(size)} bytes ({len(plain)} payloads, packed {size / sum(map(len, packed)):.1f} to 1)"


def _worker(uncompiled):
    """A process holds one build or the other, never both."""
    command = [sys.executable, "-m", __name__]
    return subprocess.Popen(command, env=os.environ | {"HIGHVELD_UNCOMPILED": uncompiled}, stdin=PIPE, stdout=PIPE)


def _timed(worker, work, given, expected):
    pickle.dump((work, given), worker.stdin)
    worker.stdin.flush()
    seconds, made = pickle.load(worker.stdout)
    assert made == expected, "the two builds disagree"
    return seconds


def _serve():
    with suppress(EOFError):
        while True:
            work, given = pickle.load(sys.stdin.buffer)
            started = time.process_time()
            made = [*map(decode if work == "decode" else compress, given)]
            pickle.dump((time.process_time() - started, made), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
