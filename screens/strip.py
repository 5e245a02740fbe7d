"""The strip under the page: what is staged, what just happened, and what the dealer has yet to see."""

from protocol.desk.dealing import Dealing
from protocol.desk.notices import Notice
from protocol.model.day import clock_time
from protocol.model.link import LinkStatus
from screens import reading
from screens.stage import Stage
from widgets.captions import renamed, retold
from widgets.lines import Line, Span, hints, spread, width_of, wrapped

LEAST_ROWS = 2
_MOST_NOTICE_ROWS = 3
_ROOM_FOR_SEEN = 10
_FIRST_TRADE = (
    ("Your first trade: ", ""),
    ("B", "key"),
    (" then ", ""),
    ("Enter", "key"),
    (" buys at the best offer. ", ""),
    ("b", "key"),
    (" bids at the cursor.", ""),
)


class Strip:
    def __init__(self, dealing: Dealing, stage: Stage) -> None:
        self._dealing = dealing
        self._stage = stage
        self._newest: tuple[Notice | None, ...] = ()

    def draw(
        self, prompt: list[Line] | None, links: list[LinkStatus], width: int, *, escape_is_taken: bool, on_ladder: bool
    ) -> list[Line]:
        notice = self._notice(width, () if escape_is_taken or self._stage.staged else hints(("Esc", "seen")))
        self._give_way_to_answers()
        lines = notice + (prompt or self._staged(width) or self._news(links, width, on_ladder=on_ladder))
        return [((" ", ""), *line) for line in lines] + [()] * (LEAST_ROWS - len(lines))

    def _notice(self, width: int, keys: Line) -> list[Line]:
        unseen = self._dealing.desk.unseen
        if not unseen:
            return []
        badge = (f" ! {len(unseen)} " if len(unseen) > 1 else " ! ", "alarm")
        said = [badge, (f" {clock_time(unseen[0].time)} ", "muted"), (retold(unseen[0].text), "caution")]
        # Room is always left for the key, so that the notice does not jump when an order is staged.
        lines = wrapped(said, width - _ROOM_FOR_SEEN)
        if len(lines) > _MOST_NOTICE_ROWS:
            more = (retold("… (all of it is under F9)"), "muted")
            lines[_MOST_NOTICE_ROWS - 1 :] = [spread(lines[_MOST_NOTICE_ROWS - 1], (more,), width - _ROOM_FOR_SEEN)]
        return [*lines[:-1], spread(lines[-1], keys, width)]

    def _staged(self, width: int) -> list[Line]:
        staged = self._stage.staged
        if staged is None:
            return []
        verb = "send anyway" if staged.review.cautions else "send" if staged.wish is not None else "confirm"
        return _ending_in(reading.in_full(staged.review, width), hints(("Enter", verb), ("Esc", "discard")), width)

    def _give_way_to_answers(self) -> None:
        """Word that something was sent gives way to the answer; a refusal waits for the next key."""
        desk, stage = self._dealing.desk, self._stage
        newest = (desk.latest, desk.unseen[-1] if desk.unseen else None)
        answered = any(each and not each.source and each not in self._newest for each in newest)
        self._newest = newest
        if answered and stage.message and stage.message.ink == "muted":
            stage.message = None

    def _news(self, links: list[LinkStatus], width: int, *, on_ladder: bool) -> list[Line]:
        dealing, stage = self._dealing, self._stage
        latest, unseen = dealing.desk.latest, dealing.desk.unseen
        said: list[list[Span]] = []
        if stage.message:
            said.append([stage.message])
        elif dealing.not_recording:
            said.append([(f"NOT RECORDING: {dealing.not_recording}. Only cancels are sent.", "loss")])
        elif dealing.desk.killed:
            resume = f"{renamed(':')}resume" if len(renamed(":")) == 1 else f"{renamed(':')} resume"
            said.append([("Killed: new orders are refused. To trade again, enter ", "caution"), (resume, "key")])
        elif trouble := next((link for link in links if link.problem), None):
            if not any(trouble.problem[1:] in notice.text for notice in unseen[:1]):
                said.append([(f"{trouble.title.capitalize()}: {trouble.problem}.", "caution")])
        elif len(unseen) > 1 and not (latest and not latest.source and latest.time > unseen[-1].time):
            # Notices are seen oldest first, and what has just happened must not hide behind them.
            said.append([(f"Newest: {clock_time(unseen[-1].time)} ", "muted"), (unseen[-1].text, "caution")])
        elif on_ladder and dealing.practice and not dealing.desk.blotter.orders:
            said.append([(renamed(text) if ink == "key" else text, ink) for text, ink in _FIRST_TRADE])
        elif latest and not (latest.source and unseen):
            said.append([(f"{clock_time(latest.time)} ", "muted"), (latest.text, "muted" if latest.source else "")])
        return [line for spans in said for line in wrapped([(retold(text), ink) for text, ink in spans], width)[:4]]


def _ending_in(lines: list[Line], keys: Line, width: int) -> list[Line]:
    if width_of(lines[-1]) + width_of(keys) + 2 > width:
        lines = [*lines, ()]
    return [*lines[:-1], spread(lines[-1], keys, width)]
