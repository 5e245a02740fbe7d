"""`batch` and `export` for deals, against a stocked practice exchange, over real sockets."""

import csv
import io

import pytest

from protocol.venue.nutron.parameters import STOCKED
from tests.workstation.grain_market import open_market

SHARES = "ABC101=50 ABC102=30 ABC107=20"


@pytest.fixture
def market(tmp_path):
    """Deals 1 to 3 are WMAZ, of 100, 40 and 25. Deal 4 is WEAT, and leg 5 is an assignment to us."""
    with open_market(tmp_path / "grain.toml", STOCKED) as market:
        yield market


def test_a_batch_allocates_and_the_back_office_gets_its_tables(run, highveld, market):
    ran = run(f"allocate 1 {SHARES}", "cumulate 2 3", "accept 5", "assign 4 to VAAL", "show clients", "show deals")
    allocated, cumulated, accepted, assigned, clients, deals = ran.rows
    assert ran.status == 0
    assert [(row["account"], row["status"]) for row in allocated["allocations"]] == [
        ("ABC101", "done"),
        ("ABC102", "done"),
        ("ABC107", "done"),
    ]
    by_number = {row["deal"]: row for row in deals["rows"]}
    assert (by_number[cumulated["deal"]]["quantity"], by_number[accepted["deal"]]["origin"]) == (65, "F")
    assert (assigned["leg"] in by_number, len(clients["rows"]), list(clients["rows"][0])[:2]) == (
        False,
        12,
        ["account", "name"],
    )
    assert ran.err.endswith("highveld: 2 deals are still unallocated.\nhighveld: 1 leg is still unmatched.\n")

    assert highveld("export", "deals", "--format", "json", "--config", market.settings).rows == deals["rows"]
    assert ",".join(deals["rows"][0]).startswith("deal,time,symbol,side,quantity,price,account,capacity,origin,")
    header, first, *_ = csv.reader(io.StringIO(highveld("export", "allocations", "--config", market.settings).out))
    assert header[:8] == ["deal", "symbol", "side", "account", "quantity", "price", "value", "status"]
    assert first[:8] == ["1", market.maize, "buy", "ABC101", "50", "3591", "17955000.00", "done"]


def test_a_refused_step_fails_the_line_and_a_later_run_finishes_the_rest(run, market):
    market.faults.refuse_post_trade(2)
    halted, again = run(f"allocate 1 {SHARES}", f"allocate 1 {SHARES}").rows
    assert (halted["ok"], halted["state"], halted["done"], again["ok"]) == (False, "halted", 1, False)
    assert [row["status"] for row in halted["allocations"]] == ["done", "refused", "waiting"]
    (finished,) = run("finish 1").rows
    assert (finished["ok"], finished["state"], finished["done"]) == (True, "done", 3)
    assert set(market.truth.post_trade_references().values()) == {1}


def test_shares_come_from_a_file_or_a_template(run, tmp_path):
    (sheet := tmp_path / "my farms.csv").write_text("\ufeffClient;Lots\r\nabc101;60\r\nABC102;40\r\n", "utf-8")
    (bad := tmp_path / "bad.csv").write_text("deal,account,share\n2,ABC101,50%\n2,ABC199,50%\n")
    lines = [f"allocate 1 from {sheet}", f"allocate from {bad}", f"allocate 3 from {bad}"]
    lines += [
        "template save Farm co-ops ABC103=60% ABC104=rest",
        "show templates",
        "allocate 2 3 template farm co-ops fair",
    ]
    from_file, refused, mismatched, _, templates, from_template = run(*lines).rows
    assert [row["quantity"] for row in from_file["allocations"]] == [60, 40]
    assert refused["error"].startswith("Row 3 of bad.csv: There is no client ABC199.")
    assert "is for deal 2, and you chose deal 3" in mismatched["error"]
    assert templates["rows"] == [{"name": "Farm co-ops", "shares": "ABC103=60% ABC104=rest"}]
    assert [row["quantity"] for row in from_template["allocations"]] == [24, 16, 15, 10]


def test_a_check_sends_and_saves_nothing_and_sees_a_deal_used_twice(run, market, tmp_path):
    lines = [f"allocate 1 {SHARES}", "assign 1 to XYZM", "template save T ABC101=100%", "allocate 2 template T"]
    lines += ["template save T ABC102=100%", "template save T ABC102=100% !"]
    first, second, _, templated, warned, replaced = run(*lines, flags=["--check"]).rows
    assert (warned["ok"], warned["warning"], replaced["ok"]) == (False, True, True)
    assert (first["ok"], first["value"], templated["ok"]) == (True, "35910000.00", True)
    assert "Deal 1 is in plan 1" in second["error"]
    assert (market.truth.post_trade_references(), list(tmp_path.rglob("templates.toml"))) == ({}, [])
