"""`highveld batch` as a process: its pipes, its signals and its sudden death."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from subprocess import PIPE

import pytest

from tests.workstation.loopback import PATIENCE, Ran, edit, eventually, open_venue

HIGHVELD = [sys.executable, "-P", "-m", "workstation"]
RESTING = "buy 100 NPN @ 351100"

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


@pytest.fixture
def start():
    with ExitStack() as stack:

        def start(*command, **options):
            pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE}
            process = stack.enter_context(subprocess.Popen(command, text=True, **pipes | options))
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def venue(tmp_path):
    with open_venue(tmp_path / "practice.toml") as venue:
        yield venue


@pytest.fixture
def batch(start, venue):
    return lambda *flags, **options: start(*HIGHVELD, "batch", "--config", venue.settings, *flags, **options)


def ask(process, line):
    print(line, file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def finish(process, text=""):
    out, err = process.communicate(text, PATIENCE)
    assert "Traceback" not in err
    assert "internal error" not in err
    return Ran(process.returncode, out, err)


def test_a_day_against_the_practice_exchanges_own_process(start, tmp_path):
    config = ("--config", tmp_path / "practice.toml")
    exchange = start(*HIGHVELD, "exchange", "--quiet", "--write-config", config[1])
    assert exchange.stdout.readline() == "ready\n"
    batch = start(*HIGHVELD, "batch", *config)
    assert ask(batch, "buy 10 NPN market")["ok"]
    assert ask(batch, RESTING)["order"] == 2

    rival = finish(start(*HIGHVELD, "batch", *config), "cancel all\n")
    assert (rival.status, rival.out) == (1, "")
    assert "in use by process" in rival.err
    print("bust", file=exchange.stdin, flush=True)
    eventually(lambda: ask(batch, "show fills")["rows"][0]["status"] == "cancelled")
    exported = finish(start(*HIGHVELD, "export", "orders", "--format", "json", *config))
    assert exported.column("state") == ["cancelled", "working"]

    ran = finish(batch, "cancel 2")
    assert (ran.status, ran.column("ok")) == (1, [False])
    assert "may be cut off" in ran.rows[0]["error"]
    assert "1 order will stay live" in ran.err


@posix_only
@pytest.mark.parametrize(
    ("name", "on_hangup", "state"),
    [("SIGTERM", "cancel", "cancelled"), ("SIGHUP", "cancel", "cancelled"), ("SIGINT", "leave", "working")],
)
def test_a_signal_applies_on_hangup_and_logs_out(batch, venue, name, on_hangup, state):
    edit(venue.settings, "[dealer]", f'[dealer]\non_hangup = "{on_hangup}"')
    process = batch()
    ask(process, RESTING)
    process.send_signal(getattr(signal, name))
    assert (process.wait(PATIENCE), venue.states) == (1, [state])
    assert "Stopped by a signal. Line 1" in process.stderr.read()
    assert b"Logged out." in (venue.records / "journal.sqlite").read_bytes()


@posix_only
def test_a_signal_during_a_check_cancels_nothing_and_nohup_is_respected(batch, start, venue):
    venue.cancel_on_hangup()
    process = start("sh", "-c", 'trap "" HUP; exec "$@"', "sh", *HIGHVELD, "batch", "--config", venue.settings)
    ask(process, RESTING)
    process.send_signal(signal.SIGHUP)
    assert finish(process, "wait 0\n").status == 0

    process = batch("--check")
    ask(process, "cancel 1")
    process.terminate()
    assert (process.wait(PATIENCE), venue.states) == (1, ["working"])


@posix_only
def test_answers_that_nobody_reads_hold_up_neither_the_links_nor_a_signal(batch, venue):
    venue.cancel_on_hangup()
    process = batch()
    ask(process, RESTING)
    print("show book NPN\n" * 300, file=process.stdin, flush=True)
    venue.fault("cut_gateway")
    eventually(lambda: venue.conduct.logons == 2 and venue.conduct.recovery_logons == 2)
    process.terminate()
    assert (process.wait(PATIENCE), venue.states) == (1, ["cancelled"])


def test_when_the_reader_goes_no_further_line_runs(batch, venue):
    process = batch()
    process.stdout.close()
    print(f"{RESTING}\nsell 1 SOL market", file=process.stdin, flush=True)
    assert (process.wait(PATIENCE), venue.states) == (1, ["working"])
    assert "Line 1 has no answer" in process.stderr.read()


@posix_only
@pytest.mark.parametrize(
    ("command", "status", "said"),
    [("batch >&-", 2, "Standard output is closed"), ("export orders >/dev/full", 1, "The disk is full")],
)
def test_output_with_nowhere_to_go_is_explained(start, venue, command, status, said):
    if "/dev/full" in command and not Path("/dev/full").exists():
        pytest.skip("this system has no device that is always full")
    process = start("sh", "-c", f'exec "$@" {command} --config "$0"', venue.settings, *HIGHVELD)
    ran = finish(process, f"{RESTING}\n")
    assert (ran.status, venue.conduct.logons) == (status, 0)
    assert said in ran.err


@posix_only
def test_with_no_terminal_an_order_line_is_never_taken_for_a_password(batch, venue):
    edit(venue.settings, "password = ", "# ")
    ran = finish(batch(start_new_session=True), f"{RESTING}\n")
    assert (ran.status, venue.conduct.failed_logons) == (2, 0)
    assert "highveld password gateways.equities" in ran.err


def test_sudden_death_loses_and_doubles_nothing(batch, venue):
    answered = []
    for first, patience in ((1, 1), (101, 7), (201, 16)):
        process = batch()
        process.stdin.writelines(
            f"buy {quantity} NPN @ {351_100 + 101 * (quantity % 2)} !\n" for quantity in range(first, first + 40)
        )
        process.stdin.flush()
        answered += [json.loads(process.stdout.readline())["order"] for _ in range(patience)]
        process.kill()
        process.wait(PATIENCE)

    process = batch()
    eventually(lambda: all(row["state"] != "in doubt" for row in ask(process, "show orders")["rows"]))
    rows, truth = ask(process, "show orders")["rows"], venue.orders
    arrived = [row for row in rows if row["reason"] != "never arrived"]
    assert [(row["order_id"], row["quantity"], row["filled"]) for row in arrived] == [
        (order.order_id, order.quantity, order.filled) for order in truth
    ]
    assert len({order.quantity for order in truth}) == len(truth)
    assert set(answered) <= {row["order"] for row in arrived}
    assert ask(process, "show positions")["rows"][0]["quantity"] == sum(order.filled for order in truth)
