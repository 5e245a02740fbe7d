"""Instruments that a client has the exchange create (3.7)."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import count

from msgspec.structs import replace

from protocol.model.day import day_of
from protocol.model.price import Price, divide
from protocol.native.codes import ReferenceBy, RejectCode, SecurityResponse, SecurityType
from protocol.native.enhanced import SecurityDefinitionRequest, SecurityDefinitionResponse
from protocol.native.fields import read_time
from protocol.venue.clock import Outage
from protocol.venue.contract import FUTURES, OPTIONS, Contract, Kind
from protocol.venue.derivatives import listings
from protocol.venue.derivatives.engine import HIGHEST_PRICE, DerivativesEngine
from protocol.venue.derivatives.listings import Product
from protocol.venue.gateway.member import Member
from protocol.venue.gateway.post import NO_PARTITION
from protocol.venue.gateway.service import Gateway
from protocol.venue.parameters import DERIVATIVES_PARTITION
from protocol.venue.refusals import Refusal, RefusedError, require

_FIRST_ID = 5001
_MOST_INSTRUMENTS = 250
_LONGEST_SYMBOL = 25
_LONGEST_LIFE = timedelta(days=731)
_LAST_MONTH_TYPE = 25
_DAYS_A_QUARTER = 91
_SATURDAY = 5


class Definitions:
    def __init__(self, gateway: Gateway, engine: DerivativesEngine, products: Sequence[Product]) -> None:
        self.closed = Outage(gateway.clock)
        """Outside the hours in which requests are taken (3.7.2)."""
        self._gateway = gateway
        self._engine = engine
        self._products = {product.symbol: product for product in products}
        self._ids = count(_FIRST_ID)
        gateway.handlers[SecurityDefinitionRequest] = self._define

    def _define(self, member: Member, request: SecurityDefinitionRequest) -> None:
        orders, label, reference = self._gateway.orders, request.security_request_id, self._reference(request)
        if reference is None:
            orders.business_reject(member, NO_PARTITION, RejectCode.UNKNOWN_INSTRUMENT, label)
            return
        if DERIVATIVES_PARTITION in orders.suspended:
            orders.business_reject(member, DERIVATIVES_PARTITION, RejectCode.PARTITION_SUSPENDED, label)
            return
        response = SecurityDefinitionResponse(
            security_request_id=label,
            security_response_type=SecurityResponse.REJECTED,
            security_type=request.security_type,
        )
        try:
            require(not self.closed and len(self._engine.books) < _MOST_INSTRUMENTS, Refusal.DEFINITIONS_CLOSED)
            contract = self._draft(request, reference)
            require(self._engine.find(contract.symbol) is None, Refusal.INSTRUMENT_EXISTS)
            require(len(contract.symbol) <= _LONGEST_SYMBOL, Refusal.BAD_STRIKE)
        except RefusedError as error:
            self._gateway.post.send(member, replace(response, reject_code=error.refusal))
            return
        accepted = replace(response, security_response_type=SecurityResponse.ACCEPTED, security_id=contract.id)
        self._gateway.post.send(member, accepted)
        for each in (*contract.legs, contract):
            if each.id not in self._engine.contracts:
                self._engine.add(each)

    def _reference(self, request: SecurityDefinitionRequest) -> Contract | None:
        by_id = request.reference_instrument_identifier == ReferenceBy.INSTRUMENT_ID
        contracts = self._engine.contracts.values()
        named = (each for each in contracts if request.reference_instrument == (str(each.id) if by_id else each.symbol))
        return next(named, None)

    def _draft(self, request: SecurityDefinitionRequest, reference: Contract) -> Contract:
        product = self._products[reference.underlying or reference.symbol]
        match request.security_type:
            case SecurityType.FUTURE:
                require(reference.kind in FUTURES, Refusal.WRONG_REFERENCE)
                expiry = self._maturity(request.maturity_date)
                return listings.future(next(self._ids), product, expiry, _reference_price(request, product.tick))
            case SecurityType.FORWARD_FORWARD:
                require(reference.kind in (Kind.UNDERLYING, *FUTURES), Refusal.WRONG_REFERENCE)
                return self._forward_forward(request, product)
            case SecurityType.DELTA_OPTION:
                if reference.kind not in OPTIONS or reference.future is None:
                    raise RefusedError(Refusal.WRONG_REFERENCE)
                return listings.delta_option(next(self._ids), reference, reference.future)
            case _:
                require(reference.kind in FUTURES and not reference.inverse, Refusal.WRONG_REFERENCE)
                return self._option(request, product, reference)

    def _option(self, request: SecurityDefinitionRequest, product: Product, future: Contract) -> Contract:
        expiry, strike = self._maturity(request.maturity_date), request.strike_price
        require(expiry <= (future.expiry or expiry), Refusal.BAD_MATURITY)
        require(0 < strike <= HIGHEST_PRICE and strike % future.tick == 0, Refusal.BAD_STRIKE)
        right = "C" if request.security_type == SecurityType.CALL else "P"
        option = listings.option(next(self._ids), product, future, expiry, right, strike, self._today)
        return replace(option, previous_close=_reference_price(request, option.tick))

    def _forward_forward(self, request: SecurityDefinitionRequest, product: Product) -> Contract:
        require(product.kind is Kind.FUTURE, Refusal.WRONG_REFERENCE)
        require(0 < request.near_month_type < request.far_month_type <= _LAST_MONTH_TYPE, Refusal.BAD_MONTH_TYPES)
        near, far = self._maturity(request.maturity_date), self._maturity(request.far_maturity_date)
        require(near < far, Refusal.BAD_MATURITY)
        first, second = self._leg(product, near), self._leg(product, far)
        return listings.spread(next(self._ids), first, second, Kind.FORWARD_FORWARD)

    def _leg(self, product: Product, expiry: date) -> Contract:
        """The future that is listed for that day, or else a new one."""
        carry = divide(product.carry * (expiry - self._today).days, _DAYS_A_QUARTER * product.tick) * product.tick
        future = listings.future(next(self._ids), product, expiry, product.spot + carry)
        listed = self._engine.find(future.symbol)
        return self._engine.contracts[listed.listing.id] if listed else future

    def _maturity(self, text: str) -> date:
        day = read_time(text).date()
        require(self._today < day <= self._today + _LONGEST_LIFE and day.weekday() < _SATURDAY, Refusal.BAD_MATURITY)
        return day

    @property
    def _today(self) -> date:
        return day_of(self._gateway.clock.now)


def _reference_price(request: SecurityDefinitionRequest, tick: Price) -> Price:
    price = request.reference_price
    require(0 < price <= HIGHEST_PRICE and price % tick == 0, Refusal.BAD_REFERENCE_PRICE)
    return price
