"""What refuses a task. Every task of a plan passes here before its first message is sent.

Each check raises InputError, with the cause and the remedy.
"""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import assert_never

from msgspec.structs import replace

from protocol.desk.deals import evidence, firm_checks, lineage, words
from protocol.desk.deals.firm_checks import suggestion
from protocol.desk.deals.plans import Plan, Status
from protocol.desk.deals.register import Booked, Unmatched
from protocol.desk.deals.trade_checks import TradeChecker
from protocol.desk.desk import Desk
from protocol.desk.silos import claims
from protocol.desk.silos.checks import Registrar
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.basis import is_spot
from protocol.model.firm import Firm, Part
from protocol.model.price import Price
from protocol.model.terms import Capacity, Side, Terms


def deal_numbered(desk: Desk, number: int) -> Booked:
    if number in desk.register.legs:
        raise InputError(f"{number} is an unmatched leg, not a deal. Use accept, edit or decline on it.")
    if number not in desk.register.deals:
        raise InputError(f"There is no deal {number} today. `show deals` lists them.")
    return desk.register.deals[number]


def leg_numbered(desk: Desk, number: int) -> Unmatched:
    leg = desk.register.legs.get(number)
    if leg is None:
        cause = f"{number} is a deal, not an unmatched leg" if number in desk.register.deals else f"No leg is {number}"
        raise InputError(f"{cause}. `show unmatched` lists those that wait.")
    if leg.gone:
        fate = f"has matched, as deal {leg.booked_as}" if leg.booked_as else "has gone"
        raise InputError(f"Leg {number} {fate}. `show unmatched` lists those that wait.")
    return leg


def standing(desk: Desk, deal: Booked) -> None:
    if deal.stands:
        return
    row, which = deal.row, f"Deal {deal.number}"
    if row.origin == origins.SPLIT and (left := evidence.remainder(desk, row)):
        raise InputError(f"{which} has been split. What is left of it is deal {left.number}.")
    if deal.voided or (deal.is_fill and not row.quantity):
        raise InputError(f"{which} has been cancelled, so nothing more can be done with it.")
    if leg := _leg_that_holds(desk, deal):
        party = leg.row.counterparty
        raise InputError(
            f"{which} waits for {party}, as leg {leg.number}. To take it back, enter: decline {leg.number}"
        )
    state = f"is marked {origins.name_of(row.origin)} ({row.origin})" if row.quantity else "has gone"
    raise InputError(
        f"{which} {state}, so nothing more can be done with it. `trace {deal.number}` shows where it went."
    )


def _leg_that_holds(desk: Desk, deal: Booked) -> Unmatched | None:
    """The leg by which a deal is being given up: by the plan that lodged it, or else by its terms."""
    row = deal.row
    for leg in desk.register.waiting.values() if row.origin in origins.GIVEN_UP else ():
        tries = filter(None, map(desk.plans.tries.get, leg.references))
        given = [run.subject for _, run, step in tries if isinstance(step.task, t.GiveUp)]
        terms = {(each.instrument, each.side, each.quantity, each.account, each.origin) for each in (row, leg.row)}
        if deal.number in given or (not given and len(terms) == 1):
            return leg
    return None


class Checker:
    def __init__(self, desk: Desk, gateway: str, now: datetime, finishing: Plan | None = None) -> None:
        self._desk = desk
        self._gateway = gateway
        self._now = now
        self._finishing = finishing

    @cached_property
    def firm(self) -> Firm:
        firm = self._desk.market.firms.get(self._gateway)
        if firm is None:
            raise InputError(
                f"The {self._gateway} gateway has no message for that. Its fills can only be allocated, "
                "as an instruction for the back office."
            )
        if not firm.is_known:
            raise InputError(f"The {self._gateway} gateway has not yet fetched the firm's clients. Try again soon.")
        return firm

    @cached_property
    def _trades(self) -> TradeChecker:
        return TradeChecker(self._desk, self.firm, self._now)

    @cached_property
    def _registrar(self) -> Registrar:
        return Registrar(self._desk, self._gateway, self._finishing)

    def chain(self, chain: t.Chain) -> None:
        desk, first = self._desk, chain.tasks[0]
        for task in chain.tasks:
            match task:
                case t.Split() | t.Cumulate() | t.GiveUp() | t.Correct() | t.Void():
                    deal = deal_numbered(desk, chain.subject)
                    if task is first:
                        self.free(deal)
                    self._on_deal(task, deal, is_cumulated=isinstance(first, t.Cumulate))
                case t.Accept() | t.Decline() | t.Edit():
                    self._on_leg(task, leg_numbered(desk, chain.subject))
                case t.Report():
                    self._trades.report(task, replaces=desk.register.deals.get(chain.subject))
                case t.Exercise():
                    self._trades.exercise(task)
                case t.AddClient() | t.VerifyClient() | t.SetMargin() | t.SetLimits() | t.SetRight():
                    firm_checks.check(task, self.firm, desk)
                case t.Certify():
                    self._registrar.check(task)
                case _:
                    assert_never(task)

    def free(self, deal: Booked) -> None:
        standing(self._desk, deal)
        self._not_held(deal.number, "Deal")

    def account(self, account: str, sub_account: str = "") -> None:
        firm_checks.check_account(self.firm, account, sub_account)

    @cached_property
    def _held(self) -> dict[int, Plan]:
        """Deals and legs that an unfinished plan has yet to work on."""
        held: dict[int, Plan] = {}
        for plan in self._desk.plans.open.values():
            for run in plan.runs if plan is not self._finishing else ():
                if run.next is None:
                    continue
                tasks = [step.task for step in run.steps[run.place :]]
                others = [number for task in tasks if isinstance(task, t.Cumulate) for number in task.others]
                family = [deal.number for deal in self._family(run.next.before or (run.last_done or run.next).before)]
                deal = evidence.current(self._desk, run)
                held |= dict.fromkeys([run.subject, *others, *family, deal.number if deal else 0], plan)
        return held

    def _family(self, rows: Iterable[e.Deal]) -> list[Booked]:
        """While a step is unanswered, what it leaves may already be there under a new number."""
        return [left for row in rows if (left := evidence.remainder(self._desk, row))]

    def _not_held(self, number: int, noun: str) -> None:
        if plan := self._held.get(number):
            is_settled = plan.halted and not plan.counts[Status.IN_DOUBT]
            remedy = f"Enter finish {plan.number}, or drop {plan.number}" if is_settled else "Wait for it"
            raise InputError(f"{noun} {number} is in plan {plan.number}, which is {plan.state}. {remedy}.")

    def _needs(self, *parts: Part) -> None:
        firm_checks.needs(self.firm, *parts)

    def _on_deal(self, task: t.OnDeal, deal: Booked, *, is_cumulated: bool) -> None:
        row, firm = deal.row, self.firm
        if row.origin in origins.CLOSES_AN_OPTION and self._desk.market[row.instrument].is_option:
            raise InputError(f"Deal {deal.number} only closes an option that was {origins.name_of(row.origin)}.")
        if row.cfd and not isinstance(task, t.Split | t.GiveUp):
            raise InputError(f"Deal {deal.number} is a CFD, which can only be allocated, assigned or given up.")
        if is_spot(row.instrument) and not (
            isinstance(task, t.Split) or (isinstance(task, t.GiveUp) and not task.tripartite)
        ):
            raise InputError(f"Deal {deal.number} is a spot deal, which can only be allocated or assigned.")
        if lineage.future_price(self._desk, deal, task) is None:
            raise InputError(
                f"Deal {deal.number} is in an option, so the exchange needs its future's price, and none is known. "
                "Try again once the future has traded."
            )
        match task:
            case t.Split():
                if row.origin == origins.ALLOCATED and not is_cumulated:
                    raise InputError(
                        f"Deal {deal.number} is already {row.account}'s, and cannot be split again. "
                        f"To move it, enter: correct {deal.number} to ACCOUNT"
                    )
                self.account(task.account, task.sub_account)
                self._repricing(deal, task.price)
            case t.Cumulate():
                for other in (deal_numbered(self._desk, number) for number in task.others):
                    self.free(other)
                    if difference := differs(deal, other):
                        raise InputError(f"{difference}, so they cannot be cumulated.")
            case t.GiveUp():
                self._give_up(task, deal)
            case t.Correct():
                if row.account == firm.member:
                    raise InputError(f"Deal {deal.number} is in the house account. Allocate it instead.")
                remedy = f"Enter correct {deal.number} to house, and then allocate it."
                firm_checks.refuse_sub_account(task.account, remedy)
                if row.account == task.account:
                    raise InputError(f"Deal {deal.number} is already {task.account}'s. Name the right account.")
                self.account(task.account)
            case t.Void():
                self._needs(Part.LEGS)
            case _:
                assert_never(task)

    def _give_up(self, task: t.GiveUp, deal: Booked) -> None:
        firm, party = self.firm, task.counterparty
        self._needs(Part.LEGS, Part.AGREEMENTS if task.tripartite else Part.MEMBERS)
        if task.tripartite and party not in firm.agreements:
            known = f"There is one for: {', '.join(firm.agreements)}." if firm.agreements else "The firm has none."
            raise InputError(f"There is no tripartite agreement for {party}. {known}")
        if task.tripartite and deal.row.cfd and deal.row.account != firm.member:
            raise InputError(f"A CFD is given up from the house account, and deal {deal.number} is not in it.")
        if not task.tripartite and (party == firm.member or party in firm.clients):
            raise InputError(f"{party} is our own account, not another member. Use allocate.")
        if not task.tripartite and party not in firm.members:
            advice = "For another member's client, use tripartite."
            raise InputError(f"There is no member {party}. {suggestion(party, firm.members, advice)}")
        self._repricing(deal, task.price)

    def _repricing(self, deal: Booked, price: Price | None) -> None:
        row = deal.row
        if price is None:
            return
        if row.capacity is Capacity.AGENCY:
            was = words.price(row.price, self._desk.market[row.instrument])
            raise InputError(
                f"Deal {deal.number} is an agency deal, so it keeps its price of {was}. Take the price out."
            )
        self._trades.within_band(
            Terms(instrument=row.instrument, side=row.side, quantity=1, account="", price=price), row.cfd
        )

    def _on_leg(self, task: t.OnLeg, leg: Unmatched) -> None:
        row, number = leg.row, leg.number
        self._not_held(number, "Leg")
        if isinstance(task, t.Decline):
            return
        claims.check_leg(self._desk, row)
        terms = Terms(
            instrument=row.instrument, side=row.side, quantity=row.quantity, account=row.account, price=row.price
        )
        if isinstance(task, t.Edit):
            terms = self._edited(task, leg, terms)
        elif row.is_unpriced:
            raise InputError(f"Leg {number} has no price yet. To agree to it, enter: edit {number} @ PRICE")
        elif row.confirmed:
            raise InputError(f"Leg {number} needs no accepting: it waits for {row.counterparty}.")
        if row.origin not in origins.GIVEN_UP:
            self._trades.within_limits(terms, row.cfd)
        elif terms.price != row.price:
            self._trades.within_band(terms, row.cfd)

    def _edited(self, task: t.Edit, leg: Unmatched, terms: Terms) -> Terms:
        row, number = leg.row, leg.number
        changes = {name: getattr(task, name) for name in ("price", "quantity", "account")}
        edited = replace(terms, **{name: value for name, value in changes.items() if value is not None})
        is_handed_over = words.leg_kind(row) in ("assignment", "tripartite")
        if edited == terms and not row.is_unpriced and task.volatility is None and task.future_price is None:
            raise InputError(f"That would change nothing in leg {number}.")
        if row.is_unpriced and task.price is None:
            raise InputError(f"Leg {number} has no price yet. Add one after @.")
        if is_handed_over and edited.quantity != terms.quantity:
            raise InputError(f"Leg {number} hands over a whole deal, so its quantity is fixed. Decline it instead.")
        if is_handed_over and edited.price != terms.price and row.capacity is Capacity.AGENCY:
            raise InputError(f"Leg {number} hands over an agency deal, which keeps its price.")
        if row.is_unpriced:
            self._trades.option_terms(self._desk.market[row.instrument], task.volatility, task.future_price)
        if (
            row.certificate
            and row.side is Side.SELL
            and (edited.quantity > row.quantity or edited.account != row.account)
        ):
            raise InputError(f"Leg {number} sells certificate {row.certificate}. Decline it, and report it afresh.")
        self.account(edited.account)
        return edited


def differs(one: Booked, other: Booked) -> str:
    """How two deals differ in what cumulating or sharing by contracts needs to be alike, if they do."""
    fields = {"instrument": "contract", "side": "side", "account": "account", "capacity": "capacity"}
    fields |= {"sub_account": "sub-account", "cfd": "funding"}
    unlike = (name for field, name in fields.items() if getattr(one.row, field) != getattr(other.row, field))
    return f"Deals {one.number} and {other.number} differ in {name}" if (name := next(unlike, "")) else ""
