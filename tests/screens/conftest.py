"""A seat at a still market: NPN is 351200 bid, 351201 offered, with the cursor on the bid and a quantity of 100."""

import gc
import re

import pytest
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from tests.screens.seat import grain_world, seated


class Svg(SingleFileSnapshotExtension):
    file_extension = "svg"
    _write_mode = WriteMode.TEXT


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


@pytest.fixture
def looks_as_before(snapshot):
    async def compare(seat, name):
        await seat.drawn()
        svg = re.sub(r"terminal-\d+-", "", seat.app.export_screenshot(simplify=True))
        svg = re.sub(r' clip-path="url\(#line-\d+\)"| shape-rendering="crispEdges"', "", svg)
        svg = re.sub(r'(?s)<clipPath id="line-.*</clipPath>|@font-face \{.*?\}', "", svg)
        svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1).replace("&#160;", " ")
        # Compared apart from `assert`, whose account of two long lines of SVG takes minutes and helps nobody.
        same = snapshot(name=name, extension_class=Svg) == svg
        assert same, f"{name} has changed:\n{await seat.text()}"

    return compare
