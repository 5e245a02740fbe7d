"""A binary is used only if it was built from the sources that stand beside it."""

import os
import shutil
from pathlib import Path

import pytest

from workstation.compiled import BUILD, MODULES, SOURCES, STAMP, Chooser, digest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def built(tmp_path):
    for source in SOURCES:
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / source)
    (tmp_path / STAMP).write_bytes(digest(tmp_path))
    return tmp_path


def test_binaries_that_match_their_sources_are_left_for_python_to_find(built):
    assert (Chooser(built).shortfall, Chooser(built).find_spec(MODULES[0])) == ("", None)


@pytest.mark.parametrize(("spoil", "remedy"), [(SOURCES[-1], "the sources have changed"), (STAMP, "a C compiler")])
def test_otherwise_every_source_is_run_as_it_is_and_the_remedy_is_given(built, spoil, remedy):
    (built / spoil).unlink() if spoil == STAMP else (built / spoil).write_text("changed = True")
    chooser = Chooser(built)
    assert chooser.shortfall.startswith("not compiled")
    assert remedy in chooser.shortfall
    assert [Path(chooser.find_spec(name).origin) for name in MODULES] == [built / source for source in SOURCES]
    assert chooser.find_spec("protocol.model.book") is None


@pytest.mark.skipif(not os.environ.get("CI"), reason="only CI is sure to have a compiler")
def test_an_install_with_a_compiler_runs_compiled():
    assert BUILD.why_not == ""
