"""What follows from declaring a record: encoding, refusal, tails, JSON and readers."""

from typing import Annotated, ClassVar

import pytest
from msgspec.structs import replace

from protocol.layout import (
    Catalogue,
    DoesNotFitError,
    Filler,
    Int8,
    Int32,
    MalformedError,
    Password,
    Price,
    Record,
    Text,
    UInt8,
    UInt16,
    UInt32,
    UInt64,
    layout_of,
)
from protocol.model.secret import Secret


class Message(Record):
    header_size: ClassVar[int] = 2

    @classmethod
    def header(cls, size):
        return bytes([cls.kind, size])


class Deal(Message, kind=b"D"):
    symbol: Annotated[str, Text(4, b" ")]
    reserved: Annotated[None, Filler(2, b"-")] = None
    quantity: UInt16
    limit_price: Price
    desk: UInt8 | None = None
    note: Annotated[str, Text(3, b"\0")] | None = None


class WideDeal(Deal):
    symbol: Annotated[str, Text(12, b" ")]


class Numbers(Message, kind=b"N"):
    int8: Int8 = 0
    uint8: UInt8 = 0
    uint16: UInt16 = 0
    int32: Int32 = 0
    uint32: UInt32 = 0
    uint64: UInt64 = 0
    price: Price = 0


class Login(Message, kind=b"L"):
    password: Annotated[Secret, Password(8, b"\0")]


DEAL = Deal(symbol="NPN", quantity=258, limit_price=150_000_000)
BODY = b"NPN " + b"--" + b"\x02\x01" + b"\x80\xd1\xf0\x08\0\0\0\0"


def test_fields_follow_the_header_in_the_order_declared():
    assert DEAL.encode() == b"D\x12" + BODY
    assert Deal.decode(b"D\x12" + BODY) == DEAL


def test_a_record_cannot_be_changed():
    with pytest.raises(AttributeError):
        DEAL.quantity = 1


@pytest.mark.parametrize(
    ("name", "lowest", "highest"),
    [
        ("int8", -128, 127),
        ("uint8", 0, 255),
        ("uint16", 0, 65_535),
        ("int32", -(2**31), 2**31 - 1),
        ("uint32", 0, 2**32 - 1),
        ("uint64", 0, 2**64 - 1),
        ("price", -(2**63), 2**63 - 1),
    ],
)
def test_a_number_fits_up_to_the_ends_of_its_range_and_no_further(name, lowest, highest):
    for value in (lowest, highest):
        assert getattr(Numbers.decode(Numbers(**{name: value}).encode()), name) == value
    for value in (lowest - 1, highest + 1):
        with pytest.raises(DoesNotFitError, match=f"The {name} does not fit: {value} is out of range"):
            Numbers(**{name: value}).encode()


def test_text_may_fill_its_field_but_is_never_cut():
    assert replace(DEAL, symbol="WMAZ").encode()[2:6] == b"WMAZ"
    with pytest.raises(DoesNotFitError, match="symbol does not fit: it has 5 characters, and there is room for 4"):
        replace(DEAL, symbol="WMAZE").encode()


@pytest.mark.parametrize("symbol", ["NPÉ", "N\0N"])
def test_text_that_would_not_read_back_is_refused(symbol):
    with pytest.raises(DoesNotFitError, match="not ASCII text"):
        replace(DEAL, symbol=symbol).encode()


def test_a_refusal_names_the_field_in_words():
    with pytest.raises(DoesNotFitError, match=r"^The limit price does not fit"):
        replace(DEAL, limit_price=2**63).encode()


def test_bytes_outside_ascii_do_not_spoil_a_message():
    assert Deal.decode(b"D\x12\xc9\xff  " + BODY[4:]).symbol == "Éÿ"


def test_a_short_message_is_malformed():
    with pytest.raises(MalformedError, match="Deal needs 18 bytes but has 17"):
        Deal.decode(DEAL.encode()[:-1])


def test_a_password_goes_on_the_wire_and_nowhere_else():
    login = Login.decode(Login(password=Secret("hunter2")).encode())
    assert login.encode() == b"L\x0ahunter2\0"
    assert login.password.reveal() == "hunter2"
    assert login.as_json() == {"password": "***"}
    assert "hunter2" not in f"{login} {login!r} {login.password} {list(login.__rich_repr__())}"


@pytest.mark.parametrize("password", ["hunter2-too-long", "hunter2é"])
def test_a_password_that_does_not_fit_is_not_quoted(password):
    with pytest.raises(DoesNotFitError, match="The password does not fit") as refusal:
        Login(password=Secret(password)).encode()
    assert "hunter" not in f"{refusal.value!r} {refusal.value.__context__!r}"


def test_a_password_in_a_short_message_is_not_quoted():
    with pytest.raises(MalformedError) as refusal:
        Login.decode(b"L\x09hunter2")
    assert "hunter" not in repr(refusal.value)


@pytest.mark.parametrize(
    ("tail", "desk", "note"),
    [(b"", None, None), (b"\0", 0, None), (b"\7ab", 7, None), (b"\7abc", 7, "abc"), (b"\7abcdef", 7, "abc")],
)
def test_a_tail_field_is_read_only_if_all_of_it_is_there(tail, desk, note):
    assert Deal.decode(b"D?" + BODY + tail) == replace(DEAL, desk=desk, note=note)


def test_a_message_is_as_long_as_the_tail_that_it_was_given():
    assert replace(DEAL, desk=0).encode() == b"D\x13" + BODY + b"\0"
    assert replace(DEAL, desk=7, note="").encode() == b"D\x16" + BODY + b"\7\0\0\0"


def test_a_tail_with_a_gap_is_refused_and_not_dropped():
    with pytest.raises(DoesNotFitError, match="The note does not fit: a field before it is absent"):
        replace(DEAL, note="abc").encode()


def test_json_has_the_fields_that_are_present_in_wire_order_without_fillers():
    shown = replace(DEAL, desk=0).as_json()
    assert list(shown.items()) == [("symbol", "NPN"), ("quantity", 258), ("limit_price", "1.5"), ("desk", 0)]


def test_a_hot_path_is_told_where_a_field_starts():
    assert DEAL.encode()[layout_of(Deal).offset("symbol") :].startswith(b"NPN ")


def test_a_catalogue_reads_the_last_layout_of_a_type_that_fits():
    catalogue = Catalogue([Deal, WideDeal, Login])
    wide = WideDeal(symbol="WMAZ MAR27", quantity=1, limit_price=1)
    assert catalogue.decode(ord("D"), DEAL.encode()) == DEAL
    assert catalogue.decode(ord("D"), wide.encode()) == wide
    assert catalogue.decode(ord("?"), b"?\x02") is None
    assert catalogue.name_of(ord("D")) == "Deal"
    with pytest.raises(MalformedError, match=r"^Deal needs 18 bytes"):
        catalogue.decode(ord("D"), b"D\x02")
