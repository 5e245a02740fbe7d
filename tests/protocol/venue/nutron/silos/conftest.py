import pytest

from tests.protocol.venue.nutron.pit import Pit
from tests.protocol.venue.nutron.post_trade.office import assert_balanced
from tests.protocol.venue.nutron.silos.depot import Depot


@pytest.fixture
def pit():
    pit = Pit(positions=())
    yield pit
    assert_balanced(pit.truth)


@pytest.fixture
def jan(pit):
    return Depot(pit)
