"""Each dealer's limits on the initial margin of one order or reported trade, in rand (4.12, 7.5.2, 9.17)."""

from collections.abc import Iterable
from itertools import count

from msgspec.structs import asdict, replace

from protocol.model.price import decimal, price
from protocol.nutron.datasets.accounts import DealerLimits
from protocol.nutron.inputs.accounts import ChangeLimits
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.authority import check_authority
from protocol.venue.nutron.firm.directory import Circulate
from protocol.venue.nutron.parameters import MEMBER, NutronParameters
from protocol.venue.nutron.refusals import Refusal, RefusedError

_MOST = price(1_000_000_000)
_MEMBERS_OWN = DealerLimits(member=MEMBER, limit_on_screen=_MOST, limit_options=_MOST, limit_report_only=_MOST)


class Limits:
    """A row for an instrument overrides the one for its type, which every dealer always has."""

    def __init__(self, parameters: NutronParameters, contracts: Iterable[Contract], circulate: Circulate) -> None:
        self._parameters = parameters
        self._circulate = circulate
        self._types = {contract.product.code: contract.product.type_code for contract in contracts}
        self._issued = count(1)
        self.rows = {
            (login.dealer, code, ""): replace(
                _MEMBERS_OWN, sequence_number=next(self._issued), dealer=login.dealer, instrument_type_code=code
            )
            for login in parameters.logins
            for code in dict.fromkeys(self._types.values())
        }

    def check(self, dealer: str, contract: Contract, quantity: int, *, on_screen: bool) -> None:
        product = contract.product
        row = self._in_force(dealer, product.type_code, product.code)
        for_futures = row.limit_on_screen if on_screen else row.limit_report_only
        limit, margin = row.limit_options if contract.is_option else for_futures, product.margin * quantity
        if margin > limit:
            raise RefusedError(
                Refusal.OVER_MARGIN_LIMIT, f"Its margin is R{decimal(margin)}, and your limit R{decimal(limit)}"
            )

    def change(self, sender: str, request: ChangeLimits) -> None:
        self._check_change(sender, request)
        key = dealer, code, instrument = request.dealer, request.instrument_type_code, request.instrument_name
        for other in () if instrument else [each for each in self.rows if each[:2] == (dealer, code) and each != key]:
            gone = self.rows.pop(other)
            self._circulate(Action.DELETE, gone.sequence_number, gone)
        old = self.rows.get(key)
        number = old.sequence_number if old else next(self._issued)
        self.rows[key] = replace(DealerLimits(**asdict(request)), sequence_number=number)
        self._circulate(Action.UPDATE if old else Action.INSERT, number, self.rows[key])

    def _check_change(self, sender: str, request: ChangeLimits) -> None:
        """Nobody can give more than they have. A master dealer's own ceiling is the member's."""
        check_authority(self._parameters, sender, request.member, request.dealer)
        code, instrument = request.instrument_type_code, request.instrument_name
        if (sender, code, "") not in self.rows or (instrument and self._types.get(instrument) != code):
            raise RefusedError(Refusal.UNKNOWN_INSTRUMENT, "No such instrument or type of instrument is listed")
        if request.dealer == sender and sender in self._parameters.masters:
            most = _MEMBERS_OWN
        else:
            most = self._in_force(sender, code, instrument)
        ceilings = [most]
        if not instrument and sender not in self._parameters.masters:
            # A limit for the type removes those for its instruments, which must not be a way round them.
            ceilings = [row for key, row in self.rows.items() if key[:2] == (sender, code)]
        for refusal, wanted, ceiling in (
            (Refusal.ON_SCREEN_LIMIT, request.limit_on_screen, min(row.limit_on_screen for row in ceilings)),
            (Refusal.OPTION_LIMIT, request.limit_options, min(row.limit_options for row in ceilings)),
            (Refusal.REPORT_LIMIT, request.limit_report_only, min(row.limit_report_only for row in ceilings)),
        ):
            if wanted < 0:
                raise RefusedError(Refusal.NEGATIVE_LIMIT, "A limit cannot be negative")
            if wanted > ceiling:
                raise RefusedError(refusal, f"You can set that limit no higher than R{decimal(ceiling)}")

    def _in_force(self, dealer: str, code: str, instrument: str) -> DealerLimits:
        return self.rows.get((dealer, code, instrument)) or self.rows[dealer, code, ""]
