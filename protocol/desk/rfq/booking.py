"""An executed RFQ as an ordinary order and its fill, so that positions, busts and exports need know no other kind."""

from protocol.desk.blotter import Blotter
from protocol.desk.rfq.board import Board
from protocol.model import events as e
from protocol.model import rfq as r
from protocol.model.events import Happening, Part, State

_HAPPENINGS = {
    r.Execution.TRADED: Happening.TRADED,
    r.Execution.CORRECTED: Happening.CORRECTED,
    r.Execution.BUSTED: Happening.BUSTED,
}


def admit(board: Board, blotter: Blotter, report: r.RfqReport) -> list[e.Event]:
    """What to journal for a report: nothing for a repeat, and with a trade, its fill."""
    placed = board.place(report)
    if placed is None:
        return []
    if not isinstance(placed, r.RfqExecuted) or placed.execution not in _HAPPENINGS:
        return [placed]
    fill = _fill(blotter, placed)
    if placed.is_leg or blotter.known_as(fill.gateway, fill.order_id) or blotter.fills.has(fill):
        return [placed, fill]
    (number,) = blotter.free_numbers(1)
    return [placed, e.Adopted(number, fill.order_id, fill.instrument, fill.side, fill.account, rfq=placed.rfq), fill]


def _fill(blotter: Blotter, report: r.RfqExecuted) -> e.OrderReport:
    """Whatever is left of a quote is the board's affair, so the order is never live."""
    order_id = report.order_id or report.rfq_id
    order = blotter.known_as(report.gateway, order_id)
    others = (each for each in (blotter.fills.of(order) if order else ()) if each.execution_id != report.execution_id)
    is_undone = report.execution is r.Execution.BUSTED and not any(each.standing for each in others)
    return e.OrderReport(
        gateway=report.gateway,
        partition=report.partition,
        sequence=report.sequence,
        time=report.time,
        happening=_HAPPENINGS[report.execution],
        state=State.CANCELLED if is_undone else State.FILLED,
        client_id="",
        order_id=order_id,
        instrument=report.instrument,
        side=report.side,
        account=report.account,
        leaves=0,
        execution_id=report.execution_id,
        quantity=report.quantity,
        price=report.price,
        part=Part.LEG if report.is_leg else Part.STRATEGY if report.is_strategy else None,
    )
