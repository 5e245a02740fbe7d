"""However the workstation ends, it applies `on_hangup`, logs out and gives the terminal back."""

import signal
import sys
import termios
from contextlib import closing

import pytest

from protocol.model.events import OrderReport
from tests.terminal.rig import CTRL_Q, DOWN, HIGHVELD, LOGOUT, Workstation

CRASHING = """
from screens.trade import TradePage
from workstation.cli import main

def do_compact(page):
    password = page.bench.dealing.gateways["equities"].profile
    raise ZeroDivisionError

TradePage.do_compact = do_compact
main()
"""


def stop_output_and_terminate(desk):
    termios.tcflow(desk.slave, termios.TCOOFF)
    desk.type(DOWN)
    desk.process.terminate()


ENDINGS = {
    "quit, cancelling": ("leave", lambda desk: desk.type(f"{CTRL_Q}c"), "cancelled", 0),
    "quit, leaving": ("cancel", lambda desk: desk.type(f"{CTRL_Q}l"), "working", 0),
    "SIGTERM": ("leave", lambda desk: desk.process.terminate(), "working", 1),
    "SIGHUP": ("cancel", lambda desk: desk.process.send_signal(signal.SIGHUP), "cancelled", 1),
    "closed terminal": ("cancel", Workstation.hang_up, "cancelled", 1),
    "stuck terminal": ("cancel", stop_output_and_terminate, "cancelled", 1),
    "crash": ("cancel", lambda desk: desk.type(f"{DOWN}="), "cancelled", 1),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_ending_logs_out_and_prints_no_traceback_or_password(settings, tmp_path, ending):
    on_hangup, end, state, status = ENDINGS[ending]
    quantity = 501 + list(ENDINGS).index(ending)
    program = (sys.executable, "-c", CRASHING) if ending == "crash" else HIGHVELD
    options = {"dealer": f'on_hangup = "{on_hangup}"', "program": program, "XDG_STATE_HOME": str(tmp_path)}
    with closing(Workstation(settings, tmp_path, **options)) as desk:
        desk.ready()
        desk.type(f":dismiss all\r:buy {quantity} npn @ 351190\r")
        desk.shows(f"buy {quantity} NPN @ 351190.")
        order_id = [event for event in desk.events() if isinstance(event, OrderReport)][-1].order_id
        desk.type("b")
        end(desk)
        assert desk.exit_status() == status
        desk.until(lambda: desk.tap.times(LOGOUT))
        reports = [event for event in desk.events() if isinstance(event, OrderReport) and event.order_id == order_id]
        assert reports[-1].state == state
        said = desk.output + b"".join(path.read_bytes() for path in tmp_path.glob("**/crash-*.txt"))
        assert b"Traceback" not in desk.output
        assert desk.password.encode() not in said
        assert (b"internal error (ZeroDivisionError)" in desk.output) == (ending == "crash")
        if not ending.endswith("terminal"):
            assert b"\x1b[?1049l" in desk.output
            assert termios.tcgetattr(desk.slave)[3] & termios.ECHO
