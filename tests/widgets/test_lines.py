"""Text is fitted to its space without a number ever being misread."""

from hypothesis import given
from hypothesis import strategies as st

from widgets.lines import bar, boxed, fitted, short, width_of, wrapped

LINES = st.lists(st.tuples(st.text("ab 12漢"), st.just("")), max_size=4)


def plain(line):
    return "".join(text for text, _ in line)


@given(LINES, st.integers(0, 30))
def test_fitted_line_is_exactly_as_wide_as_asked(line, width):
    assert width_of(fitted(line, width)) == width


@given(LINES, st.integers(2, 30))
def test_wrapping_loses_nothing_and_overruns_nothing(line, width):
    lines = wrapped(line, width)
    assert "".join(map(plain, lines)).replace(" ", "") == plain(line).replace(" ", "")
    assert all(width_of(each) <= width for each in lines)


def test_wrapping_never_breaks_an_amount():
    assert [plain(line) for line in wrapped([("worth R1 756 150.00", "")], 16)] == ["worth ", "R1 756 150.00"]


@given(st.lists(LINES, max_size=5), LINES, st.integers(6, 30), st.integers(2, 6))
def test_box_is_square_whatever_it_holds(body, title, width, height):
    assert [width_of(line) for line in boxed(body, width, height, title=tuple(title))] == [width] * height


def test_quantity_gives_way_to_thousands_and_is_never_cut_or_rounded_up():
    assert [short(12_999, width) for width in (6, 5, 4, 2)] == ["12 999", "12999", "12k", "++"]
    assert short(1_999_999, 4) == "1.9m"


def test_a_bar_is_full_only_when_all_is_done():
    assert ["".join(text for text, _ in bar(done, 1000, 4)) for done in (0, 999, 1000)] == ["░░░░", "███░", "████"]
