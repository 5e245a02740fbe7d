"""A plain client that manages deals, writing each message from the rows that it was sent."""

from collections import Counter

from msgspec.structs import replace

from protocol.model.price import SCALE, from_decimal
from protocol.model.terms import Capacity, Side
from protocol.nutron.inputs import cfds, deals
from protocol.venue.nutron.parameters import DEALER, MEMBER
from tests.protocol.venue.nutron.pit import MAIZE, Client, codes, row

OTHER_SIDE = {"B": "S", "S": "B"}


class Office(Client):
    def __init__(self, pit, login=DEALER, market=2, **logon):
        super().__init__(pit, login, market)
        self.log_on(**logon)

    def stock(self, quantity=10, at="3593", contract=MAIZE, side=Side.BUY, account=MEMBER, capacity=Capacity.AGENCY):
        self.pit.faults.stock_deal(contract, side, quantity, from_decimal(at), account, capacity)
        return row(self.hear(), 132 if len(contract) == 3 else 8)

    def after(self, seconds):
        self.pit.wait(seconds, self, step=min(seconds, 30))
        return self.hear()

    def write(self, layout, **fields):
        """With a fresh reference, and whichever of the fields the layout has."""
        fields = {"member": MEMBER, "dealer": self.login.dealer, "user_reference": next(self.pit.references)} | fields
        return self.send(layout(**{name: fields[name] for name in layout.__struct_fields__ if name in fields}))

    def split(self, deal, quantity, principal="ABC101", **changes):
        known = {"deal_sequence": deal.sequence_number, "contract": deal.contract, "price": deal.dealt_price}
        return self.write(deals.SplitDeal, quantity=quantity, principal=principal, **known | changes)

    def cumulate(self, *rows):
        return self.send(deals.CumulateDeals.of(rows[0].contract, [each.sequence_number for each in rows]))

    def report(self, counterparty="XYZM", layout=deals.ReportDeal, **changes):
        trade = {"contract": MAIZE, "principal": MEMBER, "buy_or_sell": "B", "quantity": 10, "principal_agency": "P"}
        return self.write(layout, counterparty=counterparty, **trade | {"deal_price": 3590 * SCALE} | changes)

    def about(self, layout, deal, counterparty="", **changes):
        known = {name: getattr(deal, name) for name in ("contract", "principal", "buy_or_sell", "quantity")}
        known |= {"assign_sequence": deal.sequence_number, "deal_price": deal.dealt_price}
        return self.report(counterparty, layout, **known | changes)

    def cancel(self, deal, **changes):
        reversal = {"origin": "V", "buy_or_sell": OTHER_SIDE[deal.buy_or_sell]}
        return self.about(deals.ReportOtherDeal, deal, **reversal | changes)

    def leg(self, layout, leg, **changes):
        """Any message about a waiting leg, or about a CFD's row."""
        return self.write(layout, **{name: getattr(leg, name) for name in leg.__struct_fields__} | changes)

    def about_cfd(self, layout, deal, counterparty, **changes):
        known = {"assign_sequence": deal.deal_sequence, "principal": deal.client_code or MEMBER, "is_accepted": True}
        deal = replace(deal, user_reference=next(self.pit.references))
        return self.leg(layout, deal, counterparty=counterparty, **known | changes)

    def report_cfd(self, counterparty="XYZM", **changes):
        terms = {"cfd_name": "SOL", "base_rate_code": "JIBAR", "expiry_date": self.pit.now.date().replace(2030, 1, 1)}
        trade = terms | {"price": 118 * SCALE, "is_accepted": True} | changes
        return self.report(counterparty, cfds.CreateCfdTrade, **trade)

    def close_option(self, layout, contract, quantity, **changes):
        closing = {"contract": contract, "principal": MEMBER, "closing_position": quantity * SCALE}
        return self.write(layout, **closing | changes)

    def book(self):
        return [(each.origin, each.buy_or_sell, each.quantity, each.principal) for each in self.download(8)]

    def held(self):
        return {(each.principal, each.contract): each.close_position // SCALE for each in self.download(9)}


def refusal(heard):
    """The number of a 125 that came alone."""
    assert len(heard) == 1
    ((kind, number),) = codes(heard)
    assert kind == 125
    return number


def assert_balanced(truth):
    for booked, positions in ((truth.deals(), truth.positions()), (truth.cfd_deals(), truth.cfd_positions())):
        moved = Counter()
        for deal in booked:
            assert deal.quantity > 0
            moved[deal.dealer, deal.principal, deal.contract] += deal.side.sign * deal.quantity
        for position in positions:
            moved[position.dealer, position.principal, position.contract] -= position.net - position.opening
        assert not any(moved.values())
