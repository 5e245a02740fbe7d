"""What each verb for silos puts on the wire. Offsets and sizes are counted from the specification's tables."""

import struct

import pytest

from protocol.nutron.framing import split
from tests.protocol.desk.deals.office import double
from tests.protocol.desk.silos.depot import ADD, AT_REITZ, Depot
from tests.protocol.nutron.grain import text


@pytest.fixture
def depot(tmp_path):
    return Depot(tmp_path)


def whole(*numbers):
    return struct.pack(f"<{len(numbers)}i", *numbers)


def last(depot, kind):
    return split(depot.sent(kind)[-1])[1]


def test_a_certificate_is_added_as_not_verified_and_then_resent_to_verify_and_delete(depot):
    depot.release(f"{ADD} depositor=Dusty Acre")
    added, row = last(depot, 129), depot.truth.certificate(700123).row
    contract = text(depot.truth.book("WMAZ").contract, 20)
    lists = row.silo_owner_sequence, row.silo_location_sequence, 0, row.instrument_sequence, row.grade_sequence
    assert added[:40] == whole(0, 700123, *lists, row.origin_sequence, 1, row.client_sequence)
    dates = whole(5, 2027, 3, 1) + b"\1" + whole(2026, 12, 1)
    assert added[40:] == b"N" + dates + text("Dusty Acre", 50) + contract + b"\0" + whole(5) + bytes(18)

    depot.release("certificate verify 700123")
    assert last(depot, 129) == whole(row.certificate_sequence) + added[4:40] + b"V" + added[41:]
    depot.release("certificate edit 700123 quantity=7")
    assert (last(depot, 131)[:8], last(depot, 131)[40:45]) == (whole(row.certificate_sequence, 700123), b"V" + whole(7))
    depot.release("certificate delete 700123")
    assert last(depot, 136)[4:8] == whole(700123)


def test_an_order_names_its_contract_only_once_there_is_one(depot):
    number = depot.certificate(10, "ABC101")
    bid = depot.do(f"bid 5 {AT_REITZ} @ -12 ioc")
    where = text("WMAZ", 20) + text("REITZ", 11) + text("WM1", 6) + text("ZA", 4)
    terms = b"\0B" + double("-12") + whole(5) + text("PRAC", 8) + b"\1" + text(bid.first_id, 10)
    rest = text("JAN", 4) + whole(0) + text("PRAC", 6) + bytes(20) + b"A" + bytes(10)
    assert last(depot, 57) == bytes(24) + where + terms + rest

    depot.others("buy", 1, 0)
    depot.do(f"offer certificate {number} @ 45 deliver-today")
    sold = b"\1S" + double("45") + whole(10) + text("ABC101", 8)
    assert last(depot, 57)[:87] == text("B00001WMAZ", 20) + whole(number) + where + sold


def test_every_grain_product_is_subscribed_to_for_spot_by_a_number_of_zero(depot):
    assert all(text(name, 20) in b"".join(depot.sent(99)) for name in ("B00000WMAZ", "B00000WEAT"))


def test_a_reported_sale_names_its_certificate_and_its_market(depot):
    number = depot.certificate()
    depot.release(f"report sell 4 certificate {number} @ 20 with VAAL")
    body = last(depot, 166)
    where = text("REITZ", 11) + text("WM1", 5) + text("ZA", 4) + text("WMAZ", 20)
    assert body[:68] == whole(0, number) + bytes(20) + where
    assert body[98:119] == text("PRAC", 8) + b"S" + whole(4) + double("20")
