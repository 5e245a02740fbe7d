"""A ladder keeps its columns whatever the sizes and prices."""

from itertools import product

import pytest

from protocol.model.book import Depth
from protocol.model.terms import Side
from widgets.ladder import NARROWEST, Ladder, Mine, Row, Standing, draw
from widgets.lines import width_of


@pytest.mark.parametrize("price", ["5", "351200", "3593.40", "12345678"])
def test_no_row_is_cut_and_prices_stay_in_line(price):
    sizes = (1, 999, 99_999, 1_234_567, 999_999_999)
    rows = [
        Row(price, Depth(0, size, orders), Depth(0, size, orders), size, Mine(Side.BUY, size, standing, rank, more))
        for size, orders, standing, rank, more in product(sizes, (1, 250), Standing, (None, 250), (False, True))
    ]
    rows.append(Row(price, beyond=f"▲{price}"))
    lines = draw(Ladder((), (), (), (), (), (), rows, None, "", active=True, stale=False), NARROWEST, len(rows) + 4)
    texts = ["".join(text for text, _ in line) for line in lines[3:-1]]
    assert {width_of(line) for line in lines} == {NARROWEST}
    assert not [text for text in texts if "…" in text]
    assert len({text.index(f" {price} ") for text in texts}) == 1
