"""The delivery run: certificates change hands, and the positions that they settle are closed (7.11, 9.11, 9.58)."""

from collections import Counter
from datetime import timedelta

from msgspec.structs import replace

from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import SPENT, Deal, Origin
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import notices, paperwork
from protocol.venue.nutron.silos.certificate import Certificate, Status
from protocol.venue.nutron.silos.places import SILOS, Basis

_REFERENCE = "DELIVERY"  # 9.11
_REASON = "6"  # 6.11
_MOST_ALLOCATED = 2
_AGE, _UNPAID = timedelta(days=60), timedelta(days=4)
"""Of a certificate that comes to us."""


class DeliveryRun:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._register = server.register
        self._day = server.today
        """Kept, because the run at midnight is still the old day's."""
        self._allocated = False

    def run(self, *, allocates: bool = True) -> None:
        for order in self._server.engine.live_orders():
            if order.must_deliver and order.certificate and order.active:
                self._server.engine.take_up(order)
        self._settle_spot_deals()
        self._part_with_what_was_sold()
        self._deliver()
        if allocates:
            self._allocate()
        self._server.engine.settle()

    def at_close(self) -> None:
        """Unasked, stock is allocated once a day, and only if the silos are stocked."""
        self.run(allocates=self._server.parameters.silos_stocked and not self._allocated)

    def at_midnight(self) -> None:
        """For whatever was done after the close. A spot deal that nobody has taken off us stays ours."""
        for leg in [leg for leg in self._server.unmatched.legs if leg.contract.basis]:
            self._server.unmatched.withdraw(leg)
        self.at_close()
        self._day, self._allocated = self._server.today, False

    def close_position(self, account: str, future: Contract, side: Side, quantity: int) -> None:
        """Through the dealers who hold it. The first takes any excess, if the position has shrunk since the notice."""
        server, ledger = self._server, self._server.engine.ledger
        dealers = [login.dealer for login in server.parameters.logins]
        shares: Counter[str] = Counter()
        for dealer in dealers:
            held = max(-side.sign * ledger.held(dealer, account, future), 0)
            shares[dealer] = min(held, quantity - shares.total())
        shares[dealers[0]] += quantity - shares.total()
        for dealer, share in (+shares).items():
            deal = Deal(
                dealer=dealer,
                principal=account,
                contract=future,
                side=side,
                quantity=share,
                price=paperwork.closing_price(server, future),
                capacity=Capacity.PRINCIPAL if account == MEMBER else Capacity.AGENCY,
                origin=Origin.REPORTED,
                time=server.clock.now,
                reference=_REFERENCE,
                exchange_reference=_REFERENCE,
                reason=_REASON,
                delivered=True,
            )
            ledger.insert(deal)

    def _settle_spot_deals(self) -> None:
        """The rows that a split or a give-up leaves behind cancel out, and move no grain."""
        for deal in list(self._server.engine.ledger.deals):
            basis = deal.contract.basis
            if basis is None or deal.delivered or deal.origin in SPENT:
                continue
            deal.delivered = True
            certificate = self._register.by_number.get(deal.certificate) if deal.side is Side.SELL else None
            certificate = certificate or self._draft(basis, deal.principal, deal.quantity)
            if deal.side is Side.BUY:
                self._register.add(replace(certificate, sub_account=deal.sub_account))
            paperwork.file_spot_deal(self._server, self._day, deal, certificate)

    def _part_with_what_was_sold(self) -> None:
        for certificate in [each for each in self._register.certificates if each.sold]:
            if certificate.sold < certificate.quantity:
                self._register.split(certificate)
            else:
                self._register.amend(replace(certificate, status=Status.DELIVERED, sold=0))

    def _deliver(self) -> None:
        closed: Counter[tuple[str, Contract]] = Counter()
        for certificate in [each for each in self._register.certificates if each.status is Status.READY]:
            if certificate.lodged_against:
                closed[certificate.account, certificate.lodged_against] += certificate.remaining
            self._register.amend(replace(certificate, status=Status.DELIVERED, lodged_against=None))
        for (account, future), quantity in closed.items():
            self.close_position(account, future, Side.BUY, quantity)

    def _allocate(self) -> None:
        """To the first long in a nearest future, a client's before the house's."""
        server = self._server
        accounts = [*(client.detail.client_code for client in server.clients.by_sequence.values()), MEMBER]
        for account in accounts:
            for product, future in server.directory.futures.items():
                if (quantity := min(notices.held(server, account, future), _MOST_ALLOCATED)) > 0:
                    draft = self._draft(server.directory.spelled(product), account, quantity)
                    paperwork.file_allocation(server, self._day, self._register.add(draft))
                    self.close_position(account, future, Side.SELL, quantity)
                    self._allocated = True
                    return

    def _draft(self, basis: Basis, account: str, quantity: int) -> Certificate:
        return Certificate(
            number=self._register.free_number(SILOS[basis.silo].owner),
            basis=basis,
            future=self._server.directory.futures[basis.product],
            account=account,
            quantity=quantity,
            status=Status.VERIFIED,
            issued=self._day - _AGE,
            paid=self._day - _UNPAID,
            depositor="Faraway Made-Up Farms",
        )
