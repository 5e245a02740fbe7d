import pytest

from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import Pit


@pytest.fixture
def pit():
    return Pit()


@pytest.fixture
def jan(pit):
    return pit.client()


@pytest.fixture
def ann(pit):
    """Another dealer of the same member, to trade against."""
    return pit.client(COLLEAGUE)
