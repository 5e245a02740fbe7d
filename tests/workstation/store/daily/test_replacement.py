"""The swap of one set for another, cut short at every step."""

import errno
import itertools
import os
import shutil

import pytest

from workstation.store.daily import replacement
from workstation.store.daily.replacement import BusyError, staging, swap, whole_set

OLD = {"Firms.csv": "old firms", "Markets.csv": "old markets", "CD17.ZIP": "old prices"}
NEW = {"Firms.csv": "new firms", "MARKETS.CSV": "new markets", "CD.ZIP": "new prices"}
OTHER = {"config.toml": "mine"}
STEPS = ("mkdir", "link", "rename", "replace", "unlink", "rmdir")


@pytest.fixture(autouse=True)
def _quick_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def fill(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def the_set(folder):
    return {name: text for name, text in contents(folder).items() if name in OLD | NEW}


def replace(folder):
    with staging(folder) as staged:
        fill(staged, NEW)
        swap(folder, [folder / name for name in the_set(folder)])


def before_each_step(patch, action):
    """Calls `action` before each change to the disk, but for those that it makes itself."""
    acting = []

    def watched(step):
        def run(*arguments, **options):
            if not acting:
                acting.append(True)
                try:
                    action()
                finally:
                    acting.clear()
            return step(*arguments, **options)

        return run

    for name in STEPS:
        patch.setattr(os, name, watched(getattr(os, name)))


def no_links(*arguments, **options):
    raise OSError(errno.EPERM, "Operation not permitted")


@pytest.fixture(params=["links", "no links"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "no links":
        monkeypatch.setattr(os, "link", no_links)
    return fill(tmp_path / "daily", OLD | OTHER)


def test_the_new_set_takes_the_old_ones_place_and_nothing_else_is_touched_or_left(folder):
    replace(folder)
    assert contents(folder) == NEW | OTHER


def test_a_reader_finds_one_whole_set_at_every_step(folder, monkeypatch):
    seen = []
    with monkeypatch.context() as patch:
        before_each_step(patch, lambda: seen.append(the_set(whole_set(folder))))
        replace(folder)
    assert [each for each, _ in itertools.groupby(seen)] == [OLD, NEW]


def remains_of(run, folder, monkeypatch):
    """The folder as a kill at each step would leave it."""
    copies = []
    with monkeypatch.context() as patch:
        before_each_step(patch, lambda: copies.append(shutil.copytree(folder, f"{folder}-{len(copies)}")))
        run(folder)
    return [folder.parent / copy for copy in copies]


def test_a_kill_at_any_step_is_mended_by_the_next_reader_and_the_next_fetch_works(folder, monkeypatch):
    remains = remains_of(replace, folder, monkeypatch)
    assert any(the_set(each) not in (OLD, NEW) for each in remains)
    for each in remains:
        assert whole_set(each) == each
        assert the_set(each) in (OLD, NEW)
        replace(each)
        assert contents(each) == NEW | OTHER


def test_a_kill_while_mending_is_mended_too(folder, monkeypatch):
    mixed = [each for each in remains_of(replace, folder, monkeypatch) if (each / ".fetch" / "old").exists()][-1]
    for each in remains_of(whole_set, mixed, monkeypatch):
        assert the_set(whole_set(each)) == OLD


def test_a_reader_that_cannot_write_is_given_the_old_sets_copy(folder, monkeypatch):
    mixed = next(each for each in remains_of(replace, folder, monkeypatch) if the_set(each) not in (OLD, NEW))
    monkeypatch.setattr(replacement, "_lock", no_links)
    assert the_set(whole_set(mixed)) == OLD


@pytest.mark.parametrize("mishap", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
@pytest.mark.parametrize("moves", range(len(NEW)))
def test_ctrl_c_or_a_full_disk_in_the_swap_puts_the_old_set_back_at_once(folder, monkeypatch, mishap, moves):
    real, count = os.replace, itertools.count()

    def move(source, target):
        if next(count) == moves:
            raise mishap
        real(source, target)

    monkeypatch.setattr(os, "replace", move)
    with pytest.raises(type(mishap)):
        replace(folder)
    assert contents(folder) == OLD | OTHER


def test_a_folder_in_the_way_of_a_file_is_kept_and_so_is_the_old_set(tmp_path):
    fill(fill(tmp_path, OLD) / "CD.ZIP", OTHER)
    with staging(tmp_path) as staged, pytest.raises(OSError, match=r"CD\.ZIP"):
        swap(fill(staged, NEW).parents[1], [tmp_path / name for name in OLD])
    assert (contents(tmp_path), contents(tmp_path / "CD.ZIP")) == (OLD | {"CD.ZIP": False}, OTHER)


def test_a_second_fetch_is_refused_by_whatever_path_it_comes(tmp_path):
    (tmp_path / "link").symlink_to(folder := fill(tmp_path / "daily", OLD))
    with staging(folder) as staged:
        fill(staged, NEW)
        with pytest.raises(BusyError):
            replace(tmp_path / "link")
        assert contents(staged) == NEW
    replace(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert contents(folder) == NEW
