import pytest

from protocol.venue.derivatives.listings import DTOP, EURZAR, R2030, SMALL
from tests.workstation.derivatives.room import Room


@pytest.fixture
def room():
    return Room(SMALL)


@pytest.fixture
def wide_room():
    return Room((*SMALL, EURZAR, DTOP, R2030))
