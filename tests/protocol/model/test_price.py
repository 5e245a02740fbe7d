"""Prices and amounts are read, rounded and written without losing a digit."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.model.price import decimal, divide, from_decimal, price, rand, rounded, spaced, to_cents

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
values = st.integers(-(2**63), 2**63 - 1)


def test_a_price_has_eight_implied_decimals():
    assert price(351_240) == 35_124_000_000_000


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0", 0),
        ("351240", 35_124_000_000_000),
        ("18.21", 1_821_000_000),
        ("0.00000001", 1),
        ("-0.5", -50_000_000),
        ("92233720368.54775807", 2**63 - 1),
    ],
)
def test_decimal_text_is_exact_both_ways(text, value):
    assert from_decimal(text) == value
    assert decimal(value) == text


@pytest.mark.parametrize("text", [".5", "00.5", "0.500000000000"])
def test_zeros_that_say_nothing_may_be_added_or_left_out(text):
    assert from_decimal(text) == 50_000_000


@pytest.mark.parametrize(
    "text",
    ["", "-", ".", "--1", "+1", " 1", "1 000", "1,5", "1_000", "1.2.3", "1e3", "nan", "٣", "²", "9" * 19],
)
def test_anything_but_plain_digits_is_not_a_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        from_decimal(text)


def test_a_ninth_decimal_is_refused_and_not_rounded():
    with pytest.raises(ValueError, match="more than 8 decimals"):
        from_decimal("0.000000015")


def test_padding_to_a_number_of_decimals_never_hides_a_digit():
    assert [decimal(from_decimal(text), 2) for text in ("18", "18.2", "18.2055")] == [
        "18.00",
        "18.20",
        "18.2055",
    ]


@seeded
@given(values, st.integers(0, 8))
def test_every_value_is_written_as_the_number_it_is_and_reads_back(value, at_least):
    text = decimal(value, at_least)
    assert Decimal(text).scaleb(8) == value
    assert from_decimal(text) == value


@pytest.mark.parametrize(("dividend", "quotient"), [(14, 1), (15, 2), (25, 3), (-14, -1), (-15, -2), (-25, -3)])
def test_a_half_rounds_away_from_zero(dividend, quotient):
    assert divide(dividend, 10) == quotient
    assert rounded(price(dividend) // 10, 0) == price(quotient)


@seeded
@given(values, st.integers(1, 2**32))
def test_a_quotient_is_the_nearest_whole_number_and_the_same_for_a_loss_as_a_profit(dividend, divisor):
    assert abs(divide(dividend, divisor) - Fraction(dividend, divisor)) <= Fraction(1, 2)
    assert divide(-dividend, divisor) == -divide(dividend, divisor)


@pytest.mark.parametrize(
    ("amount", "for_a_file", "for_a_dealer"),
    [
        ("1756150", "1756150.00", "R1 756 150.00"),
        ("-840", "-840.00", "-R840.00"),
        ("999.995", "1000.00", "R1 000.00"),
        ("-0.004", "0.00", "R0.00"),
    ],
)
def test_an_amount_is_written_to_the_cent(amount, for_a_file, for_a_dealer):
    assert (to_cents(from_decimal(amount)), rand(from_decimal(amount))) == (for_a_file, for_a_dealer)


def test_a_signed_amount_marks_a_profit_but_not_nothing():
    shown = [rand(from_decimal(amount), signed=True) for amount in ("12", "0.004", "-12")]
    assert shown == ["+R12.00", "R0.00", "-R12.00"]


def test_an_exact_amount_keeps_its_part_of_a_cent():
    assert rand(from_decimal("3512.405"), exact=True) == "R3 512.405"


def test_whole_numbers_are_grouped_in_threes():
    assert [spaced(number) for number in (999, 12_000, -1_234_567)] == ["999", "12 000", "-1 234 567"]
