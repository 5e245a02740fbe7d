"""`highveld batch` over real sockets, as a script that reads its answers sees it."""

import socket
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from protocol.desk.tables import TABLES
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.native import admin
from protocol.venue.exchange import Service
from protocol.venue.feed.lines import Line
from protocol.venue.parameters import DEALER, FEED_USER
from tests.workstation.loopback import PATIENCE, closed_port, edit, eventually
from workstation.store.records import lock

RESTING = "buy 100 NPN @ 351100"
PROMISED = {
    "instruments": "symbol name gateway unit tick status",
    "orders": "order time symbol side quantity price filled leaves average state pending ahead account reason",
    "fills": "order time symbol side quantity price account execution_id status",
    "positions": "account symbol quantity average mark realised unrealised",
}


def test_an_order_is_placed_amended_and_cancelled_with_one_answer_a_line(batch, venue):
    ran = batch("# morning", RESTING, "", "AMEND 1 300 @ R3511.10", "wait 0", "cancel 1  # done")
    assert (ran.status, ran.err) == (0, "")
    assert ran.rows == [
        {"ok": True, "order": 1, "state": "working", "filled": 0, "leaves": 100},
        {"ok": True, "order": 1, "state": "working", "filled": 0, "leaves": 300},
        {"ok": True},
        {"ok": True, "order": 1, "state": "cancelled", "filled": 0, "leaves": 0},
    ]
    assert [(order.quantity, order.price) for order in venue.orders] == [(300, price(351_110))]
    assert venue.states == ["cancelled"]


def test_each_table_starts_with_the_promised_columns_and_holds_no_float(batch):
    ran = batch("buy 10 NPN @ 351201", *(f"show {table}" for table in PROMISED))
    for (table, promised), answer in zip(PROMISED.items(), ran.rows[1:], strict=True):
        row = answer["rows"][0]
        assert tuple(row) == TABLES[table].columns
        assert " ".join(row).startswith(promised)
        assert not any(isinstance(value, float) for value in row.values())
    (fill,) = ran.rows[3]["rows"]
    assert (fill["price"], fill["value"], fill["unit"], fill["time"][-6:]) == ("351201", "35120.10", "cents", "+02:00")


def test_a_book_is_shown_best_price_first(batch):
    (book,) = batch("show book npn").rows
    assert list(book) == ["ok", "symbol", "instrument_id", "status", "stale", "bids", "offers"]
    assert (book["symbol"], book["instrument_id"], book["status"], book["stale"]) == ("NPN", 1042, "trading", False)
    assert [level["price"] for level in book["bids"]] == [str(351_200 - tick) for tick in range(10)]
    assert list(book["offers"][0]) == ["price", "quantity", "orders"]


def test_a_failed_line_is_numbered_and_sends_nothing_and_the_rest_go_on(batch, venue):
    bad = ["buy 1,234 NPN @ 351100", "buy 1 NPN @ 3511", "buy 9k NPN @ 351100 !", "x" * 300_000, "buy\0", "cancel 7"]
    ran = batch(*bad, RESTING)
    assert (ran.status, ran.column("line"), len(venue.orders)) == (1, [1, 2, 3, 4, 5, 6, None], 1)
    causes = ["1234 or 1.234", "priced in cents", "max_order_value", "longer than", "control character", "no order 7"]
    assert all(cause in error for cause, error in zip(causes, ran.column("error"), strict=False))


def test_a_warning_fails_the_line_unless_it_ends_in_an_exclamation_mark(batch, venue):
    ran = batch("buy 10 NPN @ 351230", "buy 10 NPN @ 351230 !")
    assert (ran.column("ok"), ran.column("warning"), len(venue.orders)) == ([False, True], [True, None], 1)


def test_a_rejection_and_a_refusal_by_the_exchange_fail_their_lines(batch, venue):
    ran = batch(f"{RESTING} opg", "buy 5 NPN @ 351100", lambda: venue.fault("refuse_next_change"), "amend 2 9")
    assert (ran.status, ran.column("ok")) == (1, [False, True, False])
    assert (ran.column("state"), ran.column("leaves")) == (["rejected", "working", "working"], [0, 5, 5])


def test_stop_on_error_runs_nothing_after_the_first_failure(batch, venue):
    venue.cancel_on_hangup()
    ran = batch(RESTING, "bye 1 NPN", "cancel 1", flags=["--stop-on-error"])
    assert (ran.status, ran.column("ok"), venue.states) == (1, [True, False], ["working"])
    assert "1 order will stay live" in ran.err


def test_check_values_each_line_as_if_the_earlier_ones_rested_and_sends_none(batch, venue):
    venue.add("[limits]\nmax_position = 150")
    ran = batch(
        RESTING, "buy 99 NPN @ 351100", "cancel 1", "buy 99 NPN @ 351100", "wait 999", "kill", flags=["--check"]
    )
    assert (ran.status, ran.column("ok")) == (1, [True, False, True, True, True, True])
    assert ran.rows[0]["value"] == "351100.00"
    assert "position limit" in ran.rows[1]["error"]
    assert venue.orders == []
    assert batch(RESTING).rows[0]["order"] == 1


def test_a_kill_outlasts_the_run_until_resume(batch, venue):
    assert batch(RESTING, "kill").rows[1] == {"ok": True, "cancelled": [1], "live": []}
    ran = batch("sell 1 SOL @ 11900", "resume", "sell 1 SOL @ 11900")
    assert (ran.column("ok"), venue.states) == ([False, True, True], ["cancelled", "working"])


def test_silence_answers_in_doubt_with_the_orders_number_and_it_is_not_sent_again(batch, venue):
    ran = batch(lambda: venue.fault("lose_next_answer"), RESTING)
    assert (ran.status, ran.column("ok"), ran.column("state"), ran.column("order")) == (1, [False], ["in doubt"], [1])
    assert [row["state"] for row in batch("show orders").rows[0]["rows"]] == venue.states == ["working"]


def test_an_amend_that_waited_behind_one_in_doubt_is_answered_truly(batch, venue):
    ran = batch(RESTING, lambda: venue.fault("swallow_next_request"), "amend 1 200", "amend 1 300")
    assert (ran.column("ok"), ran.column("state")) == ([True, False, True], ["working", "in doubt", "working"])
    assert venue.orders[0].quantity == 300


def test_links_reconnect_while_it_waits_for_input(batch, venue):
    def cut():
        venue.fault("cut_gateway")
        eventually(lambda: venue.conduct.logons == 2)

    ran = batch(cut, "reconnect gateways.equities", RESTING, "reconnect nowhere")
    assert ran.column("ok") == [True, True, False]
    assert "disconnected" in ran.err.lower()


def test_what_the_dealer_did_not_ask_for_is_told_once_on_standard_error(batch, venue):
    venue.fault("place_order", "NPN", Side.BUY, 77, price(351_100))
    assert "not sent from here" in batch("cancel 1").err
    assert batch("wait 0").err == ""


def test_limits_change_between_lines_and_a_broken_file_keeps_the_old_ones(batch, highveld, venue):
    ran = batch(
        lambda: venue.add("[limits]\nmax_order_quantity = 10"),
        RESTING,
        lambda: edit(venue.settings, "quantity = 10", "quantity = lots"),
        RESTING,
        RESTING,
        lambda: edit(venue.settings, "quantity = lots", "quantity = 100"),
        RESTING,
    )
    assert ran.column("ok") == [False, False, False, True]
    assert ran.err.count("The old limits stay in force") == 1
    audit = highveld("export", "audit", "--config", venue.settings, "--format", "json").column("text")
    assert [text for text in audit if text.startswith("Limits changed")] == [
        "Limits changed: limits.max_order_quantity from 1000000 to 10",
        "Limits changed: limits.max_order_quantity from 10 to 100",
    ]


def test_opening_positions_are_loaded_and_outlast_the_run(batch, tmp_path):
    path = tmp_path / "opening book.csv"
    path.write_text("account,symbol,quantity,average\n1001,NPN,-40,351300\n")
    assert batch(f"positions {path}", "positions absent.csv").column("ok") == [True, False]
    (position,) = batch("show positions").rows[0]["rows"]
    assert (position["quantity"], position["average"]) == (-40, "351300")


def test_while_not_recording_only_cancels_go_and_the_run_fails(batch, venue):
    def seize():
        rival.append(sqlite3.connect(venue.records / "journal.sqlite", timeout=PATIENCE, check_same_thread=False))
        rival[0].execute("BEGIN IMMEDIATE")

    rival = []
    ran = batch(RESTING, seize, "buy 5 NPN @ 351100", "cancel 1")
    rival[0].close()
    assert (ran.status, ran.column("ok"), venue.states) == (1, [True, False, True], ["cancelled"])
    assert "NOT RECORDING" in ran.rows[1]["error"]
    assert "NOT RECORDING" in ran.err
    assert [row["state"] for row in batch("show orders").rows[0]["rows"]] == ["cancelled"]


def test_no_password_reaches_the_records_or_the_output(batch, highveld, venue):
    said = [*batch(RESTING, "show orders")[1:], highveld("export", "audit", "--config", venue.settings).out]
    everything = "".join(said).encode() + b"".join(path.read_bytes() for path in venue.records.iterdir())
    assert DEALER.comp_id.encode() in everything
    assert not any(user.password.reveal().encode() in everything for user in (DEALER, FEED_USER))


def test_a_second_writer_is_refused_before_it_connects_and_told_who_holds_the_records(batch, venue):
    with lock(venue.records):
        ran = batch(RESTING)
    assert (ran.status, ran.out, venue.conduct.logons) == (1, "", 0)
    assert f"in use by {(venue.records / 'holder').read_text()}" in ran.err


@pytest.mark.parametrize(("content", "said"), [(None, "Cannot read"), (b"PK\3\4\0\0\nkill\n", "not a text file")])
def test_a_missing_or_binary_file_is_refused_before_it_connects(highveld, venue, tmp_path, content, said):
    path = tmp_path / "orders.xlsx"
    if content:
        path.write_bytes(content)
    ran = highveld("batch", path, "--config", venue.settings)
    assert (ran.status, ran.out, venue.conduct.logons) == (2, "", 0)
    assert said in ran.err


@pytest.mark.parametrize(("right", "wrong"), [(DEALER.password.reveal(), "Mistaken9"), (DEALER.comp_id, "NOBODY")])
def test_a_refused_logon_is_tried_once_and_ends_the_run_at_once(batch, venue, right, wrong):
    edit(venue.settings, right, wrong)
    ran = batch(RESTING, flags=["--timeout", "600"])
    assert (ran.status, ran.out, venue.conduct.failed_logons) == (1, "", 1)
    assert all(text in ran.err for text in ("equities gateway", "`comp_id` and the password", "Nothing was sent"))
    assert "Mistaken9" not in ran.err


def test_an_unreachable_gateway_is_named_when_the_time_is_up(batch, venue):
    with closed_port() as address:
        edit(venue.settings, venue.addresses[Service.GATEWAY], address)
        ran = batch(RESTING, flags=["--timeout", "1"])
    assert (ran.status, ran.out) == (1, "")
    assert f"The equities gateway is not ready after 1 s: cannot reach {address}" in ran.err


def test_a_run_that_never_got_ready_cancels_nothing_on_its_way_out(batch, venue):
    batch(RESTING)
    venue.cancel_on_hangup()
    edit(venue.settings, FEED_USER.password.reveal(), "Mistaken9")
    ran = batch("cancel 1")
    assert (ran.status, venue.states) == (1, ["working"])
    assert "The equities feed is not ready" in ran.err


def test_a_feed_on_ports_in_use_says_so(batch, venue):
    with socket.socket(type=socket.SOCK_DGRAM) as one, socket.socket(type=socket.SOCK_DGRAM) as other:
        for rival, line in zip((one, other), Line, strict=True):
            rival.bind(("127.0.0.1", int(venue.addresses[line].partition(":")[2])))
        ran = batch(RESTING, flags=["--timeout", "0.5"])
    assert (ran.status, venue.orders) == (1, [])
    assert "is another program listening there?" in ran.err


@contextmanager
def gateway_that_says(reply):
    """Its address, and all that it was sent on its first connection."""

    def serve():
        with closing(listener.accept()[0]) as connection:
            heard.extend(connection.recv(4096))
            connection.sendall(reply)
            while data := connection.recv(4096):
                heard.extend(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        heard, thread = bytearray(), threading.Thread(target=serve, daemon=True)
        thread.start()
        yield f"127.0.0.1:{listener.getsockname()[1]}", heard
        thread.join(PATIENCE)


@pytest.mark.parametrize("reply", [b"HTTP/1.1 400 Bad Request\r\n", b"\x02\0\0", b"\x02\x02\0B\0"])
def test_a_malformed_frame_is_named_and_nothing_follows_the_logon(batch, venue, reply):
    with gateway_that_says(reply) as (address, heard):
        edit(venue.settings, venue.addresses[Service.GATEWAY], address)
        ran = batch(RESTING)
    assert (ran.status, ran.out) == (1, "")
    assert f"{address} sent a malformed message" in ran.err
    assert (heard[3], len(heard)) == (admin.Logon.kind, 3 + heard[1])


def test_the_secondary_address_is_used_only_when_asked_for(batch, venue):
    assert "no `secondary` address" in batch(RESTING, flags=["--secondary"]).err
    real_time, recovery = venue.addresses[Service.GATEWAY], venue.addresses[Service.GATEWAY_RECOVERY]
    with closed_port() as dead:
        edit(
            venue.settings, f'"{real_time}"', f'"{dead}"\nsecondary = "{real_time}"\nsecondary_recovery = "{recovery}"'
        )
        assert batch(RESTING, flags=["--secondary"]).status == 0
