"""`make bench`: runs each benchmark in turn, or those that are named, and prints what it measured."""

import sys
import traceback
from importlib import import_module

BENCHMARKS = (
    "books",
    "capture",
    "scale",
    "lzhuf",
    "keys",
    "join",
    "load",
    "journal",
    "blotter",
    "grain",
    "files",
    "start",
)

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"There is no benchmark {min(unknown)}. Name any of: {', '.join(BENCHMARKS)}.")
spoilt = []
for name in sys.argv[1:] or BENCHMARKS:
    try:
        for line in import_module(f"tests.benchmarks.{name}").measure():
            print(line, flush=True)
    except AssertionError:
        traceback.print_exc()
        spoilt.append(name)
if spoilt:
    sys.exit(f"These failed: {', '.join(spoilt)}.")
