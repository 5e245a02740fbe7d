"""Clients, margin factors, limits and rights."""

import pytest

from protocol.model.price import price
from protocol.nutron.inputs import accounts
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import CALL, WHEAT, codes, row, story
from tests.protocol.venue.nutron.post_trade.office import Office, refusal

MARGIN = price(30_000)
"""Of one contract of white maize."""


@pytest.fixture
def ann(pit):
    return Office(pit, COLLEAGUE)


def load(office, **changes):
    contact = {"telephone_number": "000 555 0100", "email_address": "desk@practice.example"}
    client = {"member_code": "PRAC", "client_name": "Pretend Piggery", "multiplication_factor": 100}
    return office.write(accounts.CreateClient, **client | contact | changes)


def verify(office, client, status=True):
    names = {"client_sequence": client.client_sequence, "principal": client.client_code}
    return office.write(accounts.VerifyClient, client_status=status, **names)


def limit(office, dealer, contracts, instrument=""):
    limits = dict.fromkeys(("limit_on_screen", "limit_options", "limit_report_only"), contracts * MARGIN)
    scope = {"instrument_type_code": "AGRIF", "instrument_name": instrument}
    return office.write(accounts.ChangeLimits, dealer=dealer, **scope | limits)


def test_the_firm_is_listed(jan):
    clients = jan.download(12)
    assert [each.client_code for each in clients if each.verified] == [f"ABC{number}" for number in range(101, 113)]
    assert len({each.name for each in clients}) == len(jan.download(66)) == 12
    assert [each.dealer_code for each in jan.download(14)] == ["JAN", "ANN"]
    assert [each.member_code for each in jan.download(15)][:3] == ["PRAC", "XYZM", "VAAL"]
    assert [(each.client_code, each.tripartite_member) for each in jan.download(61)] == [("XYZ201", "PRAC")]
    assert {each.message_type_number: each.message_type_name for each in jan.download(38)}[22] == "Split deal"
    assert all(jan.download(each) for each in (22, 24, 65, 67))


def test_a_new_client_trades_only_while_a_master_dealer_has_it_verified(jan, ann):
    client = row(load(ann), 12)
    assert (story(jan.hear()), client.client_code, client.verified) == ("+12 +66", "ABC113", False)
    assert codes(ann.buy(1, 3590, principal="ABC113")) == [(126, 33)]
    assert refusal(verify(ann, client)) == 72
    assert row(verify(jan, client), 12).verified
    assert story(jan.buy(1, 3590, principal="ABC113")) == "+5"
    verify(jan, client, status=False)
    assert refusal(jan.split(jan.stock(), 1, "ABC113")) == 33


def test_a_client_can_have_a_sub_account_and_be_updated(jan):
    assert row(load(jan, master_client_sequence=2), 12).master_client_sequence == 2
    updated = row(load(jan, is_an_update=True, client_sequence=2), 12)
    assert (updated.client_code, updated.name, updated.verified) == ("ABC102", "Pretend Piggery", True)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"multiplication_factor": 110}, 114),
        ({"email_address": "nobody"}, 115),
        ({"telephone_number": ""}, 115),
        ({"master_client_sequence": 99}, 26),
    ],
)
def test_a_bad_client_is_refused(jan, changes, code):
    assert refusal(load(jan, **changes)) == code


def test_a_margin_factor_is_set_changed_and_deleted_by_100(jan):
    def factor(percent, **changes):
        key = {"member_sequence": 1, "client_sequence": 1, "instrument_sequence": 101} | changes
        return jan.write(accounts.SetMarginMultiplier, multiplication_factor=price(percent), **key)

    assert [story(factor(each)) for each in (125, 150, 100)] == ["+102", "~102", "-102"]
    assert jan.download(102) == []
    bad = factor(125, client_sequence=99), factor(125, client_sequence=0), factor(900), factor(125, member_sequence=0)
    assert [refusal(heard) for heard in (*bad, factor(0))] == [122, 123, 124, 125, 126]


def test_a_limit_binds_orders_and_reports_in_its_instrument(jan, ann):
    assert story(limit(jan, "ANN", 5, "WMAZ")) == story(ann.hear()) == "+24"
    assert codes(ann.buy(6, 3590) + ann.buy(6, 100, CALL) + ann.report(quantity=6)) == [(126, 8), (126, 8), (125, 8)]
    assert story(ann.buy(5, 3590) + ann.buy(60, 4090, WHEAT) + jan.buy(6, 3590)) == "+5 +5 +5"
    assert story(limit(jan, "ANN", 9)) == "-24 ~24"


def test_a_dealer_can_only_lower_their_own_limit(jan, ann):
    limit(jan, "ANN", 5, "WMAZ")
    ann.hear()
    bad = ("ANN", 6, "WMAZ"), ("ANN", 6), ("JAN", 1), ("ANN", -1), ("BOB", 1)
    assert [refusal(limit(ann, *each)) for each in bad] == [104, 104, 72, 60, 39]
    assert story(limit(ann, "ANN", 4, "WMAZ")) == "~24"


def test_a_dealer_who_is_denied_a_message_is_refused_it(jan, ann):
    def allow(office, kind, allowed):
        return office.write(
            accounts.ChangeMessageSubscription, dealer="ANN", message_number=kind, is_subscribed=allowed
        )

    assert story(allow(jan, 56, False) + allow(jan, 28, False)) == story(ann.hear()) == "~67 ~67"
    assert [refusal(heard) for heard in (ann.buy(1, 3590), ann.report(), allow(ann, 56, True))] == [118, 118, 54]
    allow(jan, 56, True)
    assert story(ann.buy(1, 3590)) == "~67 +5"
