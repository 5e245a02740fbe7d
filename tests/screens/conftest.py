"""A seat at a still market: NPN is 351200 bid, 351201 offered, with the cursor on the bid and a quantity of 100."""

import pytest

from tests.screens.seat import seated


@pytest.fixture
async def seat():
    async with seated() as seat:
        yield seat
