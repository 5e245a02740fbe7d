"""A form that writes an order line, reads it back in words, and stages it."""

from collections.abc import Collection, Mapping

from protocol.desk import grammar
from protocol.desk import wishes as w
from screens import reading
from screens.parts import Bench, Dialog
from widgets.form import Entry, Form, Listed, Typed
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, wrapped

_READING_ROWS = 3


class LineForm(Dialog):
    def __init__(
        self,
        bench: Bench,
        title: str,
        verb: str,
        patterns: Mapping[Entry, str],
        optional: Collection[Entry] = (),
        *,
        only_changes: bool = False,
    ) -> None:
        """Each entry's pattern gives its words on the line, with its value in place of `{}`."""
        self.is_sent = False
        self._bench = bench
        self._title = title
        self._verb = verb
        self._patterns = patterns
        self._optional = optional
        self._entries = list(patterns)
        self._unchanged = {entry: entry.value for entry in patterns} if only_changes else {}
        self._form = Form(self._entries[0])
        self._form.focus.enter()

    def press(self, key: Key) -> None:
        if key.name != "enter":
            self._form.press(key, self._entries)
            return
        try:
            wish = self._wish()
        except w.InputError:
            if missing := self._unsettled() or self._missing():
                self._form.focus = missing
            return
        if not self._bench.dealing.review(wish).refusal:
            self.closed = True
            self._bench.stage.offer(wish, then=self._sent)

    def paste(self, text: str) -> None:
        if isinstance(self._form.focus, Typed):
            self._form.focus.field.insert(text.strip())

    def draw(self, width: int, height: int) -> list[Line]:
        width = min(width, 76)
        try:
            words = reading.in_full(self._bench.dealing.review(self._wish()), width - 4)
        except w.InputError as error:
            words = wrapped([(str(error), "caution")], width - 4)
        words += [()] * (_READING_ROWS - len(words))
        entries = self._form.draw(self._entries, width - 2, max(height - 3 - len(words), 1))
        body = [*entries, self._form.draw_rule(width - 2), *(((" ", ""), *line) for line in words)]
        place = f"{self._entries.index(self._form.focus) + 1} of {len(self._entries)}"
        return boxed(
            body,
            width,
            len(body) + 2,
            ink="active",
            title=((self._title, "key"),),
            corner=((place, "muted"),) if len(entries) < len(self._entries) else (),
            footer=hints(("Tab", "next"), ("Enter", "stage"), ("Esc", "back")),
        )

    def _sent(self) -> None:
        self.is_sent = True

    def _unsettled(self) -> Listed | None:
        return next((each for each in self._entries if isinstance(each, Listed) and each.is_unsettled), None)

    def _missing(self) -> Entry | None:
        return next((each for each in self._entries if not each.value.strip() and each not in self._optional), None)

    def _wish(self) -> w.Wish:
        if unsettled := self._unsettled():
            raise w.InputError(f"More than one {unsettled.label} fits {unsettled.value}. Choose with Left and Right.")
        if missing := self._missing():
            raise w.InputError(f"{'Fill in' if isinstance(missing, Typed) else 'Choose'} the {missing.label}.")
        wish = grammar.parse(" ".join(self._words()), self._bench.dealing.desk).command
        assert isinstance(wish, w.Wish)
        return wish

    def _words(self) -> list[str]:
        words = [self._verb]
        changed = {entry: each for entry, each in self._patterns.items() if self._unchanged.get(entry) != entry.value}
        if not changed:
            raise w.InputError("Nothing has been changed yet.")
        for entry, pattern in changed.items():
            # Whatever the line would read as the end of this value, or as the start of a comment.
            marks = ('"', " #") if '"' in pattern else ("@", "!", "#", "=")
            if mark := next((each for each in marks if each in entry.value), None):
                raise w.InputError(f"The {entry.label} cannot hold {mark.strip()}.")
            is_cleared = self._unchanged.get(entry) and '"' in pattern
            if (entry.value.strip() or is_cleared) and (pattern.count("{}") or entry.value == "yes"):
                words.append(pattern.format(entry.value.strip()))
        return words
