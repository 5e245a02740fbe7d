"""Each account's estimated margin beside the exchange's figures, and what must be said of the two."""

from collections.abc import Iterator
from typing import NamedTuple

from protocol.desk.desk import Desk
from protocol.desk.risk.margin import Estimate, each_estimate
from protocol.desk.risk.stated import Stated, remarks, stated
from protocol.model.day import clock_time
from protocol.model.price import Amount, rand
from screens.paced import Work, in_slices
from widgets.lines import Span

_GROUPS_A_SLICE = 40


class Account(NamedTuple):
    estimate: Estimate
    said: Stated

    @property
    def margin(self) -> Amount | None:
        """Blank for an account that only the exchange names, whose positions this login may not see."""
        return self.estimate.margin if self.estimate.groups else None


class Margins(NamedTuple):
    accounts: list[Account]
    remarks: list[str]

    @property
    def total(self) -> Amount | None:
        known = [each.margin for each in self.accounts if each.margin is not None]
        return sum(known) if known else None

    @property
    def uncovered(self) -> int:
        return sum(len(each.estimate.uncovered) for each in self.accounts)


def gather(desk: Desk) -> Work[Margins]:
    estimates = yield from in_slices(each_estimate(desk), _GROUPS_A_SLICE, lambda each: len(each.groups) + 1)
    ours = {(each.account, each.gateway): each for each in estimates}
    theirs = {(each.account, each.gateway): each for each in stated(desk)}
    accounts = [
        Account(
            ours.get((account, gateway)) or Estimate(gateway, account, [], []),
            theirs.get((account, gateway)) or Stated(gateway, account),
        )
        for account, gateway in sorted(ours.keys() | theirs.keys())
    ]
    return Margins(accounts, remarks(desk))


def in_words(account: Account, *, is_nutron: bool) -> Iterator[Span]:
    said = account.said
    if uncovered := account.estimate.uncovered:
        yield f"Not covered, as nothing gives their margin: {', '.join(uncovered)}.", "caution"
    if said.initial is not None:
        night = f" on {said.night}" * bool(said.night)
        made = "" if said.mark_to_market is None else f" Marked to market: {rand(said.mark_to_market, signed=True)}."
        yield f"Initial margin{night}: {rand(said.initial)}{_was(said.previous)}.{made}", ""
    if said.additional is not None:
        day = f" on {said.additional_on}" * bool(said.additional_on)
        yield f"Additional margin{day}: {rand(said.additional)}{_was(said.previous_additional)}.", ""
    if said.intraday is not None and said.intraday_at:
        verb = "pays" if said.intraday < 0 else "gains"
        yield f"At the intraday call of {clock_time(said.intraday_at)} it {verb} {rand(abs(said.intraday))}.", ""
    if not is_nutron:
        yield "A Native gateway states no margin. Your clearing member's figure is the one that counts.", "muted"


def _was(amount: Amount | None) -> str:
    return "" if amount is None else f" (was {rand(amount)})"
