"""Message 121 (10.1), which is never acknowledged."""

from typing import Any

from protocol.model.auto_quote import AutoQuoteRequest, StopAutoQuote
from protocol.model.price import price
from protocol.nutron.codes import SIDE_LETTERS
from protocol.nutron.inputs.orders import AutoQuote
from protocol.nutron.session import Identity
from protocol.nutron.translate import check_account


def to_message(request: AutoQuoteRequest, who: Identity) -> AutoQuote:
    check_account(request.account)
    common: dict[str, Any] = {
        "contract": request.instrument.partition(":")[2],
        "principal": request.account,
        "user_reference": request.client_id,
        "dealer": who.dealer,
        "member": who.member,
    }
    if isinstance(request, StopAutoQuote):
        return AutoQuote(buy_or_sell="N", **common)
    formula = request.formula
    return AutoQuote(
        buy_or_sell="D" if len(request.sides) > 1 else SIDE_LETTERS[request.sides[0]],
        buy_interest_rate=formula.buy_rate,
        sell_interest_rate=formula.sell_rate,
        dividend=formula.dividend,
        trade_fee=formula.trade_fee,
        percent=formula.percent,
        quantity_factor=formula.factor,
        contract_fee=formula.contract_fee,
        maximum_contracts=price(formula.most),
        minimum_contracts=price(formula.least),
        rebid_factor=formula.step,
        rebid_counts=formula.rebids,
        total_contracts=formula.total,
        **common,
    )
