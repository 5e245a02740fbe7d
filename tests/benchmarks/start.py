"""From launch to the help, to a first answer and to the first frame, each beside the least that could do as much."""

import os
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

TURNS = 11
_PATIENCE = 60

# As the installed `highveld` does it, but from this tree.
_HIGHVELD = (sys.executable, "-c", "import re; from workstation.cli import main; main()")
_EMPTY_APP = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("Drawn")

Empty().run()
"""
_TRADE_SCREEN = ("F2 Trade", "Waiting|TRADING", "No orders yet today", "equities|5 links")
"""Patterns from the header, a ladder, the orders and the status bar."""
_READY = (*_TRADE_SCREEN, "TRADING", "5 links")


def measure():
    with tempfile.TemporaryDirectory() as name, _bytecode_cached():
        yield from _commands(Path(name))
        if sys.platform == "win32":
            yield "First frame: needs a pseudo-terminal, which Windows lacks."
        else:
            yield from _screens(Path(name))


@contextmanager
def _bytecode_cached():
    with patch.dict(os.environ):
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        yield


def _commands(folder):
    (capture := folder / "empty.bin").touch()
    lines = {"--help": ["--help"], "batch --help": ["batch", "--help"], "--version": ["--version"]}
    lines["book, of nothing"] = ["book", capture]
    runs = {name: partial(_to_exit, [*_HIGHVELD, *line]) for name, line in lines.items()}
    yield f"Launch to exit, median of {TURNS} by turns:"
    yield from _ratios({"python -c pass": partial(_to_exit, [sys.executable, "-c", "pass"]), **runs})


def _screens(folder):
    from tests.terminal.rig import practice_exchange

    with practice_exchange(folder):
        config = ["--config", folder / "exchange.toml"]
        yield f"Launch to the first frame at 120×36, median of {TURNS} by turns:"
        yield from _ratios(
            {
                "an empty Textual app": partial(_to_drawn, [sys.executable, "-c", _EMPTY_APP], ["Drawn"]),
                "highveld --config": partial(_to_drawn, [*_HIGHVELD, *config], _TRADE_SCREEN),
                "highveld practice": partial(_to_drawn, [*_HIGHVELD, "practice"], _TRADE_SCREEN),
                "--config, links ready": partial(_to_drawn, [*_HIGHVELD, *config], _READY),
                "practice, links ready": partial(_to_drawn, [*_HIGHVELD, "practice"], _READY),
                "batch, first answer": partial(_to_answer, [*_HIGHVELD, "batch", *config]),
            }
        )


def _ratios(runs):
    """The first is the baseline. The first turn only fills the caches."""
    turns = [[run() for run in runs.values()] for _ in range(TURNS + 1)][1:]
    for index, name in enumerate(runs):
        median = statistics.median(turn[index] for turn in turns)
        ratio = statistics.median(turn[index] / turn[0] for turn in turns)
        yield f"  {name:22} {median * 1000:6.0f} ms" + f"  {ratio:5.2f} ×" * bool(index)


def _to_exit(command):
    launched = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - launched


def _to_answer(command):
    launched = time.perf_counter()
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0
    ) as process:
        process.stdin.write(b"show orders\n")
        answer, answered = process.stdout.readline(), time.perf_counter()
    assert answer.startswith(b'{"ok": true'), answer
    return answered - launched


def _to_drawn(command, patterns):
    """The bytes are searched as they come, since emulating a terminal would take a core from what is being timed."""
    from tests.terminal.rig import CTRL_Q, Terminal

    launched = time.perf_counter()
    with closing(Terminal(command)) as terminal:
        while not all(re.search(each.encode(), terminal.output) for each in patterns):
            assert time.perf_counter() < launched + _PATIENCE, terminal.text
            if select.select([terminal.master], [], [], 1)[0]:
                terminal.output += os.read(terminal.master, 1 << 16)
        drawn = time.perf_counter()
        terminal.type(CTRL_Q)
        assert terminal.exit_status() == 0, terminal.text
    return drawn - launched
