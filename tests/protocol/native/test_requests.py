"""Each order line, to the byte. Offsets and coded values are the specification's (6.5), never the encoder's."""

import pytest

from protocol.layout import DoesNotFitError
from protocol.model.price import price
from protocol.native.translate import Sender, to_message
from tests.protocol.desk.bench import NPN, Bench
from tests.protocol.native.wire import cents, frame, le

TRADER = b"GR1_001215"
FIRST, SECOND, THIRD = b"TEST00000001", b"TEST00000002", b"TEST00000003"
NO_PRICE = bytes(8)


def on_the_wire(request, *, cancel_on_disconnect=False):
    return to_message(request, Sender(TRADER.decode(), cancel_on_disconnect)).encode()


BUY_500_NPN = {
    4: FIRST,
    24: le(1042, 4),
    28: TRADER,
    45: b"1001",
    55: b"\x02",
    74: b"\x01",
    75: le(500, 4),
    79: le(500, 4),
    87: cents(351_230),
    103: b"\x03",
    105: b"\x01",
}
PEGGED = {55: le(50, 1), 79: le(0, 4), 83: le(100, 4), 87: NO_PRICE}
TIMES_IN_FORCE = {"day": 0, "gtc": 1, "ioc": 3, "fok": 4, "opg": 5, "gfa": 9, "atc": 10, "cpx": 12, "gfx": 51}

NEW_ORDERS = {
    "buy 500 NPN @ 351230": {},
    "buy 500 NPN @ R3512.30 ref PRIVATE": {},
    "sell 500 NPN @ 351230 for 9876543210 principal": {74: b"\x02", 45: b"9876543210", 103: b"\x02"},
    "buy 500 NPN market": {55: b"\x01", 87: NO_PRICE},
    "buy 500 NPN stop 351200": {55: b"\x03", 87: NO_PRICE, 95: cents(351_200)},
    "buy 500 NPN @ 351230 stop 351200": {55: b"\x04", 95: cents(351_200)},
    "buy 500 NPN peg mid min 100": PEGGED | {107: le(50, 1)},
    "buy 500 NPN peg bid min 100": PEGGED | {107: le(51, 1)},
    "sell 500 NPN peg offer min 100": PEGGED | {74: b"\x02", 107: le(52, 1)},
    "buy 500 NPN @ 351230 peg mid min 100": PEGGED
    | {55: le(51, 1), 87: cents(351_230), 95: cents(351_230), 107: le(50, 1)},
    "buy 500 NPN @ 351230 show 50": {79: le(50, 4)},
    "buy 500 NPN @ 351230 eod": {106: b"\x02"},
    "buy 500 NPN @ 351230 gdx": {56: le(50, 1), 79: le(0, 4)},
    "buy 500 NPN @ 351230 gtd 2027-01-29": {56: b"\x06", 57: b"20270129"},
    "buy 500 NPN @ 351230 gtt 15:30": {56: b"\x08", 57: b"20270112-13:30:00"},
    **{f"buy 500 NPN @ 351230 {word}": {56: le(code, 1)} for word, code in TIMES_IN_FORCE.items()},
}


@pytest.mark.parametrize("line", NEW_ORDERS)
def test_a_new_order(line):
    assert on_the_wire(Bench().ask(line)) == frame(b"D", 108, BUY_500_NPN | NEW_ORDERS[line])


def test_cancel_on_disconnect_is_a_flag_on_each_order():
    request = Bench().ask("buy 500 NPN @ 351230")
    assert on_the_wire(request, cancel_on_disconnect=True) == frame(b"D", 108, BUY_500_NPN | {104: b"\x01"})


AS_IT_WAS = {
    4: SECOND,
    24: FIRST,
    44: b"O1",
    56: le(1042, 4),
    60: TRADER,
    77: b"1001",
    87: b"\x02",
    106: b"\x01",
    107: le(1000, 4),
    111: le(1000, 4),
    119: cents(351_230),
    135: b"\x01",
}


@pytest.mark.parametrize(
    ("terms", "change", "placed"),
    [
        ("@ 351230", "700", {107: le(700, 4), 111: le(700, 4)}),
        ("@ 351230", "2000", {107: le(2000, 4), 111: le(2000, 4)}),
        ("@ 351230", "@ 351240", {119: cents(351_240)}),
        ("@ 351230", "for 1002", {77: b"1002"}),
        ("@ 351230 show 600", "900", {107: le(900, 4), 111: le(600, 4)}),
        ("@ 351230 show 600", "500", {107: le(500, 4), 111: le(500, 4)}),
        ("@ 351230 gtd 2027-01-29", "@ 351240", {88: b"\x06", 89: b"20270129", 119: cents(351_240)}),
        ("@ 351230 gtt 15:30", "gtt 16:00", {88: b"\x08", 89: b"20270112-14:00:00"}),
        ("@ 351230 stop 351200", "@ 351240", {87: b"\x04", 119: cents(351_240), 127: cents(351_200)}),
        ("peg mid min 100", "min 200", {87: le(50, 1), 111: le(0, 4), 115: le(200, 4), 119: NO_PRICE}),
    ],
)
def test_an_amend_repeats_every_field_and_gives_the_total_with_its_fills(terms, change, placed):
    bench = Bench()
    bench.fill(bench.rest(f"buy 1000 NPN {terms}"), 400, price(351_230))
    assert on_the_wire(bench.ask(f"amend 1 {change}")) == frame(b"G", 136, AS_IT_WAS | placed)


@pytest.mark.parametrize(("enter", "order_id"), [(Bench.rest, b"O1"), (Bench.send, b"")])
def test_a_cancel_names_the_order_by_its_order_id_once_it_has_one(enter, order_id):
    bench = Bench()
    request = bench.dealer.cancel(enter(bench, "sell 500 NPN @ 351230"))
    placed = {4: SECOND, 24: FIRST, 44: order_id, 56: le(1042, 4), 60: TRADER, 77: b"\x02", 78: b"\x01"}
    assert on_the_wire(request) == frame(b"F", 79, placed)


@pytest.mark.parametrize(("instrument", "placed"), [(None, {24: b"\x07"}), (NPN, {24: b"\x09", 25: le(1042, 4)})])
def test_a_mass_cancel_reaches_this_client_and_never_the_firm(instrument, placed):
    request = Bench().mass_cancel("equities", instrument)
    assert on_the_wire(request) == frame(b"q", 37, {4: FIRST, 36: b"\x01"} | placed)


@pytest.mark.parametrize(("word", "cross_type"), [("", 5), ("adjust", 50)])
def test_a_cross_has_three_ids_and_each_sides_account_and_capacity(word, cross_type):
    request = Bench().ask(f"cross 500 NPN @ 351230 buyer 1001 seller 1002 principal {word}")
    placed = {4: FIRST, 24: le(cross_type, 1), 25: SECOND, 45: b"\x03", 46: TRADER, 63: b"1001"}
    placed |= {73: THIRD, 93: b"\x02", 94: TRADER, 111: b"1002"}
    placed |= {121: le(1042, 4), 125: b"\x02", 127: cents(351_230), 135: le(500, 4)}
    assert on_the_wire(request) == frame(b"C", 139, placed)


@pytest.mark.parametrize(
    "line",
    [
        "buy 2147483648 NPN @ 1",
        "buy 1 NPN @ 92233720369",
        "buy 1 NPN @ 1 for 12345678901",
        "cross 1 NPN @ 1 buyer 1 seller ABC",
    ],
)
def test_what_does_not_fit_is_refused_and_never_cut(line):
    request = Bench().ask(line)
    with pytest.raises(DoesNotFitError):
        on_the_wire(request)
