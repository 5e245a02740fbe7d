"""Certificates through lost updates and other hands: none is sold twice, and the register is the exchange's."""

import pytest
from msgspec.structs import asdict

from protocol.desk.tables import TABLES
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.datasets.silos import SiloCertificate
from protocol.nutron.datasets.spot import CompletedSpotOrder
from protocol.nutron.depth import Depth
from protocol.nutron.inputs.silos import EditCertificate
from protocol.nutron.outputs import Display, Update
from tests.protocol.desk.silos.depot import Depot
from tests.simulator.grain.day import plain_payloads
from workstation.store.records import rebuild

NUMBER = 700001


@pytest.fixture
def depot(tmp_path):
    with plain_payloads():
        depot = Depot(tmp_path)
        depot.certificate(10, number=NUMBER)
        yield depot


def lose_certificate_updates(depot, monkeypatch):
    def take(piece, rows, now, take=depot.grain._logon._stock.take):
        if not (isinstance(piece, Update) and piece.data_set == SiloCertificate.kind):
            take(piece, rows, now)

    monkeypatch.setattr(depot.grain._logon._stock, "take", take)


def sell(depot, quantity):
    depot.others("buy", quantity, 45)
    assert depot.do(f"offer certificate {NUMBER} {quantity} @ 45").state == "filled"
    depot.settle()


def tender(depot):
    depot.short(10)
    depot.do(f"tender WMAZ MAR27 {NUMBER}")


def replayed(depot, table):
    return list(TABLES[table].rows(rebuild(depot.settings, depot.journal.replay())))


def test_a_reported_sale_counts_before_its_certificate_shows_it(depot, monkeypatch):
    lose_certificate_updates(depot, monkeypatch)
    depot.release(f"report sell 4 certificate {NUMBER} @ 20 with XYZM"), depot.matched()

    assert "only 6 left" in depot.objection(f"offer certificate {NUMBER} 7 @ 45")


def test_a_sale_counts_against_a_certificate_that_was_made_smaller(depot, monkeypatch):
    depot.release(f"certificate edit {NUMBER} quantity=5")
    lose_certificate_updates(depot, monkeypatch)
    sell(depot, 3)

    assert "only 2 left" in depot.objection(f"offer certificate {NUMBER} 3 @ 45")


def test_what_a_split_took_off_is_not_taken_off_again(depot):
    sell(depot, 4)
    depot.faults.run_delivery()
    depot.settle().release(f"certificate edit {NUMBER} quantity=9")

    assert depot.do(f"offer certificate {NUMBER} @ 45").leaves == 9


def test_a_sale_that_only_a_download_shows_has_its_certificate_fetched_too(depot):
    depot.others("buy", 4, 45)
    depot.faults.lose_next_order_updates()
    depot.do(f"offer certificate {NUMBER} 4 @ 45")

    depot.until(lambda: depot.rows("certificates", "remaining") == [(6,)])
    assert depot.truth.certificate(NUMBER).remaining == 6


def test_an_offer_from_another_terminal_keeps_its_certificate(depot):
    depot.faults.place_spot_order("WMAZ", Side.SELL, 4, price(45), NUMBER)

    assert "only 10 left" in depot.settle().objection("amend 1 11")
    assert [row["certificate"] for row in replayed(depot, "orders")] == [NUMBER]
    assert [row["claim"] for row in replayed(depot, "certificates")] == ["on offer in order 1"]


def test_an_order_that_was_renumbered_unheard_is_not_doubled_by_half_a_download(depot):
    depot.faults.place_spot_order("WMAZ", Side.BUY, 4, price(30))
    depot.settle().faults.lose_next_order_updates()
    depot.faults.refuse_next_download(CompletedSpotOrder.kind)
    order = depot.do("amend 1 @ 31")

    depot.until(lambda: not order.pending)
    assert depot.settle().rows("orders", "order", "price") == [(1, "31")]


def test_a_tendered_certificate_is_not_sold_by_agreeing_to_a_report(depot):
    tender(depot)
    depot.faults.report_spot_to_us("WMAZ", Side.SELL, 3, price(30), NUMBER)
    (leg,) = depot.settle().desk.register.waiting

    assert "reserved for tender 1" in depot.objection(f"accept {leg}")
    assert depot.release(f"decline {leg}").state == "done"


def test_a_tendered_certificate_that_is_sold_and_delivered_has_not_been_lodged(depot):
    tender(depot)
    depot.faults.place_spot_order("WMAZ", Side.SELL, 10, price(45), NUMBER)
    depot.others("buy", 10, 45)
    depot.faults.run_delivery()

    assert depot.settle().rows("tenders", "status", "flag") == [
        ("NOT LODGED", f"certificate {NUMBER} has since changed")
    ]


def test_a_withdrawn_tender_has_no_more_interest_in_its_certificates(depot):
    tender(depot)
    depot.do("tender withdraw 1")
    depot.release(f"certificate delete {NUMBER} !")

    assert depot.rows("tenders", "status", "flag") == [("withdrawn", None)]


def test_a_step_stands_though_a_colleague_undid_it_before_we_heard(depot):
    plan = depot.desk.plans.all[depot.submit(f"certificate edit {NUMBER} quantity=5").plans[0]]
    row = depot.truth.certificate(NUMBER).row
    fields = {name: value for name, value in asdict(row).items() if name != "delivery_notice_sequence"}
    depot.faults.send_from_elsewhere("ANN", EditCertificate(**fields | {"quantity": 7}))

    depot.until(lambda: not plan.unanswered)
    assert (plan.state, depot.rows("certificates", "quantity")) == ("done", [(7,)])


def test_the_answer_for_a_spot_market_not_yet_listed_does_not_pass_for_an_update():
    depth = Depth(lambda body, now: None)
    depth.spot_products, shard = {"WMAZ": 1}, depth.shard(1, 0)
    depth.subscribe(0)
    shard.awaited.add("FHR23 WMAZ")
    for name, number in (("B00001WMAZ", 57), ("B00002WMAZ", 58)):
        depth.take(Display(contract=name, global_sequence_number=number, stack_sequence_number=1), 1, 0)

    assert (shard.through, shard.lag.gap) == (57, True)


def test_a_report_that_halted_before_it_was_sent_can_be_finished(depot, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(depot.grain, "has_room_to_spare", lambda now: False)
        depot.do(f"report sell 4 certificate {NUMBER} @ 20 with XYZM")
    depot.restart()

    assert depot.release("finish 1").state == "done"
