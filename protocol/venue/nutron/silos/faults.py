"""Certificates, notices and delivery runs on demand."""

from collections.abc import Sequence
from datetime import date
from itertools import cycle, islice

from msgspec.structs import replace

from protocol.model.terms import Side
from protocol.venue.faults import FaultError
from protocol.venue.nutron.book import Order
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade import checks
from protocol.venue.nutron.post_trade.faults import as_fault
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import claims, loading, notices, paperwork, stock
from protocol.venue.nutron.silos.certificate import Certificate, Status
from protocol.venue.nutron.silos.delivery import DeliveryRun
from protocol.venue.nutron.silos.places import SILOS

_FULL_REGISTER = 60_000
"""Well short of one owner's numbers, so that a delivery run always finds a free one."""
_MOST_ON_ONE = 10


class SiloFaults:
    """A basis is written `WMAZ REITZ WM1 ZA`, and may stop after any word."""

    def __init__(self, server: Server, run: DeliveryRun) -> None:
        self._server = server
        self._run = run

    def stock_certificate(
        self,
        basis: str = "WMAZ",
        quantity: int = 10,
        account: str = MEMBER,
        status: str = Status.VERIFIED,
        *,
        number: int = 0,
        contract: str = "",
        paid: date | None = None,
    ) -> int:
        """Returns its number. Left out, the contract is the nearest future and storage is paid a month ahead."""
        server = self._server
        with as_fault():
            draft = stock.draft(server, server.directory.spelled(basis), account, quantity, number)
            future = self._future(contract) if contract else draft.future
            draft = replace(draft, future=future, paid=paid or draft.paid, issued=min(draft.issued, paid or date.max))
            loading.check(server, draft)
        server.register.add(self._at_status(draft, Status(status or Status.UNKNOWN)))
        server.engine.settle()
        return draft.number

    def stock_certificates(self, count: int, *, told: bool = True) -> list[int]:
        """Verified, over all products, silos and accounts. Unless they are `told`, only a download shows them."""
        server, directory = self._server, self._server.directory
        if not directory.futures or len(server.register.by_number) + count > _FULL_REGISTER:
            raise FaultError(f"the register holds up to {_FULL_REGISTER} certificates, of grain that is listed")
        bases = [
            directory.spelled(f"{product} {silo} {grade}")
            for product, grade in directory.grades
            for silo in SILOS
            if directory.accredits(silo, product, server.today)
        ]
        lots = zip(cycle(bases), cycle((MEMBER, *server.parameters.clients)), cycle(range(1, _MOST_ON_ONE + 1)))
        numbers = [server.register.add(stock.draft(server, *lot)).number for lot in islice(lots, count)]
        server.post.loses_event = not told
        server.engine.settle()
        return numbers

    def set_certificate_status(self, number: int, status: str) -> None:
        """Unless it is V, any offer or leg on the certificate goes too. R set this way closes no position."""
        server, new = self._server, Status(status or Status.UNKNOWN)
        with as_fault():
            claims.numbered(server, number)
        doomed = [] if new is Status.VERIFIED else claims.claims_on(server, number)
        if any(claim.contract.shard.down for claim in doomed):
            raise FaultError("the certificate is for sale on a shard that is down; recover it first")
        for claim in doomed:
            if isinstance(claim, Order):
                server.engine.cancel(claim)
            else:
                server.unmatched.withdraw(claim)
        server.register.amend(self._at_status(server.register.by_number[number], new))
        server.engine.settle()

    def lodge(self, numbers: Sequence[int], contract: str = "") -> int:
        """One notice, against the first certificate's future unless another is given. Returns its sequence number."""
        with as_fault():
            notice = notices.lodge(self._server, numbers, self._future(contract) if contract else None)
        self._server.engine.settle()
        return notice

    def run_delivery(self) -> None:
        with as_fault():
            for future in self._server.directory.futures.values():
                checks.check_up(future)
        self._run.run()

    def exchange_for_physical(self, contract: str, quantity: int, account: str = MEMBER) -> None:
        """Closes so much of a position with no certificate, and makes a row in data set 90."""
        server, future = self._server, self._future(contract)
        net = notices.held(server, account, future)
        if not 0 < quantity <= abs(net):
            raise FaultError(f"{account} holds {net} of {future.label}")
        with as_fault():
            checks.check_up(future)
        paperwork.file_exchange_for_physical(server, server.today, future, account, quantity)
        self._run.close_position(account, future, Side.SELL if net > 0 else Side.BUY, quantity)
        server.engine.settle()

    def _at_status(self, certificate: Certificate, status: Status) -> Certificate:
        if status is certificate.status:
            return certificate
        tendered = status in (Status.READY, Status.DELIVERED)
        notice = (certificate.notice or self._server.reports.next_notice()) if tendered else 0
        return replace(certificate, status=status, notice=notice, lodged_against=None)

    def _future(self, name: str) -> Contract:
        book = self._server.find(name)
        if book is None or not (book.contract.is_future and book.contract.product.is_grain):
            raise FaultError(f"no grain future is called {name}")
        return book.contract
