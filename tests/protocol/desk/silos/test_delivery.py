"""Delivery cover, the flags before a delivery month, and tenders."""

import csv
from datetime import date
from itertools import combinations
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.desk.parting import what_is_left_undone
from protocol.desk.silos import cover, rows
from protocol.desk.silos.store import Calendar, NoticeDays
from protocol.model import events as e
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.desk.silos.depot import Depot
from workstation.store.records import rebuild

CLOSED = "its short has since been closed"
COVER = ("symbol", "position", "ready", "tendered", "deliverable", "offered", "shortfall")


def covers(depot, account):
    return [row[1:] for row in depot.rows("cover", "account", *COVER) if row[0] == account]


def listed(depot):
    with (depot.folder / "tender-2027-01-12-1.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_only_a_free_verified_certificate_of_that_client_and_product_is_cover(depot):
    depot.short(30, "ABC102")
    offered, lodged = depot.certificate(3, "ABC102"), depot.certificate(5, "ABC102")
    depot.certificate(8, "ABC102"), depot.certificate(9, "ABC102", "N"), depot.certificate(9, "ABC103")
    depot.certificate(9, "ABC102", basis="WEAT")
    depot.do(f"offer certificate {offered} @ 45"), depot.faults.lodge([lodged])
    assert covers(depot.settle(), "ABC102") == [("WMAZ MAR27", -30, 5, 0, 8, 3, 17)]


def test_a_certificate_covers_the_nearest_short_first_and_only_once(depot):
    depot.short(6, "ABC102"), depot.short(6, "ABC102", "WMAZ MAY27"), depot.certificate(10, "ABC102")
    assert covers(depot, "ABC102") == [("WMAZ MAR27", -6, 0, 0, 6, 0, 0), ("WMAZ MAY27", -6, 0, 0, 4, 0, 2)]


@pytest.mark.parametrize(
    ("today", "days", "flag"),
    [
        (date(2027, 2, 18), None, ""),
        (date(2027, 2, 19), None, "expiry month in 10 days"),
        (date(2027, 3, 22), None, "expires tomorrow"),
        (date(2027, 2, 16), (26, 22), "first notice in 10 days"),
        (date(2027, 3, 2), (26, 22), "last notice in 20 days"),
        (date(2027, 3, 23), (26, 22), "past the last notice day"),
    ],
)
def test_a_position_is_flagged_as_delivery_nears(today, days, flag):
    notices = {"WMAZ MAR27": NoticeDays(date(2027, 2, days[0]), date(2027, 3, days[1]))} if days else {}
    desk = SimpleNamespace(day=today, store=SimpleNamespace(calendar=Calendar(notices=notices)))
    assert cover.flag(desk, SimpleNamespace(symbol="WMAZ MAR27", expiry=date(2027, 3, 23))) == flag


def test_longs_and_shorts_near_delivery_raise_one_notice(depot):
    depot.short(6, "ABC102"), depot.stock(3)
    assert depot.rows("cover", "first_notice", "last_notice", "flag") == [(None, None, None)] * 2
    depot.desk.store.calendar = Calendar(warn_days=60)
    depot.run(11, tick=0.5)
    assert depot.notices.count("expiry month in 48 days), with 1 long position and 1 short one open") == 1


@given(st.lists(st.integers(1, 12), max_size=7), st.integers(0, 40))
def test_the_certificates_chosen_come_as_near_to_the_short_as_any_could(sizes, short):
    certificates = [SimpleNamespace(particulars=SimpleNamespace(quantity=size)) for size in sizes]
    sums = {sum(some) for count in range(len(sizes) + 1) for some in combinations(sizes, count)}
    assert sum(each.particulars.quantity for each in cover.choose(certificates, short)) == max(
        sums & {*range(short + 1)}
    )


def test_a_tender_is_a_file_that_is_not_lodged_and_sends_nothing(depot):
    depot.short(12, "ABC102")
    first, _, third = (depot.certificate(size, "ABC102") for size in (5, 6, 7))
    said = len(depot.said)
    outcome = depot.submit("tender WMAZ MAR27 for ABC102")
    future = depot.desk.market.mark(depot.desk.market.find("WMAZ MAR27").key)
    assert (outcome.review.value, len(depot.said)) == ((future - price(245)) * 1200, said)
    assert [(row["status"], int(row["certificate"]), row["tons"]) for row in listed(depot)] == [
        ("NOT LODGED", first, "500"),
        ("NOT LODGED", third, "700"),
    ]
    assert "Tenders NOT LODGED with the exchange: 1." in what_is_left_undone(depot.desk)


def test_a_tender_reserves_over_a_restart_and_a_night_until_the_notice_shows(depot):
    depot.short(10)
    number = depot.certificate()
    depot.do(f"tender WMAZ MAR27 {number}")
    for _ in range(2):
        depot.restart(away=86_400)
        assert "reserved for tender 1" in depot.objection(f"offer certificate {number} @ 45")
    depot.faults.lodge([number])
    assert "Tender 1 has been lodged" in depot.settle().notices
    assert ([row["status"] for row in listed(depot)], depot.desk.store.reserved) == (["lodged"], {})


def test_a_tender_whose_certificate_changes_is_flagged_and_can_be_withdrawn(depot):
    depot.short(10)
    depot.do(f"tender WMAZ MAR27 {(number := depot.certificate())}")
    depot.faults.set_certificate_status(number, "E")
    assert "Tender 1 is wrong" in depot.settle().notices
    depot.do("tender withdraw 1")
    assert ([row["status"] for row in listed(depot)], depot.desk.store.reserved) == (["withdrawn"], {})


def test_only_what_is_left_of_a_tendered_certificate_is_cover(depot):
    depot.short(10)
    depot.do(f"tender WMAZ MAR27 {(number := depot.certificate())}")
    depot.faults.place_spot_order("WMAZ", Side.SELL, 3, price(30), number)
    depot.others("buy", 3, 30)
    assert covers(depot, "PRAC") == [("WMAZ MAR27", -10, 0, 7, 0, 0, 3)]


def test_withdrawing_a_tender_leaves_what_was_lodged_as_lodged(depot):
    depot.short(14)
    first, second = depot.certificate(8), depot.certificate(6)
    depot.do(f"tender WMAZ MAR27 {first} {second}")
    depot.faults.lodge([first]), depot.settle().faults.run_delivery()
    assert depot.settle().rows("tenders", "status", "flag") == [("lodged", None), ("NOT LODGED", None)]
    depot.do("tender withdraw 1")
    assert [row["status"] for row in listed(depot.restart())] == ["lodged", "withdrawn"]
    assert "tender 1: lodged" in str(rows.history(depot.desk, first))


def test_a_tender_is_flagged_for_as_long_as_it_is_for_more_than_is_short(depot):
    depot.short(10)
    for size in (6, 4):
        depot.do(f"tender WMAZ MAR27 {depot.certificate(size)}")
    depot.stock(3)
    assert depot.rows("tenders", "flag") == [
        (None,),
        ("it would deliver 4 contracts, and the short has 1 left to meet",),
    ]
    depot.stock(7)
    assert (listed(depot)[0]["flag"], depot.restart().notices.count("is wrong")) == (CLOSED, 2)
    assert rebuild(depot.settings, depot.journal.replay()).store.tenders[1].flag == CLOSED
    depot.short(6), depot.do("tender withdraw 2")
    assert (listed(depot)[0]["flag"], "is wrong" in depot.notices) == ("", False)


def test_a_tender_is_not_flagged_while_a_new_days_positions_are_on_their_way(depot):
    depot.short(10)
    depot.do(f"tender WMAZ MAR27 {depot.certificate()}")
    depot.restart(away=86_400).settle()
    assert not [each for each in depot.station.entries(0, 1000) if isinstance(each.event, e.TenderFlagged)]


def test_notice_days_for_a_contract_that_is_not_listed_raise_one_notice(depot):
    depot.wires.cut(), depot.start()
    depot.desk.store.calendar = Calendar(
        notices=dict.fromkeys(("WMAZ MAR27", "WMZA MAR27", "WMAZ MRA27"), NoticeDays())
    )
    assert depot.ready().settle().notices.count("no grain future WMAZ MRA27 or WMZA MAR27, so") == 1


def test_a_tender_that_cannot_be_written_says_where_else_to_get_it(depot):
    depot.short(10)
    (blocked := depot.folder / "a file").touch()
    depot.station.tender_files.folder = blocked / "tenders"
    depot.do(f"tender WMAZ MAR27 {depot.certificate()}")
    assert "highveld export tenders" in depot.notices


def test_yesterdays_notices_are_shown_beside_todays(depot):
    for _ in range(2):
        depot.short(10)
        depot.faults.lodge([depot.certificate()])
        days = [row[0] for row in depot.settle().rows("notices", "noticed")]
        depot.restart(away=86_400)
    assert days == ["2027-01-13", "2027-01-12"]


@pytest.fixture(scope="module")
def refusing(tmp_path_factory):
    depot = Depot(tmp_path_factory.mktemp("tenders"))
    depot.short(15)
    for number, (account, status, basis) in enumerate(
        [("PRAC", "V", "WMAZ")] * 2 + [("ABC102", "V", "WMAZ"), ("PRAC", "N", "WMAZ"), ("PRAC", "V", "WEAT")], 700001
    ):
        depot.certificate(10, account, status, basis, number=number)
    return depot


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tender WMAZ MAR27", "a certificate's number"),
        ("tender WMAZ MAR27 700001 700002", "20 contracts, and PRAC has only 15 short"),
        ("tender WMAZ MAY27 700001", "has no short WMAZ MAY27"),
        ("tender WMAZ MAR27 700001 700003", "different accounts'"),
        ("tender WMAZ MAR27 700004", "not verified"),
        ("tender WMAZ MAR27 700005", "is for WEAT"),
        ("tender WMAZ MAR27 for ABC102", "has no short"),
        ("tender withdraw 1", "no tender 1"),
    ],
)
def test_a_bad_tender_is_refused_with_the_cause(refusing, line, words):
    assert words in refusing.objection(line)
