import pytest

from tests.protocol.nutron.grain import MANNERS, Grain


@pytest.fixture(params=MANNERS)
def anyhow(request):
    return Grain(**MANNERS[request.param]).ready()


@pytest.fixture(params=["plain", "unechoed"])
def either(request):
    """A market maker's orders do not outlive the connection, so these are the manners for a test of cuts."""
    return Grain(**MANNERS[request.param]).ready()


@pytest.fixture
def world():
    return Grain().ready()
