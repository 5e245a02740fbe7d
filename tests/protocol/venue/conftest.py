import pytest

from tests.protocol.venue.floor import Floor


@pytest.fixture
def floor():
    floor = Floor()
    floor.exchange.take_datagrams()
    return floor


@pytest.fixture
def dealer(floor):
    return floor.dealer()
