"""Bytes typed at a real terminal become exactly the orders meant. NPN's cursor starts on the best bid, 351200."""

import json
import signal
import subprocess
import termios
import time
from contextlib import closing

import pytest

from protocol.model.events import Killed
from screens.stage import KEY_REPEAT
from tests.terminal.rig import BACKSPACE, CTRL_C, DOWN, ENTER, ESC, F12, HEARTBEAT, HIGHVELD, NEW_ORDER, UP, Workstation

BID = 351200

A_KILL = ["MassCancel"] * 4
"""One for shares, and one each for the derivatives' orders, quotes and FX auction."""


@pytest.fixture(scope="module")
def running(settings, tmp_path_factory):
    with closing(Workstation(settings, tmp_path_factory.mktemp("desk"))) as desk:
        desk.ready()
        yield desk


@pytest.fixture
def desk(running):
    running.type(f"{CTRL_C}:resume\r:cancel all\r:dismiss all\r/npn\r")
    running.requests()
    running.until(lambda: " live ╮" not in running.text)
    return running


def kills(desk):
    return sum(isinstance(event, Killed) for event in desk.events())


def pause(desk):
    desk.shows("Keys work again")


def test_keys_lead_to_a_fill_that_export_shows(desk):
    desk.type(f"17S{ENTER}")
    desk.shows("Sold 17 NPN @ 351200")
    command = [*HIGHVELD, "export", "orders", "--format", "json", "--config", desk.config]
    order = json.loads(subprocess.check_output(command).splitlines()[-1])
    assert (order["side"], order["filled"], order["average"], order["state"]) == ("sell", 17, "351200", "filled")


@pytest.mark.parametrize("stalled", [False, True], ids=["running", "stalled"])
def test_twenty_orders_in_one_burst_arrive_exactly_by_every_route(desk, stalled):
    orders = [("buy", 101 + index, BID - 1 - index) for index in range(20)]
    routes = (
        "{down}{quantity}b\r",
        ":buy {quantity} npn @ {price}\r",
        "tb\t{quantity}\t\t{price}\r",
    )
    before = len(desk.tap.times(NEW_ORDER))
    if stalled:
        desk.process.send_signal(signal.SIGSTOP)
    for route in routes:
        desk.type("".join(route.format(down=DOWN, quantity=quantity, price=price) for _, quantity, price in orders))
    if stalled:
        desk.process.send_signal(signal.SIGCONT)
    assert desk.orders() == orders * 3
    desk.until(lambda: len(desk.tap.times(NEW_ORDER)) == before + 60)


def test_keys_stay_in_order_after_a_stop_in_which_a_shell_had_the_terminal(desk):
    desk.process.send_signal(signal.SIGSTOP)
    modes = termios.tcgetattr(desk.slave)
    modes[3] |= termios.ICANON | termios.ECHO
    termios.tcsetattr(desk.slave, termios.TCSANOW, modes)
    desk.process.send_signal(signal.SIGCONT)
    desk.until(lambda: not termios.tcgetattr(desk.slave)[3] & termios.ICANON)
    for key in "".join(f"{quantity}b{ENTER}" for quantity in range(301, 321)):
        desk.type(key)
    assert [quantity for _, quantity, _ in desk.orders()] == list(range(301, 321))


def test_backspace_and_keypad_keys_keep_their_turn(desk):
    desk.type(f"109{BACKSPACE}0b{ENTER}")
    desk.type("29\x081b\n")
    desk.type("\x1bOs\x1bOrb\x1bOM")
    desk.type("\x1b[57400u\x1b[57409u\x1b[57404u\x1b[107;;107u\x1b[98;;98u\x1b[57414u")
    assert [quantity for _, quantity, _ in desk.orders()] == [100, 21, 32, 1500]


def test_esc_is_never_lost_and_never_costs_the_key_behind_it(desk):
    desk.type(f"11b{ESC}{ENTER}")
    desk.type(f":buy 12 npn @ {BID}{ESC}{ENTER}")
    desk.type(f"13s{ESC}150b{ENTER}")
    desk.type(f"14s{ESC}b{ENTER}")
    desk.type(f"15s{ESC}f1002{ENTER}{ESC}{ESC}{DOWN}b{ENTER}")
    desk.type(f":sell{ESC}:buy 16 npn @ {BID}{ENTER}")
    assert desk.orders() == [("buy", 150, BID), ("buy", 14, BID), ("buy", 15, BID - 1), ("buy", 16, BID)]
    desk.type("b")
    desk.shows("account 1002")
    desk.type(ESC)
    desk.shows("Discarded")


def test_held_enter_sends_one_order_and_never_answers_a_warning(desk):
    desk.type("18b" + ENTER * 30)
    assert desk.orders() == [("buy", 18, BID)]
    desk.type(f":buy 19 npn @ {BID + 5}{ENTER}")
    desk.shows("Warning: The price is through the market")
    desk.type(ENTER * 30)
    released = time.monotonic()
    desk.until(lambda: time.monotonic() > released + 3 * KEY_REPEAT)
    assert desk.orders() == []


def test_paste_sends_nothing_anywhere_whatever_it_holds(desk):
    texts = ("5b\r", "buy 5 npn @ 351190\r", f"\x1b[31mred\r{'.' * 40}\r:buy 5 npn @ 351190\r{F12}{ESC}")
    for where in ("5", "5b", "5a\r", ":", "tb\t", "/", "\x10"):
        for text in texts:
            desk.type(f"{where}\x1b[200~{text}\x1b[201~{CTRL_C}")
        assert desk.requests() == [], where
    assert "KILLED" not in desk.text


@pytest.mark.parametrize(("armed", "words"), [(False, "sasol cpi tbs"), (True, "sbk absa s32")])
def test_word_and_enter_never_trades(desk, armed, words):
    desk.type(f"21b{ENTER}")
    assert len(desk.orders()) == 1
    for word in words.split():
        desk.type(f"22a{ENTER}" if armed else f"22{UP}{DOWN}")
        desk.until(lambda: "Keys work again" not in desk.text and ("ARMED" in desk.text) == armed)
        desk.type(word + ENTER)
        pause(desk)
        assert "ARMED" not in desk.text
        assert desk.requests() == [], word


def test_bytes_that_are_not_utf_8_and_unknown_sequences_stop_nothing_and_change_no_quantity(desk):
    desk.type(b"1\x1b[M \xff\xfe2\x1b[<0;5;5M\x1b[?62;22c3b\r")
    assert desk.orders() == [("buy", 123, BID)]
    desk.type(b"4\xff\xc300b\r")
    pause(desk)
    desk.type(f"24b{ENTER}")
    assert desk.orders() == [("buy", 24, BID)]


def test_f12_kills_over_a_dialog(desk):
    desk.type(f"25b{ENTER}")
    desk.shows("1 live ╮")
    desk.type("tb\t26")
    desk.shows("Ticket")
    desk.type(F12 + ENTER)
    desk.until(lambda: "KILLED" in desk.text and " live" not in desk.text)
    assert [type(request).__name__ for request in desk.requests()] == ["NewOrder", *A_KILL]


def test_terminal_that_takes_no_output_holds_up_no_link_and_disarms(desk):
    desk.type(f"27a{ENTER}")
    desk.shows("ARMED")
    before = kills(desk)
    termios.tcflow(desk.slave, termios.TCOOFF)
    try:
        desk.type(DOWN)
        stopped = time.monotonic()
        desk.until(lambda: any(at > stopped + 2 for at in desk.tap.times(HEARTBEAT)))
        desk.type(f"b{UP}{F12}")
        desk.until(lambda: kills(desk) > before)
    finally:
        termios.tcflow(desk.slave, termios.TCOON)
    assert [type(request).__name__ for request in desk.requests()] == A_KILL


def test_tiny_terminal_says_so_and_sends_nothing(desk):
    desk.resize(40, 10)
    desk.shows("too small: 40×10")
    before = kills(desk)
    desk.type(f"28b{ENTER}{F12}")
    desk.until(lambda: kills(desk) > before)
    desk.resize(120, 36)
    desk.shows("KILLED")
    assert [type(request).__name__ for request in desk.requests()] == A_KILL
