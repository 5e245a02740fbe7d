"""Certificates to practise on, with positions to deliver them against and two days of paperwork."""

from datetime import date, datetime, timedelta

from msgspec.structs import replace

from protocol.model.price import price
from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.deal import Deal, Origin
from protocol.venue.nutron.parameters import COUNTERPARTY, MEMBER, OpeningPosition
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.shard import Series
from protocol.venue.nutron.silos import notices, paperwork
from protocol.venue.nutron.silos.certificate import Certificate, Status
from protocol.venue.nutron.silos.places import SILOS, Basis

_AGE = timedelta(days=120)
_PAID_AHEAD = 30
_DEPOSITORS = ("Tin Rooster Farms", "Sleepy Ox Farms", "Crooked Furrow Farms", "Last Raindrop Grain Co-op")

_CERTIFICATES = (
    # Number, basis, account, contracts, status, and the days until storage lapses.
    (700204, "WMAZ REITZ", MEMBER, 10, "V", 45),
    (700211, "WMAZ REITZ", MEMBER, 5, "V", 3),
    (700226, "WMAZ BOTHAVILLE", MEMBER, 8, "V", 60),
    (700238, "WMAZ BOTHAVILLE WM2", MEMBER, 4, "N", 30),
    (700245, "WMAZ REITZ", "ABC103", 10, "V", 40),
    (700259, "WMAZ BETHLEHEM", "ABC103", 8, "V", 25),
    (700263, "WMAZ KROONSTAD", "ABC103", 6, "V", -9),
    (700277, "WMAZ BOTHAVILLE", "ABC104", 12, "V", 35),
    (700282, "WMAZ HOOPSTAD WM2", "ABC104", 6, "V", 1),
    (700296, "WMAZ HOOPSTAD", "ABC104", 5, "N", 50),
    (700308, "WMAZ KROONSTAD", "ABC105", 5, "R", 12),
    (700315, "WMAZ REITZ", "ABC105", 3, "R", -6),
    (700329, "WMAZ BOTHAVILLE", "ABC105", 4, "D", -8),
    (700334, "WMAZ REITZ", "ABC106", 2, "V", -4),
    (700347, "WMAZ BETHLEHEM", "ABC106", 2, "V", 20),
    (700352, "WMAZ REITZ", "ABC107", 6, "V", 28),
    (700368, "WMAZ BOTHAVILLE", "ABC107", 3, "D", -5),
    (700371, "WEAT BETHLEHEM", "ABC108", 10, "V", 55),
    (700389, "WEAT REITZ B2", "ABC108", 6, "E", 18),
    (800117, "WMAZ COLIGNY", MEMBER, 7, "V", 33),
    (800142, "WMAZ OTTOSDAL WM1 ZM", "ABC107", 9, "V", 5),
    (800168, "WMAZ KOSTER", "ABC109", 4, "E", -21),
    (800193, "SUNS COLIGNY", "ABC109", 8, "V", 42),
    (800220, "YMAZ KOSTER", "ABC110", 5, " ", 15),
    (900131, "YMAZ DELMAS", MEMBER, 6, "V", 38),
    (900154, "YMAZ BETHAL", "ABC102", 10, "V", 26),
    (900176, "YMAZ STANDERTON YM2", "ABC110", 4, "N", 48),
    (900188, "SOYA BETHAL", "ABC101", 5, "V", 31),
    (900203, "SOYA STANDERTON", "ABC101", 3, "V", 6),
    (900247, "WMAZ DELMAS", "ABC111", 12, "V", 52),
)
_POSITIONS = (
    OpeningPosition("ABC103", "WMAZ", -20),
    OpeningPosition("ABC104", "WMAZ", -30),
    OpeningPosition("ABC105", "WMAZ", -8),
    OpeningPosition("ABC106", "WMAZ", 6),
    OpeningPosition("ABC108", "WEAT", -10),
)
_DELIVERED, _ALLOCATED_BEFORE, _ALLOCATED_TODAY, _SPLIT, _SOLD = 700329, 700334, 700347, 700352, 700368
_SPLIT_OFF = 4


def draft(server: Server, basis: Basis, account: str, quantity: int, number: int = 0) -> Certificate:
    server.directory.check(basis, server.today)
    number = number or server.register.free_number(SILOS[basis.silo].owner)
    return Certificate(
        number=number,
        basis=basis,
        future=server.directory.futures[basis.product],
        account=account,
        quantity=quantity,
        status=Status.VERIFIED,
        issued=server.today - _AGE,
        paid=server.today + timedelta(days=_PAID_AHEAD),
        depositor=_DEPOSITORS[number % len(_DEPOSITORS)],
    )


def lay_in(server: Server) -> None:
    """Products that are not listed are left out, and so are accounts that the member does not have."""
    futures, may_trade = server.directory.futures, server.clients.may_trade
    for account, product, quantity in _POSITIONS:
        if product in futures and may_trade(account):
            dealer = server.parameters.logins[0].dealer
            server.engine.ledger.position(dealer, account, futures[product]).opening += quantity
    tendered = []
    for number, label, account, quantity, letter, days in _CERTIFICATES:
        basis, status = server.directory.spelled(label), Status(letter)
        if basis.product in futures and may_trade(account):
            certificate = replace(
                draft(server, basis, account, quantity, number),
                status=Status.VERIFIED if status is Status.READY else status,
                paid=server.today + timedelta(days=days),
                electronic=status is not Status.ERROR,
            )
            server.register.add(certificate)
            tendered += [number] if status is Status.READY else []
    if tendered:
        notices.lodge(server, tendered)
    _write_history(server)


def _write_history(server: Server) -> None:
    register, today, before = server.register, server.today, server.previous_business_day
    if delivered := register.by_number.get(_DELIVERED):
        notice = paperwork.file_delivery(server, before, delivered.future, [delivered])
        register.amend(replace(delivered, notice=notice))
    for number, day in ((_ALLOCATED_BEFORE, before), (_ALLOCATED_TODAY, today)):
        if allocated := register.by_number.get(number):
            paperwork.file_allocation(server, day, allocated)
            paperwork.file_exchange_for_physical(server, day, allocated.future, allocated.account, 5)
    if split := register.by_number.get(_SPLIT):
        register.split(replace(split, quantity=split.quantity + _SPLIT_OFF, sold=_SPLIT_OFF))
        _file_sale(server, before, split, _SPLIT_OFF, premium=35)
    if sold := register.by_number.get(_SOLD):
        _file_sale(server, today, sold, sold.quantity, premium=42)


def _file_sale(server: Server, day: date, certificate: Certificate, quantity: int, premium: int) -> None:
    book = server.spot.book_for(certificate.basis, day)
    server.spot.admit(book)
    deal = Deal(
        sequence=book.contract.shard.next_sequence(Series.DEALS),
        dealer=server.parameters.logins[0].dealer,
        principal=certificate.account,
        contract=book.contract,
        side=Side.SELL,
        quantity=quantity,
        price=price(premium),
        capacity=Capacity.AGENCY,
        origin=Origin.REPORTED,
        time=datetime.combine(day, server.clock.now.timetz()),
        reference=f"SIL{certificate.number}",
        exchange_reference=server.engine.ledger.new_exchange_reference(),
        counterparty=COUNTERPARTY,
    )
    paperwork.file_spot_deal(server, day, deal, certificate)
