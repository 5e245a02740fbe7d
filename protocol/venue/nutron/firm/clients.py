"""The member's clients: loading them, verifying them, and who may trade (7.5.3, 7.5.4, 9.14, 9.40)."""

import re
from datetime import date

from msgspec import Struct
from msgspec.structs import asdict, replace

from protocol.nutron.datasets.accounts import ClientAccount, ClientDetail
from protocol.nutron.inputs.accounts import CreateClient, VerifyClient
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.directory import COUNTRIES, HOME_COUNTRY, MEMBER_SEQUENCE, Circulate
from protocol.venue.nutron.parameters import MEMBER, OTHER_FIRMS, TRIPARTITE_CLIENT, NutronParameters
from protocol.venue.nutron.refusals import Refusal, RefusedError

_CODE_LENGTH = 6
_FACTORS = (100, 125, 150, 170)  # 12.1
_LONGEST_NAME, _LONGEST_EMAIL = 49, 46
"""What data sets 12 and 66 have room for, which is less than the message has."""
_PLACES = (
    *("Tumbleweed", "Rusty Windpump", "Three Scarecrows", "Lazy Tortoise", "Crooked Furrow", "Dancing Meerkat"),
    *("Last Raindrop", "Noisy Hadeda", "Tin Rooster", "Sleepy Ox", "Upside Down", "Lost Gumboot", "Purple Mealie"),
)
_TRADES = ("Farms", "Mills", "Feedlot", "Grain Co-op", "Poultry", "Oil Press", "Dairy")


class Client(Struct, eq=False):
    detail: ClientDetail

    @property
    def verified(self) -> bool:
        return self.detail.date_verified is not None

    @property
    def account(self) -> ClientAccount:
        detail = self.detail
        return ClientAccount(
            client_sequence=detail.client_sequence,
            master_client_sequence=detail.master_client_sequence,
            member_sequence=MEMBER_SEQUENCE,
            client_code=detail.client_code,
            name=detail.client_name[:_LONGEST_NAME],
            verified=self.verified,
            country_sequence=detail.country_sequence,
            multiplication_factor=detail.multiplication_factor,
        )


class Clients:
    def __init__(self, parameters: NutronParameters, today: date, circulate: Circulate) -> None:
        self.by_sequence = {
            number: Client(_made_up(number, code, today)) for number, code in enumerate(parameters.clients, 1)
        }
        self._by_code = {client.detail.client_code: client for client in self.by_sequence.values()}
        self._masters = parameters.masters
        self._circulate = circulate

    def may_trade(self, account: str) -> bool:
        return account == MEMBER or (account in self._by_code and self._by_code[account].verified)

    def sequence_of(self, account: str) -> int:
        """The house account's is 0."""
        return 0 if account == MEMBER else self._by_code[account].detail.client_sequence

    def account_of(self, sequence: int) -> str:
        if sequence and sequence not in self.by_sequence:
            raise RefusedError(Refusal.UNKNOWN_CLIENT, f"{MEMBER} has no such client")
        return self.by_sequence[sequence].detail.client_code if sequence else MEMBER

    def check_principal(self, principal: str) -> None:
        if self.may_trade(principal):
            return
        if principal in self._by_code:
            raise RefusedError(Refusal.PRINCIPAL, f"{principal} has not been verified")
        if principal in OTHER_FIRMS:
            raise RefusedError(Refusal.WRONG_MEMBER, f"{principal} is another member")
        if principal == TRIPARTITE_CLIENT:
            raise RefusedError(Refusal.NOT_OUR_CLIENT, f"{principal} is another member's client")
        if len(principal) == _CODE_LENGTH:
            raise RefusedError(Refusal.UNKNOWN_CLIENT, f"{MEMBER} has no such client")
        raise RefusedError(Refusal.PRINCIPAL, f"The principal is neither {MEMBER} nor a client's code")

    def load(self, request: CreateClient, today: date) -> None:
        """An update leaves the code, the master client and the verification as they were."""
        _check_particulars(request)
        given = {name: value for name, value in asdict(request).items() if name in ClientDetail.__struct_fields__}
        country = max(request.country_sequence, HOME_COUNTRY)
        detail = replace(ClientDetail(**given), member_sequence=MEMBER_SEQUENCE, country_sequence=country)
        if request.is_an_update:
            client = self._client(request.client_sequence)
            kept = ("client_code", "master_client_sequence", "date_loaded", "date_verified")
            client.detail = replace(detail, **{name: getattr(client.detail, name) for name in kept})
            self._tell(Action.UPDATE, client)
            return
        if (
            request.master_client_sequence
            and self._client(request.master_client_sequence).detail.master_client_sequence
        ):
            raise RefusedError(Refusal.UNKNOWN_CLIENT, "A sub-account cannot have sub-accounts")
        number, code = len(self.by_sequence) + 1, self._free_code()
        client = Client(replace(detail, client_sequence=number, client_code=code, date_loaded=today))
        self.by_sequence[number] = self._by_code[code] = client
        self._tell(Action.INSERT, client)

    def verify(self, sender: str, request: VerifyClient, today: date) -> None:
        if sender not in self._masters:
            raise RefusedError(Refusal.MASTERS_ONLY, "Only a master dealer may verify a client")
        _check_member(request.member)
        client = self._client(request.client_sequence)
        if request.principal != client.detail.client_code:
            raise RefusedError(Refusal.UNKNOWN_CLIENT, f"That is the number of {client.detail.client_code}")
        client.detail = replace(client.detail, date_verified=today if request.client_status else None)
        self._tell(Action.UPDATE, client)

    def _client(self, sequence: int) -> Client:
        if sequence not in self.by_sequence:
            raise RefusedError(Refusal.UNKNOWN_CLIENT, f"{MEMBER} has no client number {sequence}")
        return self.by_sequence[sequence]

    def _free_code(self) -> str:
        for number in range(101, 1000):
            if (code := f"ABC{number}") not in self._by_code:
                return code
        raise RefusedError(Refusal.OTHER, "Every client code has been given out")

    def _tell(self, action: Action, client: Client) -> None:
        for row in (client.account, client.detail):
            self._circulate(action, client.detail.client_sequence, row)


def _check_member(member: str) -> None:
    if member != MEMBER:
        raise RefusedError(Refusal.WRONG_MEMBER, f"This logon acts only for member {MEMBER}")


def _check_particulars(request: CreateClient) -> None:
    _check_member(request.member_code)
    if not request.client_name.strip():
        raise RefusedError(Refusal.OTHER, "The client has no name")
    if request.country_sequence > 0 and request.country_sequence not in COUNTRIES:
        raise RefusedError(Refusal.OTHER, f"There is no country {request.country_sequence}")
    if request.multiplication_factor not in _FACTORS:
        raise RefusedError(Refusal.CLIENT_FACTOR, f"The factor is one of {', '.join(map(str, _FACTORS))}")
    if not re.search("[0-9]", request.telephone_number):
        raise RefusedError(Refusal.CONTACT_DETAILS, "The client has no telephone number")
    if len(request.email_address) > _LONGEST_EMAIL or not re.fullmatch(r"[^@\s]+@[^@\s]+", request.email_address):
        raise RefusedError(Refusal.CONTACT_DETAILS, f"The client needs an email of up to {_LONGEST_EMAIL} characters")


def _made_up(number: int, code: str, today: date) -> ClientDetail:
    return ClientDetail(
        client_sequence=number,
        member_sequence=MEMBER_SEQUENCE,
        member_code=MEMBER,
        country_sequence=HOME_COUNTRY,
        client_code=code,
        client_name=f"{_PLACES[(number - 1) % len(_PLACES)]} {_TRADES[(number - 1) % len(_TRADES)]}",
        telephone_number=f"000 555 {number % 10_000:04d}",
        physical_address=f"{number} Silo Road",
        physical_address_city="Nowhere",
        email_address=f"{code.lower()}@practice.example",
        multiplication_factor=_FACTORS[0],
        date_loaded=today,
        date_verified=today,
    )
