"""Entering, editing, suspending and deleting orders in futures and options (7.3, 10.1)."""

from typing import Annotated, Self

from protocol.layout import Filler, Int16, Int32, UInt8
from protocol.nutron.body import Body, Nested, Slots
from protocol.nutron.fields import (
    Char,
    ContractName,
    Dealer,
    LongDate,
    Member,
    Number,
    Pascal,
    Price,
    Principal,
    Reference,
)

MOST_ORDERS = 10
"""In one insert. The layout has room for 11, but error 12 puts the limit at 10."""


class FirstOrder(Body):
    """7.3.4. Its principal, type, member, dealer, timeout and cancel flag hold for the other orders too."""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    order_value: Price = 0
    quantity: Int32 = 0
    iceberg_quantity: Int32 = 0
    principal: Principal = ""
    order_type: UInt8 = 0
    user_reference: Reference = ""
    dealer: Dealer = ""
    order_timeout: Int32 = 0
    member: Member = ""
    cancel_flag: Int32 = 0
    unused_1: Annotated[None, Filler(8)] = None
    hold_over_date: LongDate = None
    principal_agency: Char = ""
    additional_user_reference: Reference = ""


class OtherOrder(Body):
    """7.3.4"""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    order_value: Price = 0
    quantity: Int32 = 0
    unused_1: Annotated[None, Filler(4)] = None
    principal_agency: Char = ""
    user_reference: Reference = ""
    additional_user_reference: Reference = ""


class InsertOrders(Body, kind=56):
    """7.3.4. The number of orders counts the first."""

    number_of_orders: UInt8 = 0
    first_order: Annotated[FirstOrder, Nested(FirstOrder)] = FirstOrder()
    other_orders: Annotated[tuple[OtherOrder, ...], Slots(Nested(OtherOrder), 10)] = ()

    @classmethod
    def of(cls, first: FirstOrder, *others: OtherOrder) -> Self:
        return cls(number_of_orders=1 + len(others), first_order=first, other_orders=others)


class Withdrawal(Body):
    """7.3.1, 7.11.3. The flag is `S` to suspend or `D` to delete."""

    order_sequence: Int32 = 0
    contract: ContractName = ""
    buy_or_sell: Char = ""
    suspend_or_delete: Char = ""


class WithdrawOrder(Withdrawal, kind=8):
    """7.3.1. Suspends or deletes an active order."""


class SuspendedOrder(Body):
    """7.3.2, 7.3.3, 7.11.4, 7.11.7"""

    order_sequence: Int32 = 0
    contract: ContractName = ""


class DeleteSuspendedOrder(SuspendedOrder, kind=15):
    """7.3.2"""


class ResubmitOrder(SuspendedOrder, kind=27):
    """7.3.3"""


class CancelAllOrders(Body, kind=85):
    """7.3.5. The flag runs from 0, the top bid or offer on a contract, to 4, everything on the market."""

    contract: ContractName = ""
    cancel_flag: Int16 = 0
    buy_or_sell: Char = ""


class Reduction(Body):
    """7.3.6, 7.11.5. The quantity is the new one."""

    order_sequence: Int32 = 0
    contract: ContractName = ""
    quantity: Int32 = 0
    buy_or_sell: Char = ""


class ReduceOrder(Reduction, kind=104):
    """7.3.6. The only edit that is promised to keep an order's place."""


class SuspendedEdit(Body):
    """7.3.7, 7.11.6"""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    order_value: Price = 0
    quantity: Int32 = 0
    principal: Principal = ""
    user_reference: Reference = ""
    dealer: Dealer = ""
    member: Member = ""
    order_sequence: Int32 = 0
    additional_user_reference: Reference = ""


class EditSuspendedOrder(SuspendedEdit, kind=118):
    """7.3.7"""


class EditBySequence(Body):
    """7.3.8, and the start of 7.11.8. The principal is a byte narrower than usual."""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    order_value: Price = 0
    quantity: Int32 = 0
    principal: Annotated[str, Pascal(7)] = ""
    user_reference: Reference = ""
    dealer: Dealer = ""
    member: Member = ""
    order_sequence: Int32 = 0
    additional_user_reference: Reference = ""


class EditOrder(EditBySequence, kind=160):
    """7.3.8"""


class EditByReference(Body):
    """7.3.9, and the start of 7.11.9. The principal is a byte narrower than usual."""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    order_value: Price = 0
    quantity: Int32 = 0
    principal: Annotated[str, Pascal(7)] = ""
    dealer: Dealer = ""
    member: Member = ""
    user_reference: Reference = ""
    additional_user_reference: Reference = ""


class EditOrderByReference(EditByReference, kind=161):
    """7.3.9"""


class CancelOrderByReference(Body, kind=162):
    """7.3.10. It serves spot orders too."""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    dealer: Dealer = ""
    member: Member = ""
    user_reference: Reference = ""


class EditPrice(Body, kind=171):
    """7.3.11"""

    contract: ContractName = ""
    order_value: Price = 0
    order_sequence: Int32 = 0


class EditPriceByReference(Body, kind=172):
    """7.3.12"""

    contract: ContractName = ""
    order_value: Price = 0
    user_reference: Reference = ""


class AutoQuote(Body, kind=121):
    """10.1. Has the exchange quote a single-stock future: `B` bids, `S` offers, `D` does both and `N` stops."""

    contract: ContractName = ""
    buy_or_sell: Char = ""
    principal: Principal = ""
    user_reference: Reference = ""
    dealer: Dealer = ""
    member: Member = ""
    buy_interest_rate: Number = 0
    sell_interest_rate: Number = 0
    dividend: Number = 0
    trade_fee: Number = 0
    percent: Number = 0
    quantity_factor: Number = 0
    contract_fee: Number = 0
    maximum_contracts: Number = 0
    minimum_contracts: Number = 0
    rebid_factor: Int16 = 0
    rebid_counts: Int16 = 0
    total_contracts: Int16 = 0
