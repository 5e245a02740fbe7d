"""A workstation on the practice exchange's currency market, with the other parties to an RFQ at hand."""

from protocol.desk.rfq import rows
from protocol.desk.wishes import InputError
from protocol.model.price import from_decimal
from protocol.model.terms import Side
from protocol.venue.derivatives.listings import SMALL
from protocol.venue.rfq.counterparties import Manner
from tests.world import World

FUTURE = "USDZAR-MAR27"


class Bench(World):
    def __init__(self, **options):
        super().__init__(**{"listings": (), "shares": False, "derivatives": SMALL} | options)
        market = self.exchange.derivatives
        self.others, self.held, self.faults = market.rfqs.controls, market.rfqs.truth, market.faults
        self.others.banks_will(Manner.IGNORE)
        self.ready()

    def ask(self, line="rfq buy 100 USDZAR MAR27", **offers):
        """The offers are by bank."""
        self.do(line)
        for firm, offer in offers.items():
            self.bank(firm, offer=offer)
        return self.newest

    def bank(self, firm, bid=None, offer=None, **terms):
        self.others.quote(firm, bid and from_decimal(bid), offer and from_decimal(offer), **terms)
        self.step()

    def asked(self, side="buy", quantity=100, symbol=FUTURE, **terms):
        self.others.ask(symbol, side and Side(side), quantity, **terms)
        self.step()
        return self.newest

    def then(self, action, *arguments, **terms):
        action(*arguments, **terms)
        self.step()

    @property
    def newest(self):
        return self.desk.rfqs.rfqs[len(self.desk.rfqs.rfqs)]

    def refusal(self, line):
        try:
            outcome = self.submit(line)
        except InputError as error:
            return str(error)
        assert not outcome.done
        return outcome.review.refusal or " ".join(each.text for each in outcome.review.cautions)

    def quotes(self, *columns):
        return [tuple(row[each] for each in columns) for row in rows.quotes(self.desk, self.clock.now())]

    def tables(self):
        return rows.rfqs(self.desk, self.clock.now()), rows.quotes(self.desk, self.clock.now())

    @property
    def told(self):
        return "\n".join(each.text for each in [*self.desk.unseen, self.desk.latest] if each)

    @property
    def position(self):
        """By instrument id, once it is seen to agree with the exchange's."""
        ours = {
            (each.account, self.desk.market[each.instrument].id): each.quantity
            for each in self.desk.blotter.positions.values()
            if each.quantity
        }
        assert ours == self.held.positions()
        return list(ours.values())

    def wait(self, seconds):
        self.run(seconds, tick=1)
