"""The positions that an order moves, and how far they could go."""

from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.model.instrument import Instrument, Kind
from protocol.model.terms import Side, Terms


def legs(terms: Terms, instrument: Instrument) -> list[tuple[str, Side]]:
    """The positions that an order moves, and which way."""
    if instrument.kind is Kind.SPREAD and len(instrument.legs) == 2:
        return list(zip(instrument.legs, (terms.side, terms.side.other), strict=True))
    if instrument.hedges:
        # A delta option's hedge is at most one future for each option.
        hedge = terms.side.other if instrument.kind is Kind.CALL else terms.side
        return [(instrument.hedges, terms.side), *((future, hedge) for future in instrument.legs)]
    return [(terms.instrument, terms.side)]


def exposure(
    desk: Desk, key: str, side: Side, account: str | None, *, but: Order | None = None, auto_quotes: bool = True
) -> int:
    """How far a position would stand on one side, were every order on that side filled. No account is the desk."""
    blotter, market, automatic = desk.blotter, desk.market, desk.auto_quotes
    held = sum(
        position.quantity
        for position in blotter.positions.values()
        if position.instrument == key and account in (None, position.account)
    )
    working = sum(
        order.most_to_trade
        for order in blotter.live.values()
        if order is not but
        and not automatic.is_in_force(automatic.start_of(order))
        and account in (None, order.terms.account)
        and (key, side) in legs(order.terms, market[order.terms.instrument])
    )
    quoted = sum(
        terms.quantity
        for terms in desk.rfqs.commitments()
        if account in (None, terms.account) and (key, side) in legs(terms, market[terms.instrument])
    )
    return held * side.sign + working + quoted + (automatic.may_yet_deal(key, side, account) if auto_quotes else 0)
