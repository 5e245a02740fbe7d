"""The day's deals and unmatched legs, each under a short number. The two share one count."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct, field
from msgspec.structs import replace

from protocol.desk.deals import words
from protocol.desk.market import Market
from protocol.desk.notices import Teller
from protocol.desk.orders import Fill
from protocol.model import events as e
from protocol.model import origins
from protocol.model.basis import is_spot
from protocol.model.findings import Stocktake
from protocol.model.instrument import gateway_of


class Booked(Struct, eq=False):
    """A row of the exchange's deals, or a fill on a market that has no such table."""

    number: int
    source: e.Deal | Fill
    voided: bool = False
    first: e.Deal | None = None
    """The exchange's row as it was first seen."""

    @property
    def row(self) -> e.Deal:
        source = self.source
        if isinstance(source, e.Deal):
            return source
        return e.Deal(
            id=source.execution_id,
            instrument=source.instrument,
            account=source.account,
            side=source.side,
            quantity=source.standing,
            price=source.paid,
            time=source.time,
            capacity=source.order.terms.capacity,
            origin=origins.ON_SCREEN,
        )

    @property
    def is_fill(self) -> bool:
        return isinstance(self.source, Fill)

    @property
    def gateway(self) -> str:
        return gateway_of(self.row.instrument)

    @property
    def stands(self) -> bool:
        """It holds contracts, and is not just a record of where some went."""
        row = self.row
        return row.quantity > 0 and row.origin not in origins.SPENT and not self.voided


class Unmatched(Struct, eq=False):
    number: int
    row: e.Leg
    """As it last stood."""
    references: set[str] = field(default_factory=set)
    """Each that it may have had when it matched, since an edit gives it a new one."""
    gone: bool = False
    declined: bool = False
    """The dealer has asked for it to go."""
    booked_as: int | None = None
    """Once that is known: the deal's number, or zero if it went unmatched."""

    @property
    def gateway(self) -> str:
        return gateway_of(self.row.instrument)


class Register:
    def __init__(self, houses: Mapping[str, str], market: Market, teller: Teller) -> None:
        """`houses` is by gateway."""
        self.market = market
        self._houses = houses
        self._teller = teller
        self.begin_day()

    def begin_day(self) -> None:
        self.deals: dict[int, Booked] = {}
        self.legs: dict[int, Unmatched] = {}
        self.unallocated: dict[int, Booked] = {}
        self.waiting: dict[int, Unmatched] = {}
        self.unexplained: dict[int, Unmatched] = {}
        """Legs that have gone, and are not yet known to have matched or not."""
        self.by_id: dict[str, Booked] = {}
        self.by_reference: dict[str, int] = {}
        """The deal, or else the leg, that best shows what came of a message with this reference."""
        self.kin: defaultdict[str, list[Booked]] = defaultdict(list)
        """By exchange reference, which the versions of a deal share."""
        self.counted = 0
        self.matches: set[tuple[int, bool]] = set()
        """Deals that a leg is known to have become, and whether it was another member's: one of each can."""
        self._legs_by_id: dict[str, Unmatched] = {}
        self._voided: set[str] = set()
        self._fills_seen = 0

    def house(self, gateway: str) -> str:
        return self._houses.get(gateway, "")

    def since(self, number: int) -> Iterator[Booked]:
        return filter(None, map(self.deals.get, range(number + 1, self.counted + 1)))

    def is_news(self, event: e.Deal | e.Leg | e.Voided) -> bool:
        if isinstance(event, e.Voided):
            return event.deal not in self._voided
        if isinstance(event, e.Deal):
            return event.id not in self.by_id or self.by_id[event.id].source != event
        leg = self._legs_by_id.get(event.id)
        is_waiting = leg is not None and not leg.gone
        return is_waiting if not event.quantity else leg is None or leg.gone or leg.row != event

    def missing_from(self, stocktake: Stocktake) -> Iterator[e.Deal | e.Leg]:
        rows: list[e.Deal | e.Leg] = [each.row for each in self.waiting.values()]
        deals = (each.row for each in self.by_id.values() if each.row.quantity)
        rows += [row for row in deals if row.cfd or is_spot(row.instrument)]
        for row in rows:
            is_covered = (
                stocktake.has_spot if is_spot(row.instrument) else stocktake.has_cfds if row.cfd else stocktake.has_legs
            )
            if is_covered and gateway_of(row.instrument) == stocktake.gateway and row.id not in stocktake.ids:
                yield replace(row, quantity=0)

    def number_fills(self, fills: Sequence[Fill]) -> None:
        while self._fills_seen < len(fills):
            self.counted += 1
            self.deals[self.counted] = Booked(self.counted, fills[self._fills_seen])
            self._fills_seen += 1

    def apply(self, event: e.Deal | e.Leg | e.LegEnded | e.Voided) -> None:
        match event:
            case e.Deal():
                self._book(event)
            case e.Leg():
                self._lodge(event)
            case e.LegEnded():
                self._end(self.unexplained.pop(event.leg), event.deal)
            case e.Voided():
                self._voided.add(event.deal)
                if deal := self.by_id.get(event.deal):
                    self._sort(deal)

    def _book(self, row: e.Deal) -> None:
        deal = self.by_id.get(row.id)
        if deal is None:
            self.counted += 1
            deal = self.deals[self.counted] = self.by_id[row.id] = Booked(self.counted, row, first=row)
            self.kin[row.exchange_reference].append(deal)
        deal.source = row
        self._sort(deal)
        shown_by = self.deals.get(self.by_reference.get(row.reference, 0))
        if shown_by is None or (shown_by.row.origin in origins.SPENT and deal.stands):
            self.by_reference[row.reference] = deal.number

    def _sort(self, deal: Booked) -> None:
        row = deal.row
        deal.voided = row.id in self._voided
        # A sub-account that came back with a correction is the wrong client's, and says nothing of the house.
        is_set_aside = bool(row.sub_account) and row.origin not in origins.CORRECTED
        is_house = row.account == self.house(deal.gateway) and not is_set_aside
        if is_house and deal.stands and row.origin not in origins.NEEDS_NO_CLIENT:
            self.unallocated[deal.number] = deal
        else:
            self.unallocated.pop(deal.number, None)

    def _lodge(self, row: e.Leg) -> None:
        leg = self._legs_by_id.get(row.id)
        if not row.quantity:
            if leg and self.waiting.pop(leg.number, None):
                # An edit that makes it match is shown only in the row that deletes it.
                leg.row = replace(row, quantity=leg.row.quantity)
                leg.references |= {row.reference} - {""}
                leg.gone, self.unexplained[leg.number] = True, leg
            return
        if leg is None:
            self.counted += 1
            leg = self.legs[self.counted] = self._legs_by_id[row.id] = Unmatched(self.counted, row)
            if row.incoming:
                self._teller.say(words.arrival(leg.number, row, self.market), True, until=leg)
        elif row.incoming and (row.quantity, row.price, row.side) != (leg.row.quantity, leg.row.price, leg.row.side):
            self._teller.say(f"Leg {leg.number} is now {words.leg(row, self.market)}.", row.waits_for_us, until=leg)
        leg.row, leg.gone, leg.booked_as, self.waiting[leg.number] = row, False, None, leg
        leg.references |= {row.reference} - {""}
        self.unexplained.pop(leg.number, None)
        self.by_reference.setdefault(row.reference, leg.number)

    def _end(self, leg: Unmatched, deal: int) -> None:
        leg.booked_as = deal
        self._teller.unsay(leg)
        self.matches.add((deal, leg.row.incoming))
        if deal:
            self._teller.say(f"Matched: leg {leg.number}, {words.leg(leg.row, self.market)}, is deal {deal}.", False)
        else:
            self._teller.say(
                f"Not matched: leg {leg.number}, {words.leg(leg.row, self.market)}, has gone.", not leg.declined
            )
