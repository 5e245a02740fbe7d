"""What refuses a trade done off screen, a roll or an exercise. Each check raises InputError."""

from datetime import datetime

from msgspec.structs import replace

from protocol.desk import rules
from protocol.desk.deals import firm_checks
from protocol.desk.deals.firm_checks import suggestion
from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.silos import spot
from protocol.desk.wishes import InputError
from protocol.model import tasks as t
from protocol.model.basis import is_spot
from protocol.model.firm import Firm, Part
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import Price, decimal, rand, spaced
from protocol.model.terms import Side, Terms

KILLED = "The kill switch is on, so nothing that adds to a position is sent. To trade again, enter: resume"

_LIMITS = (rules.quantity_limit, rules.value_limit, rules.position_limit, rules.daily_loss)


class TradeChecker:
    def __init__(self, desk: Desk, firm: Firm, now: datetime) -> None:
        self._desk = desk
        self._firm = firm
        self._now = now

    def report(self, task: t.Report, replaces: Booked | None) -> None:
        terms, firm, party = task.terms, self._firm, task.counterparty
        instrument = self._desk.market[terms.instrument]
        firm_checks.needs(self._firm, Part.CFDS if task.cfd else Part.LEGS)
        firm_checks.check_account(self._firm, terms.account)
        firm_checks.refuse_sub_account(party)
        if party == terms.account:
            raise InputError(f"{party} cannot trade with itself. Name another counterparty after `with`.")
        if party in firm.clients:
            firm_checks.check_account(self._firm, party)
        elif party not in firm.members and party != firm.member:
            advice = suggestion(party, firm.members, "Check the code.")
            raise InputError(f"{party} is neither a member nor one of our clients. {advice}")
        if task.cfd:
            self._cfd(task.cfd)
        elif instrument.kind is Kind.SPOT:
            spot.check(self._desk, terms)
        elif instrument.kind is Kind.SPREAD:
            raise InputError("A spread cannot be reported whole. Report each month, or use roll.")
        elif terms.quantity < instrument.least_reported and not replaces and not task.roll:
            least = spaced(instrument.least_reported)
            raise InputError(f"The exchange takes no reported trade in {instrument.symbol} of fewer than {least}.")
        self.option_terms(instrument, task.volatility, task.future_price)
        if task.roll:
            self._roll(task.roll, terms, instrument)
        closes = bool(task.roll or (replaces and terms.quantity <= replaces.row.quantity))
        self.within_limits(terms, task.cfd, adds=not closes)

    def _cfd(self, terms: t.CfdTerms) -> None:
        if terms.base_rate not in self._firm.base_rates:
            known = ", ".join(self._firm.base_rates) or "none"
            raise InputError(f"There is no base rate {terms.base_rate}. The exchange lists: {known}.")
        if terms.expiry is None or terms.expiry < self._desk.day:
            raise InputError(f"The expiry {terms.expiry} has passed: today is {self._desk.day} in Johannesburg.")

    def _roll(self, roll: t.Roll, terms: Terms, instrument: Instrument) -> None:
        later = self._desk.market[roll.instrument]
        is_later = later.expiry and instrument.expiry and later.expiry > instrument.expiry
        if not is_later or (later.underlying, later.kind, instrument.kind) != (
            instrument.underlying,
            *[Kind.FUTURE] * 2,
        ):
            raise InputError(f"A future rolls to a later month of itself, which {later.symbol} is not.")
        held = self._position(terms.account, terms.instrument) * -terms.side.sign
        if terms.quantity > held:
            raise InputError(f"{terms.account} has only {spaced(max(held, 0))} {instrument.symbol} to roll.")
        self.within_limits(replace(terms, instrument=roll.instrument, side=terms.side.other, price=roll.price), None)

    def exercise(self, task: t.Exercise) -> None:
        instrument, held = self._desk.market[task.instrument], self._position(task.account, task.instrument)
        firm_checks.check_account(self._firm, task.account)
        if not instrument.is_option:
            raise InputError(f"{instrument.symbol} is not an option. Name one, as in: WMAZ MAR27 3600 C")
        if task.quantity > held:
            holds = f"is long only {spaced(held)}" if held > 0 else "is not long"
            raise InputError(f"{task.account} {holds} {instrument.symbol}. Check the quantity, and the account.")
        if not task.abandons and instrument.legs:
            side = Side.BUY if instrument.kind is Kind.CALL else Side.SELL
            terms = Terms(instrument=instrument.legs[0], side=side, quantity=task.quantity, account=task.account)
            if refusal := rules.position_limit(self._proposal(terms)):
                raise InputError(refusal)

    def _position(self, account: str, instrument: str) -> int:
        position = self._desk.blotter.positions.get((account, instrument))
        return position.quantity if position else 0

    def option_terms(self, instrument: Instrument, volatility: int | None, future_price: Price | None) -> None:
        if instrument.is_option and not (volatility and future_price):
            raise InputError("An option needs its volatility and its future's price, as in: vol 22.5 future 3593")
        if not instrument.is_option and (volatility or future_price):
            raise InputError(f"{instrument.symbol} is not an option. Take out `vol` and `future`.")

    def _proposal(self, terms: Terms) -> rules.Proposal:
        return rules.Proposal(self._desk, terms, self._desk.market[terms.instrument], self._now)

    def within_limits(self, terms: Terms, cfd: t.CfdTerms | None, *, adds: bool = True) -> None:
        """A trade off screen meets the limits of one on it."""
        if self._desk.killed:
            raise InputError(KILLED)
        self.within_band(terms, cfd)
        for rule in _LIMITS if adds else _LIMITS[:2]:
            if refusal := rule(self._proposal(terms)):
                raise InputError(refusal)

    def within_band(self, terms: Terms, cfd: t.CfdTerms | None) -> None:
        price = terms.price or 0
        if price <= 0 and not is_spot(terms.instrument):
            raise InputError(f"A price must be above zero, and {decimal(price)} is not.")
        market = self._desk.market
        if cfd is None:
            refusal = rules.price_band(self._proposal(terms))
        else:
            # A CFD has no market of its own, but its share may be on a feed.
            shares = [each for each in market.search(cfd.name, 1) if each.symbol == cfd.name and market.mark(each.key)]
            if not shares:
                return
            in_its_unit = replace(terms, instrument=shares[0].key, price=price * shares[0].unit.to_the_rand)
            mark = rand((market.mark(shares[0].key) or 0) // shares[0].unit.to_the_rand)
            refusal = rules.price_band(self._proposal(in_its_unit)) and (
                f"{decimal(price)} is outside the price band: a CFD is priced in rand, and {cfd.name} is at {mark}."
            )
        if refusal:
            raise InputError(refusal)
