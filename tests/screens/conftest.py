"""A seat at a still market: NPN is 351200 bid, 351201 offered, with the cursor on the bid and a quantity of 100."""

import gc

import pytest

from tests.screens.seat import grain_world, seated


@pytest.fixture(autouse=True, scope="module")
def _rare_collections():
    """Textual's caches keep each closed app alive, and searching them all for garbage took half the run."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*before)


@pytest.fixture
async def seat():
    async with seated() as seat:
        yield seat


@pytest.fixture
async def grain():
    """The keys are on the third ladder: WMAZ MAR27, 3593.00 bid and 3593.20 offered, with a quantity of 5."""
    async with seated(grain_world()) as seat:
        seat.type("<left>")
        yield seat
