"""The screens' door to a replay. It has no link and no journal to write, so there is no way through it to send."""

from collections.abc import Collection
from datetime import datetime
from typing import NoReturn

from protocol.desk import wishes as w
from protocol.desk.dealing import Entry, Outcome, Review
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.rules import Concern
from protocol.model.events import NoticesSeen
from protocol.model.link import LinkState, LinkStatus
from protocol.model.price import spaced
from protocol.model.shares import Share
from protocol.model.terms import Terms
from protocol.model.text import printable
from screens.replay.transport import CANNOT_SEND
from workstation.replay.player import Player

_REFUSED = Review("REPLAY", refusal=CANNOT_SEND)


class Onlooker:
    """Implements `Dealing`. Its desk is another after each seek that goes back."""

    practice = False
    basket = None
    not_recording = files_problem = ""

    def __init__(self, player: Player) -> None:
        self._player = player

    @property
    def desk(self) -> Desk:
        return self._player.head.desk

    def now(self) -> datetime:
        return self._player.head.moment

    def links(self) -> list[LinkStatus]:
        head, day = self._player.head, self._player.day
        playback = head.playback
        facts = (
            ("capture", printable(day.path.name)),
            ("packets", f"{spaced(head.packets)} played, {playback.malformed} malformed"),
            ("journal", day.remark),
        )
        if all(each.books.whole and not each.books.lag for each in playback.pictures):
            return [LinkStatus(day.gateway, True, LinkState.READY, "captured", "", facts)]
        # Once a gap has been given up on, nothing is being waited for, and the ladders need not wait either.
        problem = "".join(playback.remarks[-1:]).removesuffix(".")
        return [LinkStatus(day.gateway, True, LinkState.RECOVERING, "STALE", problem[:1].lower() + problem[1:], facts)]

    def can_trade(self, gateway: str) -> bool:
        return False

    def cancels_on_disconnect(self, gateway: str) -> bool:
        return False

    def check_account(self, gateway: str, account: str) -> None:
        """Any account's position may be looked at."""

    def watch(self, instrument: str) -> None:
        self._player.watched.add(instrument)

    def want_margins(self) -> None:
        """A capture holds none."""

    def wanted(self, order: Order) -> Terms:
        return order.amend.terms if order.amend else order.terms

    def review(self, wish: w.Wish) -> Review:
        return _REFUSED

    def submit(self, wish: w.Wish, accepted: Collection[Concern] = ()) -> Outcome:
        return Outcome(_REFUSED, done=False)

    def templates(self) -> dict[str, tuple[Share, ...]]:
        return {}

    def see_notices(self, count: int) -> None:
        self.desk.apply(NoticesSeen(count), self.now())

    def entries(self, after: int, most: int) -> list[Entry]:
        head, entries = self._player.head, self._player.day.entries
        first = max(after + 1 - entries[0].number, head.day_from) if entries else 0
        return entries[first : min(first + most, head.applied)]

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise w.InputError(CANNOT_SEND)

    attend = review_template = fill_in = read_import = read_pasted = read_basket = open_basket = _refuse
