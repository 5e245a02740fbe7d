"""The folder that `close` writes: a file for each table, and the report. Each is there whole or not at all."""

import io
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from workstation.errors import CommandError
from workstation.store import exports
from workstation.store.exports import Sheet

REPORT = "report.txt"


def make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise CommandError(f"Cannot make the folder {folder}: {cause}. Choose another folder.") from None


def write(folder: Path, sheets: Mapping[str, Sheet], format: str, report: str) -> None:
    """No file is replaced until all are on the disk, so a full disk leaves an earlier close as it was."""
    files = {folder / f"{name}.{format}": _contents(sheet, name, format) for name, sheet in sheets.items()}
    files[folder / REPORT] = report.encode("utf-8", "replace")
    make(folder)
    try:
        for path, contents in files.items():
            with _draft(path).open("wb") as file:
                file.write(contents)
                file.flush()
                os.fsync(file.fileno())
        # The report goes first and comes back last, so that it never vouches for a mixture of two closes.
        (path := folder / REPORT).unlink(missing_ok=True)
        for path in files:
            _draft(path).replace(path)
    except OSError as error:
        raise CommandError(
            f"Cannot write {path}: {error.strerror}. Make room, close it if it is open in a spreadsheet, "
            "or choose another --output. Then close again."
        ) from None
    finally:
        for each in files:
            with suppress(OSError):
                _draft(each).unlink()


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.new")


def _contents(sheet: Sheet, name: str, format: str) -> bytes:
    if format == "xlsx":
        return exports.as_xlsx(sheet, name)
    text = io.StringIO(newline="")
    (exports.write_csv if format == "csv" else exports.write_json)(sheet, text)
    return text.getvalue().encode("utf-8", "replace")
