"""Cuts what a terminal sends into single characters, whole escape sequences and pastes.

Textual would read Esc with a key close behind it as Alt, which loses the Esc before Enter and turns `1` into `¡`.
It would also let an escape character inside a paste break out as keys.
"""

import re
from typing import NamedTuple

ESCAPE = "\x1b"
LONGEST_PASTE = 100_000

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_MOUSE = "\x1b[M"
_WHOLE = re.compile(r"\x1b(?:\[M[^\x1b]{3}|\[\[[A-E]|\[(?![M\[])[0-?]*[ -/]*[@-~]|O[0-9;]*[A-Za-z])")
_CONTROL = re.compile(r"[\x02\x07\x0b\x0c\x0e\x10-\x12\x16\x19\x1a]")
"""The keys with Ctrl that the settings may give to kill."""
_BEGUN = re.compile(r"\x1b(?:\[M[^\x1b]{0,2}|\[\[|\[[0-?]{0,64}[ -/]{0,4}|O[0-9;]{0,8})?\Z")


class Pasted(NamedTuple):
    text: str


class Splitter:
    def __init__(self) -> None:
        self._rest = ""
        self._paste: str | None = None

    @property
    def waiting(self) -> bool:
        """Whether it holds what may be Esc itself, or the start of a longer sequence."""
        return bool(self._rest) and self._paste is None

    def feed(self, text: str) -> list[str | Pasted]:
        if self._paste is None and not self._rest and ESCAPE not in text:
            return list(text)
        if self._paste is not None and text != _PASTE_END and (_WHOLE.fullmatch(text) or _CONTROL.fullmatch(text)):
            # A key by itself shows that the paste was cut off. Waiting on for its end would lock out the kill.
            self._rest, self._paste = "", None
        text, at = self._rest + text, 0
        pieces: list[str | Pasted] = []
        while at < len(text):
            if self._paste is not None:
                end = text.find(_PASTE_END, at)
                upto = end if end >= 0 else max(len(text) - len(_PASTE_END), at)
                self._paste = (self._paste + text[at:upto])[:LONGEST_PASTE]
                at = upto
                if end < 0:
                    break
                pieces.append(Pasted(self._paste))
                self._paste, at = None, end + len(_PASTE_END)
            elif whole := _WHOLE.match(text, at):
                at = whole.end()
                if whole[0] == _PASTE_START:
                    self._paste = ""
                elif not whole[0].startswith(_MOUSE):
                    pieces.append(whole[0])
            elif _BEGUN.match(text, at):
                break
            else:
                pieces.append(text[at])
                at += 1
        self._rest = text[at:]
        return pieces

    def give_up(self) -> list[str]:
        """No more has come, so what was held is Esc and whatever was typed behind it."""
        if not self.waiting:
            return []
        rest, self._rest = self._rest, ""
        return [] if rest.startswith(_MOUSE) else list(rest)
