"""The day's totals, and what it leaves unsettled."""

from protocol.desk import loose_ends
from protocol.desk.totals import totals
from protocol.model import events as e
from protocol.venue.nutron.listings import FEW_CONTRACTS
from tests.world import World


def fill(gateway, account, side, quantity, value, status="good"):
    return {
        "gateway": gateway,
        "account": account,
        "side": side,
        "quantity": quantity,
        "value": value,
        "status": status,
    }


def test_totals_leave_out_cancelled_fills_and_never_add_shares_to_contracts():
    fills = [
        fill("equities", "1001", "buy", 100, "0.10"),
        fill("equities", "1002", "buy", 50, "0.20"),
        fill("equities", "1001", "buy", 9, "9.00", "cancelled"),
        fill("grain", "1001", "buy", 2, "700.00"),
        fill("grain", "1001", "sell", 1, "350.00"),
    ]
    positions = [
        {"gateway": "grain", "account": "1001", "realised": "-5.25", "unrealised": None},
        {"gateway": "equities", "account": "1001", "realised": "1.00", "unrealised": "2.50"},
    ]
    rows = totals({"fills": fills, "deals": [], "allocations": [], "positions": positions})
    found = {tuple(row.values())[:4]: tuple(row.values())[4:] for row in rows}
    assert found["fills", "equities", None, "buy"] == (2, 150, "0.30", None, None)
    assert found["fills", None, "1001", "buy"] == (2, None, "700.10", None, None)
    assert found["fills", None, None, "sell"] == (1, 1, "350.00", None, None)
    assert found["deals", None, None, None] == (0, 0, "0.00", None, None)
    assert found["positions", None, None, None] == (2, None, None, "-4.25", "2.50")


def test_an_order_or_a_cancel_with_no_answer_is_in_doubt_and_a_working_order_is_not():
    world = World().ready()
    world.do("buy 100 NPN @ 351100")
    assert loose_ends.unsettled(world.desk) == []
    for line in ("cancel 1", "buy 5 NPN @ 351000"):
        world.faults.swallow_next_request()
        world.do(line)
    assert [line.partition(".")[0] for line in loose_ends.unsettled(world.desk)] == [
        "In doubt: the cancel of order 1, buy 100 NPN @ 351100",
        "In doubt: order 2, buy 5 NPN @ 351000",
    ]
    assert list(loose_ends.worth_knowing(world.desk)) == []


def test_legs_plans_and_breaks_are_unsettled():
    world = World(contracts=FEW_CONTRACTS, shares=False).ready()
    grain = world.exchange.commodities
    wheat = grain.truth.book("WEAT").label
    order = world.do(f"sell 2 {wheat} @ 4100.40")
    world.do(f"sell 1 {wheat} @ 4100.20 !")
    world.do("assign 2 to XYZM")
    grain.faults.refuse_post_trade(2)
    world.do("allocate 1 ABC101=1 ABC102=1")
    world.station.recorder.record(e.PositionStated("ABC103", order.terms.instrument, 0, 4, 0))
    kinds = {line.partition(":")[0] for line in loose_ends.unsettled(world.desk)}
    assert kinds == {"Unallocated", "Unmatched", "Unfinished", "Position break"}
