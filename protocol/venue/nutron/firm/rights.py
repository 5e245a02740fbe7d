"""Which messages each dealer may send (4.12, 7.5.1, 9.19, 9.24)."""

import re

from msgspec.structs import replace

from protocol.nutron.body import Body
from protocol.nutron.catalogue import INPUTS
from protocol.nutron.datasets.accounts import MessageSubscription, MessageType
from protocol.nutron.inputs.accounts import ChangeMessageSubscription
from protocol.nutron.inputs.session import ChangePassword, ClientHeartbeat, Login, Logout
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.authority import check_authority
from protocol.venue.nutron.firm.directory import Circulate
from protocol.venue.nutron.parameters import MEMBER, NutronParameters
from protocol.venue.nutron.refusals import Refusal, RefusedError

_KINDS = sorted(INPUTS.keys() - {layout.kind for layout in (Login, Logout, ChangePassword, ClientHeartbeat)})
_LONGEST_NAME = 24


def message_types() -> dict[int, Body]:
    rows: dict[int, Body] = {}
    for number, kind in enumerate(_KINDS, 1):
        words = re.findall("[A-Z][a-z]*", INPUTS[kind].__name__)
        rows[number] = MessageType(
            sequence_number=number,
            message_type_number=kind,
            message_type_code="".join(word[0] for word in words) + str(kind),
            message_type_name=" ".join(words).capitalize().replace("cfd", "CFD")[:_LONGEST_NAME].rstrip(),
        )
    return rows


class Rights:
    def __init__(self, parameters: NutronParameters, circulate: Circulate) -> None:
        self._parameters = parameters
        self._circulate = circulate
        pairs = ((login.dealer, kind) for login in parameters.logins for kind in _KINDS)
        self.rows = {
            (dealer, kind): MessageSubscription(
                sequence_number=number,
                member=MEMBER,
                dealer=dealer,
                message_number=kind,
                is_subscribed=True,
                can_change=True,
                group_rights=True,
            )
            for number, (dealer, kind) in enumerate(pairs, 1)
        }

    def check(self, dealer: str, kind: int) -> None:
        if not self.rows[dealer, kind].is_subscribed:
            raise RefusedError(Refusal.NO_RIGHTS, f"Dealer {dealer} may not send message type {kind}")

    def change(self, sender: str, request: ChangeMessageSubscription) -> None:
        check_authority(self._parameters, sender, request.member, request.dealer)
        key, masters = (request.dealer, request.message_number), self._parameters.masters
        if key not in self.rows:
            raise RefusedError(Refusal.OTHER, f"No right governs message type {request.message_number}")
        row = self.rows[key]
        if sender not in masters and not row.can_change:
            raise RefusedError(Refusal.FIXED_RIGHT, "Only a master dealer may change that right")
        if request.dealer in masters and request.message_number == request.kind and not request.is_subscribed:
            raise RefusedError(Refusal.FIXED_RIGHT, "A master dealer keeps the right to change rights")
        can_change = request.can_change if sender in masters else row.can_change
        self.rows[key] = replace(row, is_subscribed=request.is_subscribed, can_change=can_change)
        self._circulate(Action.UPDATE, row.sequence_number, self.rows[key])
