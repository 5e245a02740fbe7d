"""The factors by which a client's margin in an instrument is multiplied (7.10, 9.48)."""

from collections.abc import Container
from itertools import count

from msgspec.structs import asdict

from protocol.model.price import decimal, price
from protocol.nutron.body import Body
from protocol.nutron.datasets.accounts import MarginMultiplier
from protocol.nutron.inputs.accounts import SetMarginMultiplier
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.directory import MEMBER_SEQUENCE, Circulate
from protocol.venue.nutron.refusals import Refusal, RefusedError

_LOWEST, _USUAL, _HIGHEST = price(1), price(100), price(300)
"""The highest stands for the one that the clearing member has set."""


class Margins:
    def __init__(self, clients: Container[int], instruments: Container[int], circulate: Circulate) -> None:
        self.rows: dict[int, Body] = {}
        self._numbers: dict[tuple[int, int], int] = {}
        self._issued = count(1)
        self._clients = clients
        self._instruments = instruments
        self._circulate = circulate

    def change(self, request: SetMarginMultiplier) -> None:
        """The usual factor deletes the row, and is answered with a deletion even if there was none."""
        self._check(request)
        key, row = (request.client_sequence, request.instrument_sequence), MarginMultiplier(**asdict(request))
        if key not in self._numbers:
            self._numbers[key] = next(self._issued)
        number = self._numbers[key]
        if request.multiplication_factor == _USUAL:
            self._circulate(Action.DELETE, number, self.rows.pop(number, row))
        else:
            self._circulate(Action.UPDATE if number in self.rows else Action.INSERT, number, row)
            self.rows[number] = row

    def _check(self, request: SetMarginMultiplier) -> None:
        if not request.member_sequence:
            raise RefusedError(Refusal.FACTOR_WITHOUT_MEMBER, "The member's number is blank")
        if not request.client_sequence:
            raise RefusedError(Refusal.FACTOR_WITHOUT_CLIENT, "Only a clearing member may leave the client blank")
        if request.member_sequence != MEMBER_SEQUENCE or request.client_sequence not in self._clients:
            raise RefusedError(Refusal.FACTOR_FOR_STRANGER, "That is not one of your member's clients")
        if request.instrument_sequence not in self._instruments:
            raise RefusedError(Refusal.UNKNOWN_INSTRUMENT, f"There is no instrument {request.instrument_sequence}")
        if request.multiplication_factor < _LOWEST:
            raise RefusedError(Refusal.FACTOR_TOO_LOW, f"The lowest factor is {decimal(_LOWEST)}")
        if request.multiplication_factor > _HIGHEST:
            raise RefusedError(Refusal.FACTOR_TOO_HIGH, f"The clearing member allows up to {decimal(_HIGHEST)}")
