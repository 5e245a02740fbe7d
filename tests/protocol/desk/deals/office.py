"""The real station on a quiet grain market, with deals to manage."""

import struct

from protocol.desk import tables
from protocol.desk.wishes import InputError
from protocol.model.price import from_decimal
from protocol.model.terms import Capacity, Side
from tests.protocol.nutron.grain import Grain
from tests.protocol.venue.nutron.pit import LISTINGS

CONTRACTS = (*LISTINGS[:3], LISTINGS[4])
"""WMAZ MAR27 at 3593, WMAZ MAY27 at 3600, WEAT MAR27 at 4100.40, and the WMAZ MAR27 3600 call at 120."""
AFTER_A_TRADE = (6, 7, 22, 24, 26, 28, 29, 30, 31, 33, 40, 62, 64, 102, 115, 124, 150, *range(173, 180))
NEW_CLIENT = (
    "client add name=Dusty Acre Farms phone=011 555 0100 email=desk@dusty.example address=1 Silo Road "
    "city=Reitz postcode=9810 registration=2020/000001/07"
)


def double(text):
    return struct.pack("<d", float(text))


class Office(Grain):
    def __init__(self, more="", **manners):
        super().__init__(CONTRACTS, more=f"{more}\n[limits]\nmax_order_value = 50_000_000", **manners)
        self.ready()

    def stock(self, quantity, at="3593", contract="WMAZ", side="buy", account="PRAC", capacity="agency"):
        """Gives the deal's short number."""
        self.faults.stock_deal(contract, Side(side), quantity, from_decimal(at), account, Capacity(capacity))
        self.step()
        return self.desk.register.counted

    def incoming(self, kind, quantity=10, at="3593", contract="WMAZ"):
        getattr(self.faults, f"{kind}_to_us")(contract, Side.BUY, quantity, from_decimal(at))
        self.step()
        return self.desk.register.counted

    def release(self, line):
        """Gives the plan, once nothing more will come of it."""
        outcome = self.submit(line)
        assert outcome.done, outcome.review
        plan = self.desk.plans.all[outcome.plans[0]]
        self.until(lambda: not plan.is_running and not plan.unanswered)
        return plan

    def matched(self):
        self.until(lambda: not self.desk.register.waiting and not self.desk.register.unexplained)

    def objection(self, line):
        """Why a line was refused or warned of, having checked that nothing went."""
        before = len(self.sent(*AFTER_A_TRADE)), self.desk.plans.next_number
        try:
            outcome = self.submit(line)
        except InputError as error:
            return str(error)
        self.step()
        assert not outcome.done
        assert (len(self.sent(*AFTER_A_TRADE)), self.desk.plans.next_number) == before
        return outcome.review.refusal or "Warning: " + " ".join(each.text for each in outcome.review.cautions)

    def holdings(self):
        """By the exchange's word, which the desk must share."""
        true = {(each.principal, each.contract): each.net for each in self.truth.positions() if each.net}
        ours = {
            (each.account, self.desk.market[each.instrument].code): each
            for each in self.desk.blotter.positions.values()
        }
        assert {key: each.quantity for key, each in ours.items() if each.quantity} == true
        dealt_in = [each for each in ours.values() if each.quantity and not each.stated]
        return {f"{each.account} {self.desk.market[each.instrument].symbol}": each.quantity for each in dealt_in}

    def standing(self, *columns):
        rows = tables.TABLES["deals"].rows(self.desk)
        return [tuple(row[column] for column in columns) for row in rows if row["state"] in ("booked", "unallocated")]

    def number_of(self, account):
        return next(number for number, holder in self.standing("deal", "account") if holder == account)
