import pytest

from tests.protocol.desk.rfq.bench import Bench


@pytest.fixture
def bench():
    return Bench()
