"""NUTRON's field types, against bytes written out by hand."""

import copy
import struct
from datetime import date, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.price import from_decimal
from protocol.nutron import fields
from protocol.nutron.body import Body
from protocol.nutron.datasets.trading import ActiveOrder, Deal
from protocol.nutron.fields import Hidden, Unreadable
from protocol.nutron.inputs.deals import SplitDeal
from protocol.nutron.inputs.session import Login
from protocol.nutron.outputs import Challenge


def holding(field):
    class One(Body):
        value: field

    return One


Text, Char, Flag, Who = map(holding, (fields.Member, fields.Char, fields.Flag, fields.Who))
Time, Date, LongDate = map(holding, (fields.Time, fields.Date, fields.LongDate))
Number, Price = map(holding, (fields.Number, fields.Price))


def double(number):
    return struct.pack("<d", number)


@pytest.mark.parametrize(
    ("layout", "raw", "value", "shown"),
    [
        (Text, b"\x04MITS\0", "MITS", "MITS"),
        (Text, b"\x05ABCD\xe9", "ABCDé", "ABCDé"),
        (Text, bytes(6), "", ""),
        (Char, b" ", " ", " "),
        (Char, b"\0", "", ""),
        (Flag, b"\x01", True, True),
        (Who, b"\x04AAAA\0", "AAAA", "AAAA"),
        (Who, b"\0\x5d\x08\0\0\0", 2141, 2141),
        (Who, bytes(6), "", ""),
        (Time, b"\x0b\x38\x37\0", time(11, 56, 55), "11:56:55"),
        (Time, bytes(4), None, None),
        (Date, b"\x77\x5e", date(2027, 3, 23), "2027-03-23"),
        (Date, b"\x9f\xff", date(2107, 12, 31), "2107-12-31"),
        (Date, bytes(2), None, None),
        (LongDate, b"\xd7\x07\0\0\x05\0\0\0\x0f\0\0\0", date(2007, 5, 15), "2007-05-15"),
        (LongDate, bytes(12), None, None),
        (Price, b"\x66\x66\x66\x66\x66\x04\xb0\x40", 410_040_000_000, "4100.4"),
        (Price, b"\0\0\0\0\0\0\x04\xc0", -250_000_000, "-2.5"),
        (Price, bytes(8), 0, "0"),
        (Number, double(150_000_000.1), 15_000_000_010_000_000, "150000000.1"),
    ],
)
def test_a_field_is_read_written_and_shown(layout, raw, value, shown):
    record = layout.decode(raw)
    assert (record.value, layout(value=value).encode(), record.as_json()) == (value, raw, {"value": shown})


def test_what_follows_the_counted_characters_is_ignored():
    assert Text.decode(b"\x02ABxyz").value == "AB"


def test_a_length_byte_that_overruns_its_field_is_malformed_and_the_field_is_named():
    with pytest.raises(MalformedError, match="the user member of ActiveOrder claims 6 characters where there is room"):
        ActiveOrder.decode((bytes(16) + b"\x06").ljust(221, b"\0"))


@pytest.mark.parametrize(
    ("layout", "raw"),
    [
        (Time, b"\x18\0\0\0"),
        (Time, b"\x01\x3c\0\0"),
        (Date, b"\x5e\x5e"),
        (Date, b"\xff\xff"),
        (LongDate, struct.pack("<3i", 2027, 2, 30)),
        (LongDate, struct.pack("<3i", -(2**31), 2**31 - 1, 1)),
    ],
)
def test_an_impossible_date_or_time_is_none(layout, raw):
    assert layout.decode(raw).value is None


@pytest.mark.parametrize(
    "record",
    [
        Text(value="ABCDEF"),
        Text(value="€"),
        Char(value="BS"),
        Who(value=2**31),
        Date(value=date(1979, 12, 31)),
        Date(value=date(2108, 1, 1)),
        Price(value=10**18),
        Number(value=-(10**400)),
        Login(encrypted_password=Hidden(25)),
    ],
    ids=lambda record: type(record).__name__,
)
def test_what_does_not_fit_is_refused_and_never_cut(record):
    with pytest.raises(DoesNotFitError):
        record.encode()


def test_a_double_is_rounded_to_the_nearest_eighth_decimal():
    assert int(4100.40 * 10**8) == 410_039_999_999
    assert [Price.decode(double(number)).value for number in (4100.40, 2 / 3, -2 / 3, 0.1 + 0.2, 5e-324)] == [
        410_040_000_000,
        66_666_667,
        -66_666_667,
        30_000_000,
        0,
    ]


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(-(10**15) + 1, 10**15 - 1), st.integers(0, 8))
def test_any_figure_of_up_to_fifteen_digits_survives_the_wire(digits, zeros):
    record = Number(value=digits * 10**zeros)
    assert Number.decode(record.encode()) == record


@pytest.mark.parametrize("number", ["nan", "inf", "-inf", "1e300", "-1e15"])
def test_a_double_that_is_no_number_spoils_a_price_but_not_a_statistic(number):
    raw = double(float(number))
    with pytest.raises(MalformedError, match="out of range"):
        Price.decode(raw)
    statistic = Number.decode(raw)
    assert statistic.value is Unreadable.NUMBER
    assert (statistic.value, statistic.as_json()) == (0, {"value": None})


def test_a_split_repeats_a_cumulated_price_byte_for_byte():
    average = double(10_780.4 / 3)
    deal = Deal.decode((bytes(120) + average).ljust(266, b"\0"))
    assert deal.dealt_price == from_decimal("3593.46666667")
    assert SplitDeal(price=copy.deepcopy(deal.dealt_price)).encode()[20:28] == average
    assert SplitDeal(price=int(deal.dealt_price)).encode()[20:28] != average


def test_the_session_key_and_an_encrypted_password_are_never_shown():
    challenge = Challenge.decode(b"\x0854341278")
    login = Login.decode(Login(encrypted_password=Hidden(b"54341278")).encode())
    assert (challenge.session_key, login.encrypted_password) == (b"54341278", b"54341278" + bytes(16))
    assert "5434" not in f"{challenge} {login} {challenge.session_key} {challenge.as_json()} {login.as_json()}"
