"""The lists of silos, and a certificate from its loading to its deletion."""

from datetime import date

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.inputs import silos
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import CALL, WHEAT, Pit, row, story
from tests.protocol.venue.nutron.post_trade.office import refusal
from tests.protocol.venue.nutron.silos.depot import Depot

WHEAT_AT_KOSTER = {
    "certificate_number": 800100,
    "silo_owner_sequence": 2,
    "silo_location_sequence": 17,
    "instrument_sequence": 102,
    "grade_sequence": 203,
    "origin_sequence": 303,
    "contract": WHEAT,
}


def test_the_lists_cover_the_grain_that_is_listed_and_only_on_its_market(pit, jan):
    assert [len(jan.download(data_set)) for data_set in (71, 72, 73, 75, 95)] == [12, 3, 6, 5, 34]
    assert jan.download(3)[0].silo_certificate_auction_bid_interval == price(1)
    equities = Depot(pit, market=1)
    assert (equities.download(71), refusal(equities.add())) == ([], 118)
    jan.add()
    assert equities.hear() == []


def test_a_new_certificate_goes_to_every_dealer_with_all_of_it_remaining(pit, jan):
    ann = Depot(pit, COLLEAGUE)
    added = row(jan.add(client_sequence=3), 69)
    assert (added.status, added.quantity_remaining, pit.truth.certificate(700100).account) == ("N", 10, "ABC103")
    assert [row(ann.hear(), 69)] == ann.download(69) == [added]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"certificate_number": 800100}, 113),
        ({"certificate_number": 700001}, 1000),
        ({"silo_owner_sequence": 2}, 1000),
        (WHEAT_AT_KOSTER, 1000),
        ({"certificate_number": 900100, "silo_owner_sequence": 3, "silo_location_sequence": 22}, 1000),
        ({"grade_sequence": 203}, 1000),
        ({"origin_sequence": 303}, 1000),
        ({"instrument_sequence": 104}, 42),
        ({"contract": WHEAT}, 73),
        ({"contract": CALL}, 73),
        ({"client_sequence": 99}, 26),
        ({"member_sequence": 2}, 32),
        ({"quantity": 0}, 71),
        ({"issued_date": date(2099, 1, 1)}, 1000),
        ({"storage_paid_date": None}, 1000),
        ({"date_valid_until": date(2001, 1, 1)}, 1000),
        ({"status": "R"}, 1000),
    ],
)
def test_a_bad_certificate_is_refused(pit, jan, changes, code):
    jan.certificate(number=700001)
    assert (refusal(jan.add(**changes)), len(pit.truth.certificates())) == (code, 1)


def test_verifying_needs_the_details_and_a_status_of_n_or_e(jan):
    added = row(jan.add(), 69)
    assert refusal(jan.verify(added, quantity=9)) == 1000
    assert row(jan.verify(added), 69).status == row(jan.verify(jan.certificate(status="E")), 69).status == "V"
    assert refusal(jan.verify(added)) == 1000


@pytest.mark.parametrize(("before", "after"), ["NN", "VV", "EN"])
def test_an_edit_keeps_the_status_but_clears_an_error(jan, before, after):
    edited = row(jan.leg(silos.EditCertificate, jan.certificate(status=before), quantity=4, status="D"), 69)
    assert (edited.status, edited.quantity_remaining) == (after, 4)


@pytest.mark.parametrize("status", "RD")
def test_a_tendered_certificate_can_be_neither_edited_nor_deleted(jan, status):
    tendered = jan.certificate(status=status)
    assert [refusal(jan.leg(each, tendered)) for each in (silos.EditCertificate, silos.DeleteCertificate)] == [
        1000,
        121,
    ]


def test_a_certificate_on_offer_or_partly_sold_stays_as_it_is(pit, jan):
    held = jan.certificate()
    jan.offer(held, 2, 40)
    assert refusal(jan.leg(silos.DeleteCertificate, held)) == 1000
    pit.faults.enter_others_spot_order("WMAZ", Side.BUY, 2, price(40))
    jan.hear()
    assert refusal(jan.leg(silos.EditCertificate, held)) == 1000


def test_deleting_goes_by_number_and_frees_it(jan):
    jan.add()
    assert story(jan.send(silos.DeleteCertificate(certificate_number=700100)) + jan.add()) == "-69 +69"


def test_mishaps_befall_certificates_and_each_arrival_is_counted(pit, jan):
    for fault in ("refuse", "swallow", "lose"):
        pit.fault(f"grain-{fault}-deal")
    assert (refusal(jan.add()), jan.add(), jan.add(), len(jan.download(69))) == (1000, [], [], 1)
    assert pit.truth.certificate_messages() == {(129, 700100): 3}


def test_certificates_are_stocked_in_bulk_and_download_in_sets():
    pit = Pit(records_in_a_set=20)
    jan = Depot(pit)
    numbers = pit.faults.stock_certificates(50, told=False)
    assert jan.hear() == []
    assert [each.certificate_number for each in jan.download(69)] == numbers
    assert pit.type("grain-certificates 99999").startswith("error: the register holds")


def test_a_certificate_that_loses_its_verification_comes_off_the_market(pit, jan):
    jan.offer(jan.certificate(number=700100), 2, 40)
    pit.fault("grain-status 700100 blank")
    assert story(jan.hear()) == "-121 ~69 ~125"
