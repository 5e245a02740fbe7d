"""The folder of daily files that one start of the practice exchange writes, and the next clears away."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from zlib import crc32


def write_folder(parent: Path, stem: str, files: Mapping[str, bytes]) -> str:
    """Gives its name, which ends in a checksum of what is in it."""
    folder = parent / f"{stem}{_ending(files)}"
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder.name


def remove_if_untouched(folder: Path) -> None:
    """A folder in which anything was edited, added or taken away is no longer ours, and stays."""
    with suppress(OSError):
        paths = list(folder.iterdir()) if "-files-" in folder.name and not folder.is_symlink() else []
        plain = paths and all(path.is_file() and not path.is_symlink() for path in paths)
        if plain and folder.name.endswith(_ending({path.name: path.read_bytes() for path in paths})):
            for path in paths:
                path.unlink()
            folder.rmdir()


def _ending(files: Mapping[str, bytes]) -> str:
    checksum = 0
    for name, content in sorted(files.items()):
        checksum = crc32(content, crc32(ascii(name).encode(), checksum))
    return f"-files-{checksum:08x}"
