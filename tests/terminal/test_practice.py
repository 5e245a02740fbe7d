"""`highveld practice`, as a newcomer meets it."""

import re
import socket
import subprocess
import tomllib
from contextlib import closing

from tests.terminal.rig import CTRL_Q, ENTER, F3, F6, HIGHVELD, Terminal


def practice(folder, *options, **environment):
    command = [*HIGHVELD, "practice", "--seed", "1", *options]
    return closing(Terminal(command, (80, 24), TMPDIR=str(folder), **environment))


def recovery_address(folder):
    (settings,) = folder.glob("*/practice.toml")
    host, _, port = tomllib.loads(settings.read_text())["gateways"]["equities"]["recovery"].partition(":")
    return host, int(port)


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


def test_newcomer_gets_a_fill_rehearses_a_fault_and_leaves_nothing_behind(tmp_path):
    with practice(tmp_path) as terminal:
        terminal.ready()
        terminal.shows("╭ NPN Naspers", "qty 100", "Your first trade: B then Enter")
        address = recovery_address(tmp_path)
        terminal.type(f"B{ENTER}")
        terminal.shows("Bought ")
        terminal.type(f":fault bust{ENTER}")
        terminal.shows("Cancelled by the exchange: order 1")
        terminal.type(f"{CTRL_Q}c")
        assert terminal.exit_status() == 0
    assert not is_listening(address)
    assert not list(tmp_path.iterdir())


def test_grain_trades_beside_the_shares_and_a_watchlist_outlasts_the_run(tmp_path):
    with practice(tmp_path, XDG_DATA_HOME=str(tmp_path / "data")) as terminal:
        terminal.shows("╭ NPN Naspers", "╭ WMAZ MAR27 White maize", "● 5 links")
        terminal.until(lambda: terminal.text.count("TRADING") == 2)
        terminal.type(f"\tB{ENTER}")
        terminal.shows("buy   WMAZ MAR27")
        terminal.type(f"{F6}\x0eOilseeds{ENTER}/soya may{ENTER}")
        terminal.shows("Added SOYA MAY")
        terminal.type(f"{CTRL_Q}c")
        assert terminal.exit_status() == 0
    with practice(tmp_path, XDG_DATA_HOME=str(tmp_path / "data")) as terminal:
        terminal.ready()
        terminal.type(F6)
        terminal.shows("▸Oilseeds", "▸SOYA MAY")


def test_no_color_draws_no_colour_and_the_exchange_ends_with_a_killed_workstation(tmp_path):
    with practice(tmp_path, NO_COLOR="1") as terminal:
        terminal.ready()
        terminal.type("b")
        terminal.shows("BUY  100 NPN", "B100◂")
        colours = re.findall(rb"[34]8;2;(\d+);(\d+);(\d+)", terminal.output)
        assert all(red == green == blue for red, green, blue in colours)
        address = recovery_address(tmp_path)
        assert is_listening(address)
        terminal.process.kill()
        terminal.until(lambda: not is_listening(address))


def test_a_practice_day_is_recorded_closed_and_replayed(tmp_path):
    with practice(tmp_path, "--capture", "--close", tmp_path / "day", XDG_DATA_HOME=str(tmp_path / "data")) as terminal:
        terminal.ready()
        terminal.type(f"B{ENTER}")
        terminal.shows("Bought ")
        terminal.type(f"{CTRL_Q}c")
        # The practice day opens with deals to allocate.
        assert terminal.exit_status() == 1
    assert ",NPN," in (tmp_path / "day" / "fills.csv").read_text("utf-8-sig")
    assert "Restart" not in (tmp_path / "day" / "audit.csv").read_text("utf-8-sig")
    capture = max(tmp_path.glob("data/**/*.pcap"), key=lambda path: "equities" in path.name)
    with closing(Terminal([*HIGHVELD, "replay", capture], (80, 24))) as terminal:
        terminal.shows("REPLAY")
        terminal.type(f"${F3}")
        terminal.shows("NPN", "filled")


def test_doctor_finds_nothing_wrong_with_the_practice_exchange():
    result = subprocess.run([*HIGHVELD, "practice", "--doctor"], capture_output=True, text=True)
    assert (result.returncode, "gateways.equities" in result.stdout) == (0, True), result.stdout


def test_without_a_terminal_it_points_to_batch():
    result = subprocess.run([*HIGHVELD, "practice"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (result.returncode, "highveld batch" in result.stderr) == (2, True)
