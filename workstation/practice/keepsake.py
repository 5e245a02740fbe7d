"""Keeps a practice run's records beside its captures, so that a replay can show the dealer's orders."""

import shutil
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from workstation.store.capture.shelf import run_of


def keep_records(records: Path, captures: Collection[Path]) -> None:
    """Those of runs whose captures have all gone are deleted. If none can be kept, a replay says so."""
    for folder, run in {(path.parent, run_of(path)) for path in captures if run_of(path)}:
        with suppress(OSError):
            shutil.copytree(records, folder / f"records-{run}", ignore=shutil.ignore_patterns("lock", "holder"))
            wanted = {f"records-{run_of(path)}" for path in folder.glob("*.pcap")}
            for kept in folder.glob("records-????????-??????"):
                if kept.name not in wanted:
                    shutil.rmtree(kept)
