import pytest

from tests.protocol.venue.derivatives.ring import Ring


@pytest.fixture
def ring():
    ring = Ring()
    ring.exchange.take_datagrams()
    return ring


@pytest.fixture
def dealer(ring):
    return ring.dealer()
