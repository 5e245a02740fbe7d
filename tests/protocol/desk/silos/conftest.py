import pytest

from tests.protocol.desk.silos.depot import Depot


@pytest.fixture
def depot(tmp_path):
    return Depot(tmp_path, shuffles_updates=True)
