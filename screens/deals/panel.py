"""The allocate panel, which releases only what it has shown."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from protocol.desk import wishes as w
from protocol.desk.deals import words
from protocol.desk.rules import Concern
from protocol.model.events import Deal
from protocol.model.shares import Lot, Share
from screens.deals import panel_frame
from screens.deals.editor import Editor
from screens.deals.sheet import sections_of
from screens.deals.templates import TemplatePicker
from screens.file_reading import ask_for_a_file
from screens.parts import Bench, Dialog
from screens.prompt import Prompt
from screens.stage import ARMED_WAIT, KEY_REPEAT
from widgets.keys import Key
from widgets.lines import Line

DOUBLED = 0.4
"""An Enter this soon after another is a bounce of the finger, and no decision."""

TOO_QUICK = "Nothing was released. Read it, and then press Enter once."

_REWORK_EVERY = timedelta(seconds=0.5)


class Panel(Dialog):
    in_page = True

    def __init__(
        self, bench: Bench, chosen: tuple[int, ...], lots: Sequence[Lot], released: Callable[[], None]
    ) -> None:
        """Lots that name no deals are for those that are `chosen`. Raises InputError."""
        self.chosen = chosen
        self._bench = bench
        self._desk = bench.dealing.desk
        self._released = released
        self._asking: Dialog | None = None
        self._shown: int | None = None
        """The edit that is on the screen."""
        self._method = w.Method.FAIR
        self._last_key = bench.stage.key
        self.fill(lots, "")

    @property
    def is_as_left(self) -> bool:
        """Whether its deals are still as it last saw them."""
        return self._rows() == self._seen

    def reopen(self) -> None:
        self.closed, self._asking, self._shown, self._last_key = False, None, None, self._bench.stage.key
        self._editor.rework()

    def fill(self, lots: Sequence[Lot], source: str) -> None:
        self._editor = Editor(self._bench.dealing, sections_of(lots, self.chosen), self._method)
        self.source, self._changed = source, ""
        self._shown = None
        self._seen = self._rows()
        self._revision, self._worked = self._desk.revision, (self._circumstances(), self._bench.dealing.now())

    def press(self, key: Key) -> None:
        stage, before, self._last_key = self._bench.stage, self._last_key, key
        stage.message = None
        self._keep_up()
        if key.name != "enter":
            stage.discard()
        if self._asking:
            try:
                self._asking.press(key)
            finally:
                self._asking = None if self._asking.closed else self._asking
        elif key.name == "enter":
            self._enter(key, before)
        elif key.name == "ctrl+t":
            self.choose_template()
        elif key.name == "ctrl+o":
            ask_for_shares(self._bench, self._ask, self.chosen, self.fill)
        elif key.name == "ctrl+s":
            self._ask_for_a_name()
        elif key.name == "ctrl+x":
            self.fill([Lot(self.chosen or self._editor.deals, ())], "")
        else:
            self._editor.press(key)
            self._method = self._editor.method

    def poll(self) -> None:
        if self._asking:
            self._asking.poll()
            self._asking = None if self._asking.closed else self._asking

    def escape(self) -> None:
        if self._bench.stage.staged:
            self._bench.stage.discard()
        elif self._asking:
            self._asking = None
        else:
            self.closed = True

    def paste(self, text: str) -> None:
        self._bench.stage.staged = self._bench.stage.message = None
        if self._asking:
            self._asking.paste(text)
        elif len(text.split()) == 1 and not set(text) & set("=,;"):
            self._editor.insert(text.strip())
        else:
            self.fill(self._bench.dealing.read_pasted(text), "pasted")

    def choose_template(self) -> None:
        def use(name: str, shares: tuple[Share, ...]) -> None:
            self.fill([Lot(self.chosen or self._editor.deals, shares)], f"template {name}")

        self._asking = TemplatePicker(self._bench.dealing, use)

    def draw(self, width: int, height: int) -> list[Line]:
        self._keep_up()
        editor = self._editor
        self._shown = None if self._asking else editor.edits
        source = self.source + ", edited" * bool(self.source and editor.edits)
        return panel_frame.draw(editor, source, self._changed, self._asking, width, height)

    def _enter(self, key: Key, before: Key) -> None:
        stage, editor, gap = self._bench.stage, self._editor, key.time - before.time
        if before.name == "enter" and gap < DOUBLED:
            if stage.staged:
                stage.staged = stage.staged._replace(due=None)
            elif not editor.preview.is_empty:
                stage.say(TOO_QUICK, "caution")
        elif stage.staged:
            stage.takes(key)
        elif editor.offered or gap < ARMED_WAIT:
            # A terminal that does not bracket a paste sends each row's end as Enter, in one piece with the row.
            editor.press(key)
        elif self._shown != editor.edits:
            stage.say(TOO_QUICK, "caution")
        elif self._changed:
            self._changed = ""
            stage.say("Nothing was released. If the rows are still right, press Enter again.", "caution")
        elif editor.preview.review.refusal:
            stage.refuse("Nothing was released: the panel says why.")
        else:
            stage.offer(editor.preview.wish, wait=KEY_REPEAT, then=self._finish)

    def _ask(self, dialog: Dialog) -> None:
        self._asking = dialog

    def _finish(self) -> None:
        self.closed = True
        self._released()

    def _ask_for_a_name(self) -> None:
        dealing, preview = self._bench.dealing, self._editor.preview
        if preview.is_empty or preview.unreadable or len(preview.wish.lots) > 1:
            raise w.InputError("A template holds one list of accounts and shares. Fill one in first.")

        def save(name: str) -> None:
            keep = w.KeepTemplate(name.strip(), preview.wish.lots[0].shares)
            taken = keep.name.casefold() in map(str.casefold, dealing.templates())
            if taken and f"template {keep.name}".casefold() != self.source.casefold():
                raise w.InputError(f"There is a template {keep.name} already. Delete it, or choose another name.")
            faults = [each.text for each in dealing.review_template(keep).cautions if each.concern is Concern.UNUSABLE]
            self._bench.stage.say(" ".join((dealing.attend(keep), *faults)), "caution" if faults else "")

        name = self.source.removeprefix("template ") if self.source.startswith("template ") else ""
        self._asking = Prompt("Save as the template", name, save)

    def _rows(self) -> list[Deal | None]:
        deals = self._desk.register.deals
        return [deals[number].row if number in deals else None for number in self._editor.deals]

    def _circumstances(self) -> object:
        dealing = self._bench.dealing
        firms = [(firm.revision, dealing.can_trade(name)) for name, firm in self._desk.market.firms.items()]
        return self._desk.revision, firms, dealing.not_recording

    def _keep_up(self) -> None:
        """A change to its own deals shows at once. Anything else can wait, as a running plan changes every frame."""
        now, circumstances = self._bench.dealing.now(), self._circumstances()
        is_due = circumstances != self._worked[0] and abs(now - self._worked[1]) >= _REWORK_EVERY
        if self._revision != self._desk.revision:
            self._revision, rows = self._desk.revision, self._rows()
            pairs = zip(self._editor.deals, self._seen, rows, strict=True)
            if changed := [number for number, then, row in pairs if then != row]:
                self._changed = f"{words.numbers(changed).capitalize()} changed at the exchange while this was open."
                self._seen, self._shown, self._bench.stage.staged, is_due = rows, None, None, True
        if is_due:
            self._editor.rework()
            self._worked = (circumstances, now)


def ask_for_shares(
    bench: Bench, ask: Callable[[Dialog], None], marked: tuple[int, ...], fill: Callable[[Sequence[Lot], str], None]
) -> None:
    def read(path: str) -> tuple[Sequence[Lot], str]:
        try:
            lots = bench.dealing.fill_in(w.AllocateFrom((), None, path=path)).lots
        except w.InputError:
            if not marked:
                raise
            # It may only lack a deal column. Any other fault comes again.
            lots = bench.dealing.fill_in(w.AllocateFrom(marked, None, path=path)).lots
        return lots, path.rpartition("/")[2]

    ask_for_a_file(ask, read, lambda found: fill(*found))
