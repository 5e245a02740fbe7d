"""`highveld exchange` as a process, over real sockets."""

import os
import signal
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack

import pytest

from protocol.model.secret import Secret
from protocol.native import admin, basic
from protocol.native.framing import Frames, kind_of
from tests.protocol.venue.floor import decoded
from workstation.cli import files

PATIENCE = 20
COMMAND = [sys.executable, "-m", "workstation", "exchange", "--quiet", "--seed", "1", "--write-config"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def settings(tmp_path):
    return tmp_path / "practice.toml"


@pytest.fixture
def start(settings):
    with ExitStack() as stack:

        def start(*flags, stdin=subprocess.PIPE):
            pipes = {"stdin": stdin, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            process = stack.enter_context(subprocess.Popen([*COMMAND, settings, *flags], text=True, **pipes))
            stack.callback(process.kill)
            assert process.stdout.readline() == "ready\n"
            return process

        yield start


def address(text):
    host, port = text.split(":")
    assert host == "127.0.0.1"
    return host, int(port)


def log_on(settings):
    """The connection, and its messages other than heartbeats."""
    gateway = tomllib.loads(settings.read_text())["gateways"]["equities"]
    connection = socket.create_connection(address(gateway["address"]), PATIENCE)
    logon = admin.Logon(comp_id=gateway["comp_id"], password=Secret(gateway["password"]), new_password=Secret())
    connection.sendall(logon.encode())
    frames = Frames()
    every = (frame for data in iter(lambda: connection.recv(4096), b"") for frame in frames.feed(data))
    wanted = (basic.CATALOGUE.decode(kind_of(each), each) for each in every if kind_of(each) != admin.Heartbeat.kind)
    assert next(wanted).reject_code == 0
    return connection, wanted


def test_a_typed_fault_reaches_the_gateway_and_the_feed(start, settings):
    process = start("--until-stdin-closes")
    connection, reports = log_on(settings)
    with connection, socket.socket(type=socket.SOCK_DGRAM) as feed:
        feed.settimeout(PATIENCE)
        feed.bind(address(tomllib.loads(settings.read_text())["feeds"]["equities"]["b"]["address"]))
        print("nonsense\nplace buy 77 NPN 351100", file=process.stdin, flush=True)
        assert [process.stdout.readline().split()[0] for _ in range(2)] == ["error:", "ok:"]
        assert next(reports).leaves_quantity == 77
        published = (message for packet in iter(lambda: feed.recv(2000), b"") for message in decoded(packet))
        assert any(getattr(message, "quantity", 0) == 77 for message in published)

        process.stdin.close()
        assert list(reports) == [admin.Logout(reason="Exchange stopping")]
    assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")


def test_a_logon_that_comes_before_the_market_is_open_waits_for_it(start, settings):
    process = start("--until-stdin-closes", "--ready-early")
    log_on(settings)[0].close()
    assert (process.communicate(timeout=PATIENCE), process.returncode) == (("", ""), 0)


@posix_only
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_outlives_its_input_and_stops_cleanly_on_a_signal(start, settings, stop):
    process = start(stdin=subprocess.DEVNULL)
    connection, reports = log_on(settings)
    with connection:
        connection.sendall(admin.Logout().encode())
        assert list(reports) == [admin.Logout(reason="User logout received")]
    assert process.poll() is None
    process.send_signal(stop)
    assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")


def test_the_daily_files_that_its_settings_name_pass_their_check(start, settings, capsys):
    start("--until-stdin-closes")
    assert files.check(settings.parent / tomllib.loads(settings.read_text())["files"]["directory"]) == 0
    assert "24 rows of InstrumentsEquity" in capsys.readouterr().out


def test_someone_elses_settings_are_wrong_usage(settings):
    settings.write_text("[dealer]\n")
    done = subprocess.run([*COMMAND, settings], capture_output=True, text=True, stdin=subprocess.DEVNULL, check=False)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert "did not write it" in done.stderr
