"""A binary is used only if it was built from the sources that stand beside it, and the two behave alike."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from workstation.compiled import BUILD, MODULES, SOURCES, STAMP, Chooser, digest

ROOT = Path(__file__).parents[2]
ASKED_FOR_SOURCES = bool(os.environ.get("HIGHVELD_UNCOMPILED"))
BESIDE_A_REFERENCE = ("tests/protocol/mitch/test_booker.py", "tests/protocol/nutron/test_lzhuf_reference.py")


@pytest.fixture
def built(tmp_path):
    for source in SOURCES:
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / source)
    (tmp_path / STAMP).write_bytes(digest(tmp_path))
    return tmp_path


def test_binaries_that_match_their_sources_are_left_for_python_to_find(built):
    assert (Chooser(built).shortfall, Chooser(built).find_spec(MODULES[0])) == ("", None)


@pytest.mark.parametrize(("spoil", "remedy"), [(SOURCES[-1], "the sources have changed"), (STAMP, "no C compiler")])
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


def test_every_listed_module_runs_as_it_was_asked_to():
    are_sources = {import_module(name).__file__.endswith(".py") for name in MODULES}
    assert are_sources == {ASKED_FOR_SOURCES or bool(BUILD.why_not)}


@pytest.mark.skipif(bool(BUILD.why_not), reason="this run is itself uncompiled")
def test_the_book_and_lzhuf_equal_their_references_uncompiled_too():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "no:hypothesispytest"]
    command += [*BESIDE_A_REFERENCE, f"{__file__}::test_every_listed_module_runs_as_it_was_asked_to"]
    environment = os.environ | {"HIGHVELD_UNCOMPILED": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
