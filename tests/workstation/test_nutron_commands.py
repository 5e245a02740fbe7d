"""`batch`, `export` and `password --change` against the practice exchange's NUTRON server, over real sockets."""

import io
import sys

import pytest

from tests.protocol.nutron.grain import PASSWORD, gateway_text
from tests.workstation.grain_market import open_market
from tests.workstation.loopback import closed_port, edit

NEW = "Changed42"


@pytest.fixture
def market(tmp_path):
    with open_market(tmp_path / "grain.toml") as market:
        yield market


def test_a_batch_trades_grain_and_its_records_hold_no_password(run, highveld, market, tmp_path):
    changes = ("amend 1 8 @ 3591", "hold 1", "release 1")
    ran = run(f"buy 5 {market.maize} @ 3590", *changes, f"sell 1 {market.wheat} @ 4100.40", "cancel all")
    assert (ran.status, ran.err) == (0, "highveld: 1 deal is still unallocated.\n")
    assert ran.rows == [
        {"ok": True, "order": 1, "state": "working", "filled": 0, "leaves": 5},
        {"ok": True, "order": 1, "state": "working", "filled": 0, "leaves": 8},
        {"ok": True, "order": 1, "state": "suspended", "filled": 0, "leaves": 8},
        {"ok": True, "order": 1, "state": "working", "filled": 0, "leaves": 8},
        {"ok": True, "order": 2, "state": "filled", "filled": 1, "leaves": 0},
        {"ok": True, "cancelled": [1], "live": []},
    ]
    assert [order.state.name for order in market.truth.orders()] == ["CANCELLED", "FILLED"]
    (fill,) = highveld("export", "fills", "--format", "json", "--config", market.settings).rows
    assert (fill["symbol"], fill["price"], fill["unit"], fill["value"]) == (market.wheat, "4100.4", "R/t", "205020.00")
    assert not any(PASSWORD.encode() in path.read_bytes() for path in (tmp_path / "records").iterdir())


def test_a_book_can_be_shown_on_the_first_line(run, market):
    (book,) = run(f"show book {market.wheat}").rows
    assert (book["stale"], book["bids"][0]["price"]) == (False, "4100.4")


def test_a_changed_password_logs_on_and_the_old_one_is_tried_once(run, highveld, market, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{NEW}\n".encode())))
    changed = highveld("password", "commodities", "--change", "--config", market.settings)
    assert (changed.status, "has changed the password" in changed.out) == (0, True)
    refused = run("show orders")
    assert (refused.status, "not tried again" in refused.err, market.truth.conduct.failed_logons) == (1, True, 1)
    edit(market.settings, PASSWORD, NEW)
    assert run("show orders").rows == [{"ok": True, "rows": []}]
    assert not any(secret in "".join((*changed[1:], *refused[1:])) for secret in (PASSWORD, NEW))


def test_a_check_values_grain_and_takes_no_order_off_the_market(run, highveld, market, tmp_path):
    run(f"buy 5 {market.maize} @ 3590")
    edit(market.settings, 'protocol = "nutron"', 'protocol = "nutron"\ncancel_on_disconnect = true')
    (path := tmp_path / "check.txt").write_text(f"buy 2 {market.maize} @ 3589\namend 2 3\nhold 2")
    ran = highveld("batch", path, "--check", "--config", market.settings)
    assert (ran.status, ran.column("ok"), ran.rows[0]["value"]) == (0, [True] * 3, "717800.00")

    (tmp_path / "records" / "journal.sqlite").write_bytes(b"damaged" * 1000)
    ran = highveld("batch", path, "--check", "--config", market.settings)
    assert (ran.status, "without --check" in ran.err) == (1, True)
    assert [order.leaves for order in market.truth.orders()] == [5]


def test_the_mutual_market_cannot_change_gateways_within_a_day(run, market):
    run("show orders")
    edit(market.settings, 'protocol = "nutron"', 'protocol = "nutron"\nmutual = false')
    ran = run("show orders")
    assert (ran.status, "`mutual` for PRAC JAN" in ran.err) == (2, True)


def test_a_kill_can_go_on_without_a_link_that_is_down(run, highveld, market, tmp_path):
    run(f"buy 5 {market.maize} @ 3590")
    (path := tmp_path / "kill.txt").write_text("kill")
    with closed_port() as nowhere:
        other = gateway_text("edm", market=1).replace("127.0.0.1:9021", nowhere)
        market.settings.write_text(market.settings.read_text() + other)
        ran = highveld("batch", path, "--go-on", "--timeout", "2", "--config", market.settings)
    assert (ran.status, "edm gateway is not ready" in ran.err) == (1, True)
    assert ran.rows == [{"ok": True, "cancelled": [1], "live": []}]
