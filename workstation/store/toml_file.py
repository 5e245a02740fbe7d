"""A TOML file with a format version, which both Highveld and its user write. It is replaced whole or not at all."""

import json
import os
import shutil
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

import msgspec

from protocol.desk.wishes import InputError
from protocol.model.text import printable
from workstation.store.text import UnreadableError, read_text

Contents = TypeVar("Contents", bound=msgspec.Struct)

_MOST_BYTES = 1 << 20


class TomlFile(Generic[Contents]):
    """Its owner reads before it writes, so that a file which cannot be read is never replaced."""

    def __init__(self, path: Path, version: int, heading: str, shape: type[Contents], *, remedy: str) -> None:
        self._path = path
        self._version = version
        self._heading = heading
        self._shape = shape
        self._remedy = remedy
        self._last: tuple[str, Contents] | None = None
        self._written: str | None = None

    def is_as_written(self) -> bool:
        """Whether it still holds what `write` last put there, which its owner then need not parse."""
        with suppress(UnreadableError, OSError):
            return self._path.is_file() and read_text(self._path, _MOST_BYTES) == self._written
        return False

    def read(self) -> Contents | None:
        """None if there is no file, and the same object for as long as its text is the same."""
        if not os.path.lexists(self._path):
            return None
        try:
            if not self._path.is_file():
                raise self.damaged("it is not a file")
            # The text is compared, since an edit can keep both the size and the time of a file.
            text = read_text(self._path, _MOST_BYTES)
            if self._last is None or self._last[0] != text:
                self._last = text, self._contents_of(text)
            return self._last[1]
        except UnreadableError as error:
            raise InputError(str(error)) from None
        except InputError:
            raise
        except (ValueError, msgspec.ValidationError, OSError) as error:
            raise self.damaged(str(error).replace("$.", "")) from None
        except RecursionError:
            raise self.damaged("its brackets are nested too deeply") from None

    def write(self, lines: Iterable[str]) -> None:
        text = "\n".join([self._heading, f"format = {self._version}", *lines, ""])
        if len(text.replace("\n", os.linesep).encode()) > _MOST_BYTES:
            raise InputError(
                f"{self._path} would be larger than {_MOST_BYTES >> 20} MiB, and could not be read again. "
                "Nothing was changed. Delete what you no longer use."
            )
        target = self._path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            draft.replace(target)
            self._written = text
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise InputError(
                f"Cannot write {self._path}: {error.strerror}. Nothing was changed. Check the disk and the folder."
            ) from None

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self._path} cannot be read: {printable(cause)}. It is left as it is. {self._remedy}")

    def _contents_of(self, text: str) -> Contents:
        document = tomllib.loads(text)
        version = document.get("format")
        if type(version) is not int or version < 1:
            raise self.damaged(f"it must start with the line `format = {self._version}`")
        if version > self._version:
            raise InputError(
                f"{self._path} is in format {version}, and this Highveld reads format {self._version}. "
                "It is left as it is. Upgrade Highveld, or move the file away."
            )
        return msgspec.convert(document, self._shape)


def tidy(text: str) -> str:
    return " ".join(printable(text).split())


def quoted(text: str) -> str:
    return json.dumps(tidy(text), ensure_ascii=False)
