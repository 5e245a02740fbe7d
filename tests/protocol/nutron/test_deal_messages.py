"""What each verb for deals puts on the wire. Offsets and sizes are counted from the specification's tables."""

import struct

import pytest

from protocol.nutron.framing import split
from tests.protocol.desk.deals.office import NEW_CLIENT, Office, double
from tests.protocol.nutron.grain import text

REPORT = {
    "single leg": (4, 1),
    "member": (32, 6),
    "dealer": (38, 4),
    "principal": (42, 8),
    "side": (50, 1),
    "quantity": (52, 4),
    "contract": (56, 20),
    "rate": (76, 8),
    "reference": (84, 10),
    "counterparty": (116, 8),
    "assign sequence": (124, 4),
    "origin": (128, 1),
    "reason": (138, 1),
    "price": (143, 8),
    "future price": (220, 8),
    "position": (249, 4),
    "roll price": (253, 8),
    "capacity": (287, 1),
}
"""7.4.5"""


def whole(number):
    return struct.pack("<i", number)


@pytest.fixture
def office():
    return Office()


def sent(office, line, kind):
    """The last message's body, and the reference that it was sent under."""
    plan = office.release(line)
    return split(office.sent(kind)[-1])[1], plan.runs[0].steps[-1].reference


def name(office, symbol):
    return text(office.truth.book(symbol).contract, 20)


def assert_report(body, expected):
    assert len(body) == 298
    assert {field: body[REPORT[field][0] :][: REPORT[field][1]] for field in expected} == expected


def test_a_split(office):
    office.stock(5, "3593.40")
    sequence = office.truth.deals()[0].sequence
    body, reference = sent(office, "allocate 1 ABC101/FARM1=5", 22)
    parts = [whole(sequence), whole(5), text("ABC101", 8), text("JAN", 4), double("3593.40"), text("FARM1", 6)]
    assert body == b"".join([*parts, text(reference, 10), name(office, "WMAZ"), bytes(10)])


def test_a_cumulation_and_then_a_split_at_every_bit_of_its_average(office):
    office.stock(1, "3590"), office.stock(2, "3591")
    first, second = (deal.sequence for deal in office.truth.deals())
    body, _ = sent(office, "cumulate 1 2", 24)
    assert body == struct.pack("<h", 2) + name(office, "WMAZ") + whole(first) + whole(second) + bytes(392)
    body, _ = sent(office, "allocate 3 ABC101=3", 22)
    assert body[20:28] == struct.pack("<d", 10772 / 3) != double("3590.66666667")


@pytest.mark.parametrize(
    ("line", "kind", "own"),
    [
        ("assign 1 to XYZM", 64, {"counterparty": text("XYZM", 8)}),
        ("tripartite 1 to XYZ201", 62, {"counterparty": text("XYZ201", 8)}),
        ("correct 1 to ABC102", 29, {"counterparty": text("ABC102", 8), "reason": b"L"}),
        ("correct 1 to PRAC", 29, {"principal": text("PRAC", 8), "counterparty": text("ABC101", 8), "reason": b"L"}),
        ("void 1 !", 29, {"side": b"B", "origin": b"V", "counterparty": bytes(8)}),
    ],
)
def test_a_message_about_a_deal_repeats_its_details(office, line, kind, own):
    office.stock(7, "3593.40", side="sell", account="ABC101")
    details = {"assign sequence": whole(office.truth.deals()[0].sequence), "quantity": whole(7), "side": b"S"}
    details |= {"principal": text("ABC101", 8), "member": text("PRAC", 6), "dealer": text("JAN", 4), "capacity": b"A"}
    details |= {"contract": name(office, "WMAZ"), "price": double("3593.40"), "rate": double("3593.40")}
    body, reference = sent(office, line, kind)
    assert_report(body, details | own | {"reference": text(reference, 10)})


def test_a_reported_option_has_its_volatility_as_the_rate(office):
    line = "report sell 9 WMAZ MAR27 3600 C @ 121 vol 22.5 future 3593.20 with VAAL single unconfirmed principal"
    expected = {"single leg": b"\1", "side": b"s", "quantity": whole(9), "rate": double("22.5"), "price": double("121")}
    assert_report(sent(office, line, 28)[0], expected | {"future price": double("3593.20"), "capacity": b"P"})


def test_a_roll_names_the_later_month_with_the_side_of_the_current_one(office):
    office.stock(9, side="sell")
    body, _ = sent(office, "roll 6 WMAZ MAR27 @ 3593 to MAY27 @ 3601 with XYZM", 115)
    expected = {"contract": name(office, "WMAZ MAY27"), "side": b"B", "quantity": whole(6), "price": double("3593")}
    assert_report(body, expected | {"roll price": double("3601")})
    assert body[249:253] != bytes(4)


@pytest.mark.parametrize(("verb", "kind"), [("accept", 40), ("decline", 30)])
def test_a_leg_is_answered_by_its_sequence_and_contract(office, verb, kind):
    office.incoming("assign")
    sequence = office.truth.legs()[0].sequence
    assert sent(office, f"{verb} 1", kind)[0] == whole(sequence) + name(office, "WMAZ")


def test_an_edit_starts_as_a_report_does_and_not_as_the_row_did(office):
    office.incoming("report")
    sequence = office.truth.legs()[0].sequence
    body, _ = sent(office, "edit 1 @ 3593", 26)
    assert body[:12] == whole(sequence) + bytes(8)
    assert_report(body, {"price": double("3593"), "rate": double("3593"), "counterparty": text("XYZM", 8)})


@pytest.mark.parametrize(("verb", "kind", "action"), [("exercise", 31, 0), ("abandon", 33, 2)])
def test_an_option_is_closed_by_a_count_as_a_double(office, verb, kind, action):
    option = office.desk.market.find("WMAZ MAR27 3600 C").code
    office.stock(9, "120", option, account="ABC101")
    body, reference = sent(office, f"{verb} 4 WMAZ MAR27 3600 C for ABC101 !", kind)
    parts = [double("4"), text("JAN", 4), text(reference, 10), text("ABC101", 8), text(option, 20)]
    assert body == b"".join([*parts, struct.pack("<h", action), bytes(10)])


def test_a_cfd(office):
    line = "cfd sell 100 NPN @ 3512.30 expiry 2027-03-18 rate SABOR spread -2.5 for ABC101 with XYZM"
    body, reference = sent(office, line, 173)
    assert (len(body), body[20:32], body[-2:]) == (203, struct.pack("<3i", 2027, 3, 18), b"A\1")
    parts = [text("PRAC", 6), text("JAN", 4), text("ABC101", 8), b"S", whole(100), text("NPN", 30), text("SABOR", 30)]
    parts += [double("-2.5"), double("3512.30"), text(reference, 10), bytes(6), text("XYZM", 8), whole(0)]
    assert body[38:165] == b"".join(parts)


def test_a_right_and_a_limit(office):
    assert sent(office, "dealer deny ANN 22", 7)[0] == whole(0) + text("PRAC", 6) + text("ANN", 4) + whole(22) + bytes(
        3
    )
    body, _ = sent(office, "dealer limit ANN AGRIF WMAZ screen=1 options=2 reported=3", 6)
    named = whole(0) + text("PRAC", 6) + text("ANN", 4) + text("AGRIF", 10) + text("WMAZ", 5)
    assert body == named + double("1") + double("2") + double("3")


def test_a_client_is_created_verified_and_given_a_factor(office):
    body, _ = sent(office, NEW_CLIENT, 102)
    assert (len(body), body[:8], body[12:18], body[118:169]) == (
        882,
        bytes(8),
        text("PRAC", 6),
        text("Dusty Acre Farms", 51),
    )
    body, _ = sent(office, "client verify ABC113", 124)
    assert body[4:] == text("ABC113", 8) + b"\1" + text("PRAC", 6)
    factor, _ = sent(office, "client factor ABC113 WMAZ 150", 150)
    assert (factor[4:8], factor[12:]) == (body[:4], double("150"))
