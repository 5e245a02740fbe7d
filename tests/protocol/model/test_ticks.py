"""A grid of prices whose tick depends on the price."""

from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.model.ticks import Ticks


def test_steps_change_size_at_a_bands_edge():
    ticks = Ticks(((0, 1), (100, 5)))
    assert [ticks.step(100, count) for count in (-2, -1, 0, 1, 2)] == [98, 99, 100, 105, 110]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(0, 60), st.integers(1, 12), min_size=1, max_size=5), st.integers(-20, 90))
def test_every_answer_is_that_of_a_plain_list_of_the_prices(bands, price):
    ticks = Ticks(tuple(sorted(bands.items())))

    def tick_at(at):
        return bands[max((start for start in bands if start <= at), default=min(bands))]

    grid = [each for each in range(-200, 300) if each % tick_at(each) == 0]
    below, above = [each for each in grid if each < price], [each for each in grid if each > price]
    assert ticks.at(price) == tick_at(price)
    assert (ticks.floor(price), ticks.ceiling(price)) == ((price, price) if price in grid else (below[-1], above[0]))
    assert [ticks.step(price, count) for count in (-3, -1, 1, 3)] == [below[-3], below[-1], above[0], above[2]]
    assert ticks.between(below[-3], above[2]) == 5 + (price in grid)
