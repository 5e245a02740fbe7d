"""Logging on and off, passwords, heartbeats, and messages that cannot be read."""

from datetime import date
from random import Random

import pytest
from msgspec.structs import replace

from protocol.model.secret import Secret
from protocol.nutron import outputs
from protocol.nutron.catalogue import INPUTS
from protocol.nutron.framing import frame, raw_frame
from protocol.nutron.inputs import orders, requests, session
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.parameters import COLLEAGUE, DEALER
from tests.protocol.venue.nutron.pit import ALSI, MAIZE, Client, Pit, codes, row, story

WRONG, NEW = Secret("Mistaken1"), Secret("Harvest27")


def test_a_logon_is_answered_with_the_day_and_the_members_number(pit):
    (answer,) = Client(pit).log_on()
    reply = answer.body
    assert (reply.today, reply.previous_business_day) == (date(2027, 1, 11), date(2027, 1, 8))
    assert reply.market_open_time < pit.now.time() < reply.market_close_time
    assert [each.member_code for each in reply.unique_members] == ["PRAC"]
    assert (answer.header.sequence_number, answer.header.user_number, answer.header.market_number) == (2, 1, 2)


@pytest.mark.parametrize(
    ("login", "changes", "code"),
    [
        (DEALER, {"password": WRONG}, 101),
        (DEALER, {"user_name": "SOMEONE"}, 101),
        (DEALER, {"domain": "JSE"}, 101),
        (DEALER, {"version": "0.9"}, 29),
        (DEALER, {"company_code": "OTHER"}, 30),
        (COLLEAGUE, {"view_all_dealer_data": True}, 46),
    ],
)
def test_a_wrong_logon_is_refused_with_its_code(pit, login, changes, code):
    assert codes(Client(pit, login).log_on(**changes)) == [(125, code)]
    assert (pit.truth.conduct.failed_logons, pit.truth.conduct.logons) == (1, 0)


def test_after_a_refusal_only_a_password_change_lets_the_connection_in(pit):
    client = Client(pit)
    client.log_on(WRONG)
    assert codes(client.log_on() + client.subscribe(MAIZE)) == [(125, 101), (125, 118)]
    assert codes(client.change_password(WRONG, NEW)) == [(125, 103)]
    assert codes(client.change_password(DEALER.password, Secret("harvested"))) == [(125, 1000)]
    (changed,) = client.change_password(DEALER.password, NEW)
    assert (changed.body.number, changed.body.is_error) == (100, False)
    assert isinstance(client.log_on(NEW)[0].body, outputs.LoginReply)


def test_a_password_near_its_end_draws_a_notice_and_an_expired_one_can_be_changed(pit):
    pit.fault("grain-expire-password 3")
    notice = Client(pit).log_on()[1].body
    assert (notice.number, notice.is_error, "3 days" in notice.text) == (120, False, True)
    pit.fault("grain-expire-password")
    client = Client(pit)
    assert codes(client.log_on() + client.change_password(DEALER.password, NEW)) == [(125, 101), (125, 100)]
    assert len(client.log_on(NEW)) == 1


def test_an_idle_server_sends_heartbeats_and_drops_a_client_after_three_missed(pit, jan):
    pit.wait(134)
    assert ([each.body.kind for each in jan.hear()], jan.connection.closed) == ([10, 10], False)
    pit.wait(1)
    assert jan.connection.closed


@pytest.mark.parametrize("leave", [lambda it: it.post(session.Logout()), lambda it: it.connection.hang_up()])
@pytest.mark.parametrize(("deletes", "state"), [(True, OrderState.CANCELLED), (False, OrderState.WORKING)])
def test_leaving_deletes_active_orders_only_if_the_logon_asked(pit, ann, leave, deletes, state):
    jan = pit.client(delete_orders_on_lost_connection=deletes)
    jan.buy(1, 3590)
    jan.change(orders.WithdrawOrder, row(jan.buy(1, 3590)), suspend_or_delete="S")
    ann.buy(1, 3590)
    leave(jan)
    assert [order.state for order in pit.truth.orders()] == [state, OrderState.SUSPENDED, OrderState.WORKING]


def test_a_second_logon_replaces_the_first(pit, jan):
    assert (pit.client().connection.closed, jan.connection.closed) == (False, True)


def test_only_a_master_who_views_all_sees_a_colleagues_orders(pit, ann):
    jan = pit.client()
    ann.buy(1, 3590)
    assert (jan.hear(), jan.download(5)) == ([], [])
    jan = pit.client(view_all_dealer_data=True)
    ann.buy(1, 3590)
    assert [each.header.user_number for each in jan.hear()] == [0]
    assert [each.dealer for each in jan.download(5)] == ["ANN", "ANN"]


def test_a_mutual_order_is_told_on_both_markets_under_market_4(pit, jan):
    equities = pit.client(market=1)
    heard = jan.buy(1, 88000, ALSI) + equities.hear()
    assert (story(heard), [each.header.market_number for each in heard]) == ("+5 +5", [4, 4])
    jan.buy(1, 3590)
    assert equities.hear() == []


@pytest.mark.parametrize(
    ("header", "code"), [({"dealer_code": "ANN"}, 31), ({"user_code": "VAAL"}, 32), ({"market_number": 1}, 1000)]
)
def test_a_header_must_be_the_logons_own(jan, header, code):
    assert codes(jan.send(requests.Subscribe.of([MAIZE]), **header)) == [(125, code)]


@pytest.mark.parametrize(("kind", "body"), [(200, b""), (56, bytes(106)), (61, b"\xff" * 20), (84, b"\0")])
def test_an_unreadable_message_is_refused_and_the_connection_lives(pit, jan, kind, body):
    jan.connection.receive(raw_frame(replace(jan.header, message_type=kind), body), pit.now)
    assert codes(jan.hear()) == [(125, 1000)]
    assert (story(jan.buy(1, 3590)), pit.truth.conduct.malformed_messages) == ("+5", 1)


def test_a_bad_check_byte_ends_the_connection(pit, jan):
    jan.connection.receive(b"\xff\x22\x00\x23", pit.now)
    assert (codes(jan.hear()), jan.connection.closed) == ([(125, 1000)], True)


def test_random_bytes_never_raise():
    random, pit = Random(7), Pit()
    for _ in range(30):
        Client(pit).connection.receive(random.choice([b"", b"\xff"]) + random.randbytes(200), pit.now)
    jan = pit.client()
    order = row(jan.buy(5, 3590))
    known = order.as_json() | {"order_sequence": order.sequence_number, "order_value": order.rate}
    samples = [
        layout(**{name: known[name] for name in layout.__struct_fields__ if name in known and name != "hold_over_date"})
        for layout in INPUTS.values()
        if layout.__module__ in (orders.__name__, requests.__name__)
    ]
    for turn in range(1500):
        sample = random.choice(samples) if turn % 2 else orders.InsertOrders.of(jan.entry("S", 2, 3590))
        spoiled = bytearray(frame(jan.header, sample))
        for _ in range(random.randint(1, 3)):
            spoiled[random.randrange(38, min(len(spoiled), 150))] = random.choice([0, 1, 255, random.randrange(256)])
        jan.connection.receive(bytes(spoiled), pit.now)
        if turn % 50 == 0:
            jan.post(orders.CancelAllOrders(cancel_flag=4))
    for kind, layout in INPUTS.items():
        if layout is not session.Logout:
            noise = random.randbytes(layout.size())
            jan.connection.receive(raw_frame(replace(jan.header, message_type=kind), noise), pit.now)
    assert not jan.connection.closed
