"""The `:` prompt: an order line with completion, history and a live reading in words."""

from collections.abc import Callable, Mapping
from functools import partial

from protocol.desk import grammar
from protocol.desk import wishes as w
from protocol.desk.alerts import words as alert_words
from protocol.desk.completions import completions
from protocol.desk.dealing import Review
from protocol.desk.rules import Concern
from screens import reading
from screens.file_reading import Reading
from screens.host import Verb
from screens.parts import Bench, Dialog
from screens.phrases import PHRASES, phrase_for
from widgets.field import Field
from widgets.keys import Key
from widgets.lines import Line, fitted, wrapped

_EXAMPLE = "buy 500 NPN @ 351230 · amend 14 300 · cancel all · Tab completes · ↑ recalls · Esc closes"
_WITH_CONTRACTS = "buy 500 NPN @ 351230 · sell 5 WMAZ MAR27 best · amend 14 300 · hold 14 · Tab completes · ↑ recalls"
_PHRASES = {phrase.name: phrase for phrase in PHRASES}


class OrderLine(Dialog):
    in_strip = True

    def __init__(
        self,
        bench: Bench,
        history: list[str],
        verbs: Mapping[str, Verb],
        show: Callable[[w.Look | w.Import], None],
        text: str = "",
        example: str = "",
        *,
        only_stages: bool = False,
    ) -> None:
        self._only_stages = only_stages
        self._bench = bench
        self._history = history
        self._verbs = verbs
        self._show = show
        self._example = example or (_WITH_CONTRACTS if any(bench.dealing.desk.market.underlyings) else _EXAMPLE)
        self._field = Field(text, longest=grammar.LONGEST_LINE)
        self._recalled = len(history)
        self._draft = ""
        self._cycle: list[str] = []
        self._error = ""
        self._read: tuple[object, list[Line]] = (None, [])

    def press(self, key: Key) -> None:
        failed, self._error = self._error, ""
        if key.name != "tab":
            self._cycle = []
        if key.name == "enter":
            self._enter()
        elif key.name == "tab":
            self._complete()
        elif key.name in ("up", "down"):
            self._recall(-1 if key.name == "up" else 1)
        elif key.name == ":" and (failed or not self._field.text):
            self._field.set("")
        else:
            self._field.press(key)

    def paste(self, text: str) -> None:
        if len(text.strip().splitlines()) > 1:
            self._load(w.Load(pasted=text))
        else:
            self._field.insert(text.strip("\r\n"))

    def draw(self, width: int, height: int) -> list[Line]:
        if self._error:
            below = wrapped([(self._error, "loss")], width)
        elif not self._field.text.strip():
            below = [fitted([(self._example, "muted")], width)]
        else:
            below = self._reading(width)
        return [((": ", "key"), *self._field.draw(width - 3)), *below]

    def _reading(self, width: int) -> list[Line]:
        text, dealing = self._field.text, self._bench.dealing
        if verb := self._verb():
            return wrapped([(": ".join(filter(None, (verb[0].does, verb[0].usage))), "")], width)
        # Suggestions search every instrument, so a line that cannot be read is not tried again each frame.
        attempt = (text, width, dealing.desk.revision, len(dealing.desk.market.instruments))
        if self._read[0] == attempt:
            return self._read[1]
        try:
            command = self._parse().command
        except w.InputError as error:
            choices = self._cycle or (self._completions() if not text.endswith(" ") else [])
            hint = [fitted([("Tab ", "key"), ("  ".join(choices), "muted")], width)]
            lines = hint if choices else wrapped([(str(error), "muted")], width)
            phrase = _PHRASES.get(choices[0] if len(choices) == 1 else text.lower().split()[-1]) or phrase_for(text)
            if phrase and phrase.example not in str(error) * (not choices):
                lines = [*lines, fitted([(f"{phrase.does}: {phrase.example}", "muted")], width)]
            self._read = (attempt, lines)
            return self._read[1]
        if isinstance(command, w.SetAlert):
            text = f"alert {alert_words.in_words(dealing.desk, command.condition)}"
        lines = reading.in_full(dealing.review(command) if isinstance(command, w.Wish) else _plainly(text), width)
        if isinstance(command, w.Allocate):
            # Sharing out hundreds of deals is too slow to do for each frame, and no price in it moves with the market.
            self._read = (attempt, lines)
        return lines

    def _parse(self) -> grammar.Line:
        first = self._field.text.lower().split()[0]
        seconds = [verb.partition(" ")[2] for verb in self._verbs if verb.startswith(f"{first} ")]
        if seconds:
            raise w.InputError(f"After {first}, write one of: {', '.join(seconds)}.")
        return grammar.parse(self._field.text.strip(), self._bench.dealing.desk)

    def _verb(self) -> tuple[Verb, str] | None:
        words = self._field.text.split()
        for count in range(min(len(words), 3), 0, -1):
            verb = self._verbs.get(" ".join(words[:count]).lower())
            if verb and (verb.usage or count == len(words)):
                return verb, " ".join(words[count:])
        return None

    def _completions(self) -> list[str]:
        text = self._field.text.lower().lstrip()
        place = text.count(" ")
        own = [verb.split()[place] for verb in self._verbs if verb.startswith(text)]
        return list(dict.fromkeys([*completions(text, self._bench.dealing.desk), *own]))

    def _complete(self) -> None:
        start = self._field.text.rfind(" ") + 1
        self._cycle = [*self._cycle[1:], self._cycle[0]] if self._cycle else self._completions()
        if self._cycle:
            settled = len(self._cycle) == 1
            self._field.set(self._field.text[:start] + self._cycle[0] + " " * settled)
            self._cycle = [] if settled else self._cycle

    def _recall(self, step: int) -> None:
        if self._recalled == len(self._history):
            self._draft = self._field.text
        self._recalled = max(min(self._recalled + step, len(self._history)), 0)
        self._field.set([*self._history, self._draft][self._recalled])

    def _enter(self) -> None:
        text = self._field.text.strip()
        if text and text not in self._history[-1:]:
            self._history.append(text)
            self._recalled = len(self._history)
        self.closed = True
        try:
            if verb := self._verb():
                verb[0].run(verb[1])
            elif not grammar.is_blank(text):
                self._obey(self._parse())
        except w.InputError as error:
            self.closed, self._error = False, str(error)

    def _reopen(self, error: str) -> None:
        self.closed, self._error = False, error
        self._bench.open(self)

    def _load(self, command: w.Load) -> None:
        from screens import basket

        basket.load(self._bench, command, self._reopen)

    def _keep(self, command: w.KeepTemplate) -> None:
        try:
            self._bench.stage.say(self._bench.dealing.attend(command))
        except w.InputError as error:
            self._bench.stage.refuse(str(error))

    def _obey(self, line: grammar.Line) -> None:
        dealing, stage = self._bench.dealing, self._bench.stage
        match command := line.command:
            case w.Show() | w.ShowBook() | w.Trace() | w.History():
                self._show(command)
            case w.Wait():
                raise w.InputError("`wait` is for scripts: see highveld batch.")
            case w.KeepTemplate() if not line.insists and (review := dealing.review_template(command)).cautions:
                stage.ask(review, partial(self._keep, command))
            case w.Reconnect() | w.LoadPositions() | w.KeepTemplate():
                stage.say(dealing.attend(command))
            case w.SetAlert() | w.DeleteAlert() | w.ReadAlerts():
                stage.say(dealing.attend(command))
            case w.AllocateFrom(path=""):
                # Its shares are not on the line, so they are shown before anything goes.
                stage.offer(dealing.fill_in(command))
            case w.AllocateFrom(path=path):
                read = partial(dealing.fill_in, command)
                self._bench.open(Reading(path, read, stage.offer, self._reopen, stages=True))
            case w.Load():
                self._load(command)
            case w.ImportFrom(path):
                self._bench.open(Reading(path, partial(dealing.read_import, command), self._show, self._reopen))
            case _ if self._only_stages or (isinstance(command, w.Place) and command.closes):
                if refusal := dealing.review(command).refusal:
                    raise w.InputError(refusal)
                stage.offer(command)
            case _:
                outcome = dealing.submit(command, tuple(Concern) if line.insists else ())
                if outcome.review.refusal:
                    raise w.InputError(outcome.review.refusal)
                if outcome.done:
                    stage.report(command, outcome)
                else:
                    stage.offer(command)


def _plainly(text: str) -> Review:
    verb, _, rest = text.strip().partition(" ")
    return Review(f"{verb.upper()} {rest}")
