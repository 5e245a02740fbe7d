"""The firm's clients, dealers and counterparties: the exchange's rows, and the `Firm` that they add up to."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from protocol.layout import DoesNotFitError
from protocol.model.firm import Client, DealerLimit, Exposure, Firm, Part
from protocol.model.tasks import CfdTerms
from protocol.model.text import printable
from protocol.nutron.body import Body
from protocol.nutron.datasets import accounts as a
from protocol.nutron.datasets.cfds import BaseRate, CfdExposure
from protocol.nutron.datasets.listings import EquityInstrument

_Row = TypeVar("_Row", bound=Body)

_SETS: dict[type[Body], tuple[Part, Callable[[Any], object]]] = {
    a.MemberFirm: (Part.MEMBERS, lambda row: row.member_sequence),
    a.ClientAccount: (Part.CLIENTS, lambda row: row.client_sequence),
    a.Country: (Part.COUNTRIES, lambda row: row.country_sequence),
    a.DealerAccount: (Part.DEALERS, lambda row: row.dealer_sequence),
    a.DealerLimits: (Part.DEALERS, lambda row: (row.member, row.dealer, row.instrument_type_code, row.instrument_name)),
    a.MessageType: (Part.DEALERS, lambda row: row.message_type_number),
    a.MessageSubscription: (Part.DEALERS, lambda row: (row.member, row.dealer, row.message_number)),
    a.TripartiteSetup: (Part.AGREEMENTS, lambda row: (row.client_code, row.tripartite_member)),
    a.MarginMultiplier: (Part.MARGINS, lambda row: (row.member_sequence, row.client_sequence, row.instrument_sequence)),
    EquityInstrument: (Part.AUTO_QUOTES, lambda row: row.equity_sequence),
    BaseRate: (Part.CFDS, lambda row: row.sequence_number),
    CfdExposure: (Part.CFDS, lambda row: row.sequence_number),
}
PARTS = {layout.kind: part for layout, (part, _) in _SETS.items()}


class Roster:
    def __init__(self) -> None:
        self.has_changed = True
        self.client_codes: dict[int, str] = {}
        """By sequence number."""
        self._rows: dict[type[Body], dict[object, Any]] = {layout: {} for layout in _SETS}

    def take(self, row: Body, *, deleted: bool) -> None:
        rows, key = self._rows[type(row)], _SETS[type(row)][1](row)
        if deleted:
            rows.pop(key, None)
        else:
            rows[key] = row
        if isinstance(row, a.ClientAccount):
            self.client_codes[row.client_sequence] = _code(row.client_code)
        self.has_changed = True

    def of(self, layout: type[_Row]) -> Iterable[_Row]:
        return self._rows[layout].values()

    def member_sequence(self, member: str) -> int:
        return _found({_code(row.member_code): row.member_sequence for row in self.of(a.MemberFirm)}, member)

    def member_code(self, member_sequence: int) -> str:
        row = self._rows[a.MemberFirm].get(member_sequence)
        return _code(row.member_code) if row else ""

    def is_ours(self, member_sequence: int, member: str) -> bool:
        row = self._rows[a.MemberFirm].get(member_sequence)
        return row is None or _code(row.member_code) == member

    def client_sequence(self, account: str) -> int:
        return _found({_code(row.client_code): row.client_sequence for row in self.of(a.ClientAccount)}, account)

    def country_sequence(self, country: str) -> int:
        return _found({_code(row.country_code): row.country_sequence for row in self.of(a.Country)}, country)

    def describe(self, firm: Firm, products: Mapping[int, str]) -> None:
        members = {_code(row.member_code): row for row in self.of(a.MemberFirm)}
        us = members.pop(firm.member, None)
        # A clearing member's logon is sent other members' rows too.
        ours = [row for row in self.of(a.ClientAccount) if us is None or row.member_sequence == us.member_sequence]
        codes = {row.client_sequence: _code(row.client_code) for row in ours}
        firm.members = {code: printable(row.description) for code, row in members.items()}
        firm.clients = {client.account: client for client in sorted(_client(row, codes) for row in ours)}
        firm.countries = {_code(row.country_code): printable(row.country_name) for row in self.of(a.Country)}
        firm.dealers = {
            _code(row.dealer_code): printable(row.full_name)
            for row in self.of(a.DealerAccount)
            if us is None or row.member_sequence == us.member_sequence
        }
        limits = (_limit(row) for row in self.of(a.DealerLimits) if row.member == firm.member)
        firm.limits = {(each.dealer, each.instrument_type, each.product): each for each in sorted(limits)}
        firm.messages = {row.message_type_number: printable(row.message_type_name) for row in self.of(a.MessageType)}
        firm.rights = {
            (_code(row.dealer), row.message_number): row.is_subscribed
            for row in self.of(a.MessageSubscription)
            if row.member == firm.member
        }
        firm.agreements = {
            _code(row.client_code): _code(row.clients_member)
            for row in self.of(a.TripartiteSetup)
            if row.tripartite_member == firm.member
        }
        firm.margins = {
            (codes[row.client_sequence], products[row.instrument_sequence]): int(row.multiplication_factor)
            for row in self.of(a.MarginMultiplier)
            if row.client_sequence in codes and row.instrument_sequence in products
        }
        firm.base_rates = {_code(row.base_rate_name): int(row.base_rate_value) for row in self.of(BaseRate)}
        firm.auto_quoted = {_code(row.sets_code) for row in self.of(EquityInstrument)} - {""}
        firm.exposures = [
            Exposure(_code(row.client_code or row.member), cfd_terms(row), int(row.current_exposure))
            for row in self.of(CfdExposure)
            if row.member == firm.member and not firm.cfds_on
        ]
        firm.revision += 1
        self.has_changed = False


def cfd_terms(row: Any) -> CfdTerms:
    """Every CFD layout has these four fields."""
    return CfdTerms(_code(row.cfd_name), row.expiry_date, _code(row.base_rate_code), int(row.interest_spread))


def _code(text: str) -> str:
    return printable(text).strip()


def _found(sequences: Mapping[str, int], code: str) -> int:
    if code not in sequences:
        raise DoesNotFitError(f"The exchange has not given its number for {code}. Reconnect, and try again.")
    return sequences[code]


def _client(row: a.ClientAccount, codes: Mapping[int, str]) -> Client:
    master = codes.get(row.master_client_sequence, "") if row.master_client_sequence != row.client_sequence else ""
    return Client(_code(row.client_code), printable(row.name), row.verified, master, row.multiplication_factor)


def _limit(row: a.DealerLimits) -> DealerLimit:
    amounts = int(row.limit_on_screen), int(row.limit_options), int(row.limit_report_only)
    return DealerLimit(_code(row.dealer), _code(row.instrument_type_code), _code(row.instrument_name), *amounts)
