"""What the gateway rejects before the engine sees it (3.18)."""

import pytest

from protocol.native import admin
from protocol.native.codes import MassCancelType, OrderType, TimeInForce


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"client_order_id": ""}, 9900, "Client Order ID"),
        ({"client_order_id": "A\tB"}, 9901, "Client Order ID"),
        ({"security_id": 0}, 9901, "Security ID"),
        ({"trader_mnemonic": ""}, 9900, "Trader Mnemonic"),
        ({"trader_mnemonic": "GR1_\x7f"}, 9901, "Trader Mnemonic"),
        ({"trader_mnemonic": "NOGROUP"}, 9100, "Trader Mnemonic"),
        ({"account": "ABC"}, 9901, "Account"),
        ({"order_type": 6}, 9901, "Order Type"),
        ({"time_in_force": 2}, 9901, "Time In Force"),
        ({"time_in_force": TimeInForce.GTD}, 9900, "Expire Time"),
        ({"time_in_force": TimeInForce.GTD, "expire_time": "20271301"}, 9901, "Expire Time"),
        ({"time_in_force": TimeInForce.GTT, "expire_time": "20270111"}, 9901, "Expire Time"),
        ({"side": 3}, 9901, "Side"),
        ({"order_quantity": 0}, 9901, "Order Quantity"),
        ({"display_quantity": 101}, 1105, "Display Quantity"),
        ({"display_quantity": 0}, 1105, "Display Quantity"),
        ({"time_in_force": TimeInForce.GDX}, 1105, "Display Quantity"),
        ({"limit_price": 0}, 1204, "Limit Price"),
        ({"order_type": OrderType.STOP}, 1301, "Stop Price"),
        ({"order_type": OrderType.PEGGED, "display_quantity": 0}, 9900, "Order Sub Type"),
        ({"capacity": 1}, 9901, "Capacity"),
        ({"cancel_on_disconnect": 2}, 9901, "Cancel On Disconnect"),
        ({"order_book": 2}, 9901, "Order Book"),
        ({"execution_instruction": 3}, 9901, "Execution Instruction"),
    ],
)
def test_a_bad_field_in_a_new_order_is_named_in_a_reject(floor, dealer, fields, code, field):
    [reject] = dealer.send(dealer.order(**fields))
    assert (reject.reject_code, reject.reject_reason, reject.message_type) == (code, field, "D")
    assert bool(reject.client_order_id) is (field != "Client Order ID")
    assert floor.truth.orders() == []


def test_cancels_amends_and_crosses_are_checked_too(dealer):
    [order] = dealer.buy()
    assert dealer.cancel(order, trader_mnemonic="GR1_\x01")[0].reject_code == 9100
    assert dealer.cancel(order, order_id="")[0].reject_code == 9900
    assert dealer.amend(order, cents=0)[0].reject_code == 1204
    assert dealer.mass_cancel(14)[0].reject_code == 9901
    assert dealer.mass_cancel(MassCancelType.CLIENT_INSTRUMENT)[0].reject_code == 9900
    assert dealer.mass_cancel(MassCancelType.CLIENT_SEGMENT)[0].reject_code == 2600
    assert dealer.cross(1000, cross_id="A-1")[0].reject_reason == "Cross ID"


def test_a_wrong_type_or_length_is_rejected_and_the_session_lives(dealer):
    missed = admin.MissedMessageRequest(partition_id=1, sequence_number=1)
    rejects = dealer.send(b"\x02\x01\x00\xff", missed, b"\x02\x02\x000x")
    assert [each.reject_reason for each in rejects] == ["Message Type", "Message Type", "Message Length"]
    assert not dealer.connection.closed


def test_a_stream_that_has_lost_its_framing_is_closed(dealer):
    assert dealer.send(b"GET /")[0].reject_reason == "Message Header"
    assert dealer.connection.closed
