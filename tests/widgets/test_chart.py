"""A chart keeps to its space, and invents no price between two trades."""

from itertools import product

from protocol.model.price import price
from widgets import chart
from widgets.lines import width_of


def texts(lines):
    return ["".join(text for text, _ in line).rstrip() for line in lines]


def test_a_price_holds_until_the_next_trade():
    points = [(0, price(-1)), (3, price(1)), (6, 0)]
    assert texts(chart.draw(points, [(0, "a"), (6, "z")], 2, (15, 4))) == [
        "  1.00┤   ╭──╮",
        "      │   │  ╰",
        " -1.00┤───╯",
        "       a     z",
    ]


def test_a_curve_slopes_between_its_marked_points():
    assert texts(chart.draw([(0, 0), (4, price(2))], [], 0, (9, 4), sloping=True)) == [
        " 2┤    ●",
        "  │  ╭─╯",
        " 0┤●─╯",
        "",
    ]


def test_one_point_or_a_flat_line_fits_any_space():
    for points, width, height in product(([(5, 0)], [(1, price(7)), (9, price(7))]), (10, 80), (2, 3, 12)):
        lines = chart.draw(points, [(points[0][0], "10:42:00")], 2, (width, height))
        assert (len(lines), max(map(width_of, lines))) == (height, width)
