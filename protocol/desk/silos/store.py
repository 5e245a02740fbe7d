"""The firm's certificates, and the tenders that reserve some of them. It changes only by events."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from protocol.desk.notices import Teller
from protocol.model import events as e
from protocol.model.certificates import Status
from protocol.model.findings import Inventory
from protocol.model.instrument import gateway_of

NOT_LODGED, LODGED, WITHDRAWN = "NOT LODGED", "lodged", "withdrawn"


class NoticeDays(NamedTuple):
    first: date | None = None
    last: date | None = None


class Calendar(NamedTuple):
    """No specification gives the days on which notice may be given, so they come from the settings."""

    warn_days: int = 10
    storage_days: int = 7
    notices: dict[str, NoticeDays] = {}  # noqa: RUF012 - never changed
    """By symbol."""


class Tender(Struct, eq=False):
    made: e.Tendered
    time: datetime
    waiting: set[int]
    """Its certificates that the exchange has yet to show on a notice."""
    lodged: set[int] = set()
    withdrawn: bool = False
    change: str = ""
    """What has befallen one of its certificates."""
    excess: str = ""
    """Why it is for more than is short, for as long as it is."""

    @property
    def flag(self) -> str:
        return self.change or self.excess

    @property
    def state(self) -> str:
        return WITHDRAWN if self.withdrawn else NOT_LODGED if self.waiting else LODGED

    def state_of(self, certificate: int) -> str:
        return LODGED if certificate in self.lodged else self.state


class Store:
    def __init__(self, teller: Teller) -> None:
        self.calendar = Calendar()
        self.revision = 0
        self.tenders: dict[int, Tender] = {}
        self.reserved: dict[int, Tender] = {}
        """By certificate number. A reservation outlasts its day."""
        self._teller = teller
        self.begin_day()

    def begin_day(self) -> None:
        self.certificates: dict[str, e.Certificate] = {}
        """By id."""
        self.held: defaultdict[tuple[str, str], dict[str, e.Certificate]] = defaultdict(dict)
        """By account and product, and then by id."""
        self.versions: defaultdict[int, list[tuple[datetime, e.Certificate]]] = defaultdict(list)
        """By number: each as it stood when first seen today, and after every change."""
        self._numbered: defaultdict[int, dict[str, e.Certificate]] = defaultdict(dict)
        self.tenders = {number: each for number, each in self.tenders.items() if each.state == NOT_LODGED}
        self.revision += 1

    @property
    def next_tender(self) -> int:
        return max(self.tenders, default=0) + 1

    def numbered(self, number: int) -> list[e.Certificate]:
        """Normally one at most, but nothing says that two owners' ranges cannot overlap."""
        return list(self._numbered.get(number, {}).values())

    def is_news(self, event: e.Certificate) -> bool:
        return event.id in self.certificates if event.gone else self.certificates.get(event.id) != event

    def missing_from(self, inventory: Inventory) -> Iterator[e.Certificate]:
        for id, certificate in list(self.certificates.items()):
            if id not in inventory.ids and gateway_of(id) == inventory.gateway:
                yield replace(certificate, gone=True)

    def apply(self, event: e.Certificate | e.Tendered | e.TenderFlagged | e.TenderWithdrawn, at: datetime) -> None:
        self.revision += 1
        if isinstance(event, e.Certificate):
            self._keep(event, at)
        elif isinstance(event, e.Tendered):
            tender = self.tenders[event.tender] = Tender(event, at, {each.number for each in event.certificates})
            self.reserved |= dict.fromkeys(tender.waiting, tender)
        elif isinstance(event, e.TenderFlagged):
            self._mark_excess(self.tenders[event.tender], event.flag)
        else:
            tender = self.tenders[event.tender]
            self._teller.unsay(tender)
            tender.withdrawn, tender.waiting = True, set()
            self.reserved = {number: each for number, each in self.reserved.items() if each is not tender}

    def _keep(self, certificate: e.Certificate, at: datetime) -> None:
        id, particulars = certificate.id, certificate.particulars
        if earlier := self.certificates.get(id):
            del self.held[earlier.particulars.account, earlier.particulars.product][id]
            del self._numbered[earlier.particulars.number][id]
        self.versions[particulars.number].append((at, certificate))
        if certificate.gone:
            self.certificates.pop(id, None)
        else:
            self.certificates[id] = self._numbered[particulars.number][id] = certificate
            self.held[particulars.account, particulars.product][id] = certificate
        if certificate.status is Status.ERROR and earlier and earlier.status is not Status.ERROR:
            self._teller.say(f"The exchange has marked certificate {particulars.number} as in error. See F5.", True)
        if tender := self.reserved.get(particulars.number):
            self._follow(tender, certificate)

    def _follow(self, tender: Tender, certificate: e.Certificate) -> None:
        number, which = certificate.particulars.number, f"Tender {tender.made.tender}"
        # One that was sold on the spot market is delivered too, and that meets no short position.
        if (certificate.on_notice or certificate.status is Status.READY) and not certificate.gone:
            tender.waiting.remove(number)
            tender.lodged.add(number)
            del self.reserved[number]
            if not tender.waiting:
                self._mark_excess(tender, "")
                self._teller.say(f"{which} has been lodged: the exchange shows its notice.", True)
            return
        is_as_listed = certificate.particulars in tender.made.certificates and certificate.status is Status.VERIFIED
        if not tender.change and (certificate.gone or not is_as_listed or not certificate.is_whole):
            tender.change = f"certificate {number} has since {'gone' if certificate.gone else 'changed'}"
            self._teller.say(f"{which} is wrong: {tender.change}. Withdraw it, and make another.", True)

    def _mark_excess(self, tender: Tender, excess: str) -> None:
        tender.excess = excess
        self._teller.unsay(tender)
        if excess:
            which = tender.made.tender
            text = f"Tender {which} is wrong: {excess}. Do not lodge it, but enter: tender withdraw {which}"
            self._teller.say(text, True, until=tender)
