"""Runs many seeds on every core: `make simulate`. With `--seed N`, runs that one and tells its story."""

import argparse
import sys
import time
from collections import Counter
from multiprocessing import Pool

from tests.simulator.allocation.day import AllocationDay
from tests.simulator.day import Day
from tests.simulator.derivatives.day import DerivativesDay
from tests.simulator.grain.day import GrainDay
from tests.simulator.silos.day import SiloDay
from tests.simulator.storm import DivergenceError

MARKETS = {
    "shares": Day,
    "grain": GrainDay,
    "allocation": AllocationDay,
    "silos": SiloDay,
    "derivatives": DerivativesDay,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.simulator", description=__doc__)
    parser.add_argument("--seeds", type=int, default=10_000, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=0, help="the first of them")
    parser.add_argument("--seed", type=int, help="run this seed alone, and print what happened")
    parser.add_argument("--market", choices=MARKETS, help="this market alone")
    parser.add_argument("--processes", type=int, help="how many to use, if not one for each core")
    arguments = parser.parse_args()
    markets = [arguments.market] if arguments.market else MARKETS
    if arguments.seed is not None:
        return max(tell(MARKETS[market](arguments.seed)) for market in markets)
    seeds = range(arguments.first, arguments.first + arguments.seeds)
    return max(run(market, seeds, arguments.processes) for market in markets)


def run(market, seeds, processes):
    started, totals = time.monotonic(), Counter()
    with Pool(processes) as pool:
        for failure, tally in pool.imap(MARKETS[market].try_seed, seeds, 20):
            totals.update(tally, seeds=1, diverged=bool(failure))
            if failure:
                print(failure, flush=True)
            if sys.stderr.isatty():
                print(f"{totals['seeds']} of {len(seeds)}", end="\r", file=sys.stderr)
    print(
        f"{market}:",
        ", ".join(f"{count:,} {name}" for name, count in totals.items()),
        f"in {time.monotonic() - started:.0f} s",
    )
    if totals["diverged"]:
        print(f"To see one again: python -m tests.simulator --market {market} --seed N")
    return bool(totals["diverged"])


def tell(day):
    try:
        day.play()
    except DivergenceError as divergence:
        print(*day.story, divergence, sep="\n")
        return 1
    print(*day.story, f"Seed {day.seed}: no divergence.", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
