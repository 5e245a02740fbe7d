"""The words of an order line that follow its verb, taken one at a time."""

import difflib
import re
from collections import deque
from collections.abc import Collection, Iterable

from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument

_STRIKE = re.compile(r" [0-9.]+ ?(c|p|call|put)$", re.IGNORECASE)
_PAIR = re.compile(r"""([A-Za-z_]+)=(?:"([^"]*)"|(.*?))(?: (?=[A-Za-z_]+=)|$)""")


def suggest(word: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    close = difflib.get_close_matches(word.lower(), choices, 1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(choices)}."


def is_number(text: str) -> bool:
    return text.isascii() and text.isdigit()


def read_pairs(text: str, known: Collection[str], *, keeps_empty: bool = False) -> dict[str, str]:
    """`name=Reitz Grain city=Reitz`. A value runs to the next name, or stands in double quotes."""
    pairs: dict[str, str] = {}
    while text:
        found = _PAIR.match(text)
        if not found:
            raise InputError(f"{text.split()[0]} is not expected here. Write each part as name=value.")
        name, text = found[1].lower(), text[found.end() :]
        if name not in known:
            raise InputError(f"{name}= is not expected here. {suggest(name, known)}")
        if name in pairs:
            raise InputError(f"{name}= is given twice. Keep one.")
        pairs[name] = (found[2] or found[3] or "").strip()
    return {name: value for name, value in pairs.items() if value or keeps_empty}


class Reader:
    def __init__(self, text: str, desk: Desk) -> None:
        self.text = text
        self.words = deque(text.replace("@", " @ ").split())
        self.desk = desk

    def finish(self) -> None:
        if self.words:
            raise InputError(f"{self.words[0]} is not expected here. Take it out.")

    def peek(self) -> str:
        return self.words[0].lower() if self.words else ""

    def skip(self, word: str) -> bool:
        return self.peek() == word and bool(self.words.popleft())

    def take(self, what: str) -> str:
        if not self.words:
            raise InputError(f"The line needs {what}.")
        return self.words.popleft()

    def rest(self, what: str) -> str:
        """All that is left, just as it was typed."""
        left = sum(map(len, self.words))
        self.take(what)
        self.words.clear()
        places = [place for place, character in enumerate(self.text) if character != " "]
        return self.text[places[-left] :]

    def instrument(self, keywords: Iterable[str]) -> Instrument:
        """The longest run of words that names one. A symbol may itself be a keyword, so the first is free."""
        words = [self.take("an instrument, such as NPN")]
        while self.words and self.peek() not in keywords and len(words) < 4:
            words.append(self.words.popleft())
        market, typed = self.desk.market, " ".join(words)
        while len(words) > 1 and not market.knows(" ".join(words)):
            self.words.appendleft(words.pop())
        name = " ".join(words)
        if name != typed and market.is_contract(words[0]) and (not market.knows(name) or _STRIKE.search(typed)):
            # An unlisted month or strike must not be read as the nearest thing that is listed.
            name = typed
        return market.find(name)
