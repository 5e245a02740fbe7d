"""The layout's file: saved as the screens change, and never written over if it cannot be read."""

import anyio
import pytest

from screens.layout import Layout, Named, Placed
from workstation import layout_keeper
from workstation.layout_keeper import LayoutKeeper

MAIZE = Named("commodities:FH27  WMAZ", "WMAZ MAR27")
LEFT = Layout({2: Placed(MAIZE, compact=True, ticks_a_row=5)}, 2, {MAIZE: 5}, "light", 'The "big" five')
FORMAT_1 = """\
format = 1
theme = "light"
active = 3
watchlist = 'The "big" five'
ladder = [{place = 3, key = "commodities:FH27  WMAZ", symbol = "WMAZ MAR27", compact = true, ticks_a_row = 5}]
size = [{key = "commodities:FH27  WMAZ", symbol = "WMAZ MAR27", quantity = 5}]
"""


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(layout_keeper, "_LOOK_EVERY", 0.001)
    return tmp_path / "layout.toml"


async def keep_until(keeper, condition):
    drawn = anyio.Event()
    drawn.set()
    with anyio.fail_after(10):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(keeper.keep, lambda: LEFT, drawn)
            while not condition():
                await anyio.sleep(0.001)
            tasks.cancel_scope.cancel()


def test_format_1_is_read(path):
    path.write_text(FORMAT_1)
    assert LayoutKeeper(path, pytest.fail).layout == LEFT


async def test_a_change_is_saved_while_running_and_the_last_one_at_the_end(path):
    keeper = LayoutKeeper(path, pytest.fail)
    await keep_until(keeper, path.exists)
    assert LayoutKeeper(path, pytest.fail).layout == LEFT
    assert keeper.finish(LEFT._replace(theme="contrast")) == []
    assert LayoutKeeper(path, pytest.fail).layout.theme == "contrast"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FORMAT_1[:-20], "cannot be read"),
        ("format = 2", "Upgrade Highveld"),
        (FORMAT_1.replace("light", "pink"), "theme"),
        (FORMAT_1.replace("row = 5", "row = 0"), "ticks_a_row"),
    ],
)
async def test_a_damaged_or_newer_file_is_named_once_and_left_alone(path, text, cause):
    path.write_text(text)
    told = []
    keeper = LayoutKeeper(path, told.append)
    assert keeper.layout == Layout()
    await keep_until(keeper, lambda: keeper.layout == LEFT)
    assert (keeper.finish(LEFT), path.read_text()) == ([], text)
    (said,) = told
    assert str(path) in said
    assert cause in said


def test_a_file_that_is_mended_meanwhile_is_kept_for_the_next_run(path):
    path.write_text("format =")
    keeper = LayoutKeeper(path, pytest.fail)
    path.write_text(FORMAT_1)
    keeper.finish(Layout(theme="contrast"))
    assert path.read_text() == FORMAT_1
