"""What stands between a key and the exchange: the staged order, and the guards against words and held keys."""

from collections.abc import Callable
from typing import NamedTuple

from protocol.desk.dealing import Dealing, Outcome, Review
from protocol.desk.rules import Concern
from protocol.desk.wishes import Allocate, Quote, Tender, Wish
from screens.fate import fate
from screens.keymap import SHIPPED, Keymap
from widgets.keys import Key

PAUSE = 1.0
"""After a stray letter, order keys are ignored until the keyboard has been still for this long."""

IDLE = 60.0
"""With no key for this long, what is staged is discarded and a ladder disarms."""

ARMED_WAIT = 0.015
"""An armed key waits this long to see whether it is the start of text that arrived in one piece."""

CANCEL_WAIT = 0.25
"""On a ladder that is not armed, `c` waits this long to see whether it starts a word. Enter ends the wait."""

KEY_REPEAT = 0.15
"""Enters closer together than this are one key, held down."""

WORD_HINT = "That looked like a word, so keys are ignored until you pause. Press / to search, or : for a command."
AFTER_WORD = "That looked like a word. Keys work again. Press / to search, or : for a command."


class Staged(NamedTuple):
    review: Review
    wish: Wish | None
    then: Callable[[], None] | None
    """Called once it has been done."""
    due: float | None = None
    """When it goes without Enter, unless a letter comes first."""
    by_enter: bool = False
    """An Enter staged it, so that same Enter, held down, must not send it."""
    armed: bool = False
    revision: int = 0
    """The desk's, when it was staged."""
    fills: int = 0
    """How many there had been by then."""


class Message(NamedTuple):
    text: str
    ink: str


class Stage:
    def __init__(self, dealing: Dealing, keys: Keymap = SHIPPED) -> None:
        self.keys = keys
        self.staged: Staged | None = None
        self.message: Message | None = None
        self.key = Key("", float("-inf"))
        """The key being handled, or else the last one."""
        self.first_letter: Key | None = None
        """Where the key is a letter, the first of those that have come with no pause and no other key between."""
        self.set_aside: Wish | None = None
        """What the key being handled has just discarded, for a key that stages it again with a change."""
        self.on_word: Callable[[], None] = lambda: None
        self._dealing = dealing
        self._before = self._two_before = self.key
        self._alone: Key | None = None
        self._muted_until = float("-inf")

    @property
    def in_word(self) -> bool:
        """Whether the key is a letter that follows a letter, whatever came of that one."""
        return self.key.is_letter and self.key is not self.first_letter and self._before is not self._alone

    def say(self, text: str, ink: str = "") -> None:
        self.message = Message(text, ink)

    def refuse(self, text: str) -> None:
        self.say(text, "loss")

    def report(self, wish: Wish, outcome: Outcome) -> None:
        # A tender's warning must not give way to the next thing that the desk says.
        self.say(fate(self._dealing.desk, wish, outcome), "caution" if isinstance(wish, Tender) else "muted")

    def offer(
        self, wish: Wish, *, wait: float | None = None, then: Callable[[], None] | None = None, note: str = ""
    ) -> None:
        """Stage a wish. With `wait`, it goes by itself after that long, unless it draws a warning."""
        review = self._dealing.review(wish)
        if review.refusal:
            self.refuse(review.refusal)
            return
        if wait == 0 and self.key.is_printable:
            # The settings have put it on a key that may be the start of a word.
            wait = CANCEL_WAIT
        if note:
            review = review._replace(particulars=(note, *review.particulars))
        due = None if wait is None or review.cautions else self.key.time + wait
        by_enter, desk = self.key.name == "enter", self._dealing.desk
        self.staged = Staged(
            review, wish, then, due, by_enter, wait == ARMED_WAIT, desk.revision, len(desk.blotter.fills)
        )
        self.message = None
        if due is not None and not wait:
            self._send()

    def ask(self, question: Review, then: Callable[[], None]) -> None:
        self.staged, self.message = Staged(question, None, then, None, self.key.name == "enter"), None

    def discard(self) -> None:
        if self.staged:
            self.say(f"Discarded: {self.staged.review.headline}", "muted")
        self.staged = None

    def mistake_for_word(self) -> None:
        self.staged = None
        self.mute()
        self.say(WORD_HINT, "caution")
        self.on_word()

    def mute(self) -> None:
        self._muted_until = self.key.time + PAUSE

    def stands_alone(self) -> None:
        """The key was meant by itself, so a letter may follow it."""
        self._alone = self.key

    def settle(self, now: float) -> None:
        """Send what has waited long enough for a letter that has not come."""
        if self.staged and self.staged.due is not None and now >= self.staged.due:
            self._send()

    def expire(self, now: float) -> None:
        if now >= self._muted_until and self.message and self.message.text == WORD_HINT:
            self.say(AFTER_WORD, "muted")
        if now - self.key.time > IDLE:
            self.discard()

    def hear(self, key: Key) -> None:
        """Every key comes here first, whoever it is for."""
        self.settle(key.time)
        self.expire(key.time)
        self._two_before, self._before, self.key = self._before, self.key, key
        self.set_aside = None
        if not key.is_letter:
            self.first_letter = None
        elif self.first_letter is None or key.time - self._before.time >= PAUSE:
            self.first_letter = key

    def takes(self, key: Key) -> bool:
        """Whether this key is used up here, and so must do nothing else."""
        staged = self.staged
        if staged is None:
            return self._ignores(key)
        if key.name == "enter":
            if not staged.by_enter:
                self._send()
            else:
                held = self._before.name == "enter" and key.time - self._before.time < KEY_REPEAT
                self.staged = staged._replace(due=None if held else key.time + KEY_REPEAT)
            return True
        # Any other key shows that the Enter before it was not being held.
        confirmed = staged.by_enter and staged.due is not None
        if not confirmed and (key.is_letter or self._is_symbol(key)):
            self.mistake_for_word()
            return True
        if staged.due is not None and key.name != "escape":
            self._send()
            return self.takes(key)
        self.set_aside = None if self._quote_has_changed(staged) else staged.wish
        self.discard()
        return key.name == "escape"

    def _is_symbol(self, key: Key) -> bool:
        """`s32` in one piece is a symbol. In `100s200s` the first `s` ends an order, as its quantity came with it."""
        first, letter = self._two_before, self._before
        in_one_piece = letter.is_letter and key.time - letter.time < ARMED_WAIT
        ends_an_order = first.name in tuple("0123456789kK") and letter.time - first.time < ARMED_WAIT
        return in_one_piece and not ends_an_order and key.is_printable and key.name not in self.keys.openers

    def _ignores(self, key: Key) -> bool:
        if key.time >= self._muted_until or key.name in self.keys.openers:
            return False
        if key.is_printable or key.name in ("enter", "backspace") or key.name in self.keys.order_keys:
            self.mistake_for_word()
            return True
        return False

    def _send(self) -> None:
        staged, self.staged = self.staged, None
        if staged is None:
            return
        if self._is_overtaken(staged):
            self.refuse("The deals changed after that was staged, so nothing was released. Look again.")
            return
        if self._quote_has_changed(staged):
            self.refuse("Your quote traded or changed after that was staged, so nothing was sent. Look again.")
            return
        if staged.wish is not None:
            # The dealer saw the limit price. That the market has since come through it changes nothing.
            accepted = {Concern.THROUGH_THE_MARKET, *(caution.concern for caution in staged.review.cautions)}
            outcome = self._dealing.submit(staged.wish, accepted)
            if outcome.review.refusal:
                self.refuse(outcome.review.refusal)
                return
            if not outcome.done:
                self.staged = staged._replace(review=outcome.review, due=None, by_enter=True)
                return
            self.report(staged.wish, outcome)
            if staged.armed:
                self.stands_alone()
        if staged.then:
            staged.then()

    def _quote_has_changed(self, staged: Staged) -> bool:
        """A quote gives the sizes that are to be left working, so it would put back whatever has traded since."""
        if not isinstance(staged.wish, Quote):
            return False
        key, since = staged.wish.bid.instrument, self._dealing.desk.blotter.fills[staged.fills :]
        has_traded = any(fill.order.terms.quote and fill.instrument == key for fill in since)
        return has_traded or self._dealing.review(staged.wish).particulars != staged.review.particulars

    def _is_overtaken(self, staged: Staged) -> bool:
        """Percentages fit a deal of any size, so nothing else would refuse them once it has changed."""
        if not isinstance(staged.wish, Allocate) or staged.revision == self._dealing.desk.revision:
            return False
        review = self._dealing.review(staged.wish)
        return not review.refusal and review != staged.review
