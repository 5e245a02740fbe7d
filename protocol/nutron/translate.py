"""Puts the desk's requests into NUTRON's messages (7.3).

Our own orders are named by their reference wherever a message allows it. A sequence number changes with some
edits and fills, and a request that crossed one of those would miss.
"""

import math
import zlib
from datetime import datetime

from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model.terms import OrderType, Side, Terms, TimeInForce
from protocol.nutron.body import Body
from protocol.nutron.codes import CAPACITY_LETTERS, LONGEST_ACCOUNT, SIDE_LETTERS, OrderCode
from protocol.nutron.inputs import orders as o
from protocol.nutron.mirror import reference_in
from protocol.nutron.session import Identity

_BY_TYPE = {
    OrderType.LIMIT: OrderCode.NORMAL,
    OrderType.ICEBERG: OrderCode.ICEBERG,
    OrderType.FOLLOW: OrderCode.STOP,
    OrderType.AT_BEST: OrderCode.AT_BEST,
    OrderType.ALL_OR_NOTHING: OrderCode.ALL_OR_NOTHING,
}
_BY_TIME = {
    TimeInForce.DAY: OrderCode.NORMAL,
    TimeInForce.GTT: OrderCode.NORMAL,
    TimeInForce.IOC: OrderCode.TAKE_OR_KILL,
    TimeInForce.FOK: OrderCode.FILL_OR_KILL,
    TimeInForce.ATC: OrderCode.AT_CLOSE,
}
_ONE_SIDE_OF_A_CONTRACT, _WHOLE_MARKET = 1, 4
_FIRST_REQUEST_NUMBER = 1 << 30


def user_number(client_id: str) -> int:
    """What the exchange hands back with its answer. Lower numbers are left for downloads and subscriptions."""
    return _FIRST_REQUEST_NUMBER + zlib.crc32(client_id.encode()) % _FIRST_REQUEST_NUMBER


def check_account(account: str) -> None:
    if not (account.isascii() and account.isalnum() and account == account.upper()) or len(account) > LONGEST_ACCOUNT:
        raise DoesNotFitError(
            f"The account is {account}, but here it is the member's code or a client's, in capitals, such as ABC101."
        )


def to_messages(request: e.Request, who: Identity, now: datetime) -> list[Body]:
    match request:
        case e.NewOrder():
            return [o.InsertOrders.of(_first_order(request, who, now))]
        case e.AmendOrder():
            return [_edit(request, who)]
        case e.CancelOrder():
            return [_cancel(request, who)]
        case e.MassCancel(instrument=str(instrument)):
            contract, flag = _contract(instrument), _ONE_SIDE_OF_A_CONTRACT
            return [o.CancelAllOrders(contract=contract, cancel_flag=flag, buy_or_sell=SIDE_LETTERS[s]) for s in Side]
        case e.MassCancel():
            return [o.CancelAllOrders(cancel_flag=_WHOLE_MARKET)]
    raise DoesNotFitError("This market takes no cross orders.")


def _contract(instrument: str) -> str:
    return instrument.partition(":")[2]


def order_code(terms: Terms) -> OrderCode:
    by_type, by_time = _BY_TYPE.get(terms.type), _BY_TIME.get(terms.time_in_force)
    if by_type is None or by_time is None:
        raise DoesNotFitError(
            f"This market takes no {terms.time_in_force if by_type is not None else terms.type} orders."
        )
    if by_type and by_time:
        raise DoesNotFitError(f"An order here can be {terms.type} or {terms.time_in_force}, but not both.")
    return by_type or by_time


def timeout(terms: Terms, now: datetime) -> int:
    until = terms.good_till_time
    return max(math.floor((until - now).total_seconds()), 1) if until else 0


def _first_order(request: e.NewOrder, who: Identity, now: datetime) -> o.FirstOrder:
    terms, code = request.terms, order_code(request.terms)
    check_account(terms.account)
    if (terms.show is not None) != (code is OrderCode.ICEBERG):
        raise DoesNotFitError("On this market, write `iceberg N` to show only part of an order.")
    if terms.volume_auction:
        raise DoesNotFitError("This market has no volume auction. Take out `eod`.")
    return o.FirstOrder(
        contract=_contract(terms.instrument),
        buy_or_sell=SIDE_LETTERS[terms.side],
        order_value=terms.price or 0,
        quantity=terms.show or terms.quantity,
        iceberg_quantity=terms.quantity if terms.show else 0,
        principal=terms.account,
        order_type=code,
        user_reference=request.client_id,
        dealer=who.dealer,
        order_timeout=timeout(terms, now),
        member=who.member,
        principal_agency=CAPACITY_LETTERS[terms.capacity],
    )


def _cancel(request: e.CancelOrder, who: Identity) -> Body:
    contract, side = _contract(request.instrument), SIDE_LETTERS[request.side]
    if request.held:
        return o.DeleteSuspendedOrder(order_sequence=request.public_id or 0, contract=contract)
    if request.first_id:
        return o.CancelOrderByReference(
            contract=contract, buy_or_sell=side, dealer=who.dealer, member=who.member, user_reference=request.first_id
        )
    sequence = request.public_id or 0
    return o.WithdrawOrder(order_sequence=sequence, contract=contract, buy_or_sell=side, suspend_or_delete="D")


def _edit(request: e.AmendOrder, who: Identity) -> Body:
    terms, changed = request.terms, set(request.changed) - {"reference"}
    contract, side, sequence = _contract(terms.instrument), SIDE_LETTERS[terms.side], request.public_id or 0
    if changed == {"held"} and terms.held:
        return o.WithdrawOrder(order_sequence=sequence, contract=contract, buy_or_sell=side, suspend_or_delete="S")
    if changed == {"held"}:
        return o.ResubmitOrder(order_sequence=sequence, contract=contract)
    check_editable(request, changed)
    if changed == {"quantity"} and request.leaves < request.left and not terms.held:
        return o.ReduceOrder(order_sequence=sequence, contract=contract, quantity=request.leaves, buy_or_sell=side)
    is_plain = (terms.type, terms.time_in_force) == (OrderType.LIMIT, TimeInForce.DAY)
    if not is_plain and changed != {"price"}:
        kind = terms.time_in_force if terms.type is OrderType.LIMIT else terms.type
        raise DoesNotFitError(f"An edit would not say that the order is {kind}. Cancel it, and enter another.")
    price = terms.price or 0
    if changed == {"price"} and not terms.held:
        if request.first_id:
            return o.EditPriceByReference(contract=contract, order_value=price, user_reference=request.first_id)
        return o.EditPrice(contract=contract, order_value=price, order_sequence=sequence)
    return _replacement(request, who)


def check_editable(request: e.AmendOrder, changed: set[str]) -> None:
    terms = request.terms
    check_account(terms.account)
    if "held" in changed:
        raise DoesNotFitError("Hold or release an order in one step, and amend it in another.")
    if changed - {"price", "quantity", "account"} or (terms.follows_the_market and "price" in changed):
        raise DoesNotFitError("On this market an amend changes only a limit, a quantity or an account.")
    if request.leaves < 1:
        raise DoesNotFitError("That would leave nothing working. Cancel the order instead.")
    if terms.type is OrderType.ICEBERG and (changed != {"price"} or terms.held):
        raise DoesNotFitError("Only the price of a working iceberg can be changed. Cancel it, and enter another.")


def _replacement(request: e.AmendOrder, who: Identity) -> Body:
    terms = request.terms
    by_reference = o.EditOrderByReference(
        contract=_contract(terms.instrument),
        buy_or_sell=SIDE_LETTERS[terms.side],
        order_value=terms.price or 0,
        quantity=request.leaves,
        principal=terms.account,
        dealer=who.dealer,
        member=who.member,
        user_reference=request.first_id or reference_in(request.order_id),
    )
    if request.first_id and not terms.held:
        return by_reference
    fields = {name: getattr(by_reference, name) for name in by_reference.__struct_fields__}
    return (o.EditSuspendedOrder if terms.held else o.EditOrder)(order_sequence=request.public_id or 0, **fields)
