"""Bars about a zero line."""

from itertools import product

from widgets import bars


def drawn(values, size, marked=None):
    labels = [str(number) for number in range(1, len(values) + 1)]
    return ["".join(text for text, _ in line) for line in bars.draw(values, labels, str, size, marked=marked)]


def test_gains_and_losses_have_one_scale_and_only_zero_has_no_bar():
    assert drawn([40, -20, 0, 1, -10], (15, 5), marked=1) == [
        "  40┤ █        ",
        "    │ █     ▄  ",
        "   0┼───▼──────",
        " -20┤   █     ▀",
        "      1 2 3 4 5",
    ]


def test_any_values_fill_any_space_exactly():
    for values, width, height in product(
        ([0, 0], [5], [-5, -1], [10**9, -1], range(-10, 10)), (9, 40, 200), (4, 5, 20)
    ):
        assert [len(line) for line in drawn(list(values), (width, height))] == [width] * height
