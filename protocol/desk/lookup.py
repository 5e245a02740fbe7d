"""Finds text among tens of thousands of short strings in about a millisecond, by searching them as one."""

from collections.abc import Iterator


class Lookup:
    """Each string is known by its place, and places are given out in order."""

    def __init__(self) -> None:
        self._strings: list[str] = []
        self._joined: str | None = None

    def __len__(self) -> int:
        return len(self._strings)

    def __getitem__(self, place: int) -> str:
        return self._strings[place]

    def put(self, place: int, string: str) -> None:
        """In place of another, or after the last."""
        self._strings[place : place + 1] = [string.replace("\n", " ")]
        self._joined = None

    def count(self, text: str) -> int:
        return self._whole.count(text)

    def starting(self, text: str) -> Iterator[int]:
        return iter(()) if "\n" in text else self._places(f"\n{text}")

    def containing(self, text: str) -> Iterator[int]:
        return iter(()) if "\n" in text else self._places(text or "\n")

    @property
    def _whole(self) -> str:
        if self._joined is None:
            self._joined = "\n" + "\n".join(self._strings) if self._strings else ""
        return self._joined

    def _places(self, text: str) -> Iterator[int]:
        whole, place, start = self._whole, -1, 0
        while start >= 0 and (found := whole.find(text, start)) >= 0:
            place += whole.count("\n", start, found + 1)
            yield place
            start = whole.find("\n", found + 1)
